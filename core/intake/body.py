"""The rows of a table, read so that every cell is either handed on or accounted for."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from typing import TYPE_CHECKING

from core.errors import InputError, Problem
from core.intake.account import Account
from core.intake.amounts import AmountColumn
from core.intake.asides import account_for_asides
from core.intake.dressed import undress, with_suffix
from core.intake.grids import Cells, column_letters, filled_in
from core.intake.plausible import Unit
from core.intake.text import in_marks, quoted
from core.intake.titles import Titles, accepts
from core.intake.units import KRONER, unit_alone
from core.messages import Message, msg

if TYPE_CHECKING:
    from core.intake.headers import Table

OnProblem = Callable[[Problem, list[str]], None]

_may_be_header = re.compile(r"^[^0-9]*$|[^\W\d_]{4}").search
_is_bare_number = re.compile(r"\s*-?[0-9][0-9.,½]*\s*").fullmatch
_is_sentence = re.compile(r"[^\W\d_]{2}.*[ :]|[ :].*[^\W\d_]{2}").search


def without_header(position: int, text: str) -> Message:
    return msg(
        "The row has more cells than the header: column {column} holds “{text}” and has no header.",
        column=column_letters(position),
        text=quoted(text),
    )


class Body:
    def __init__(self, table: "Table", account: Account, on_problem: OnProblem) -> None:
        self.table, self.account, self.on_problem = table, account, on_problem
        self.sheet, self.width = table.grid.sheet, len(table.names)
        self.titles = titles = Titles(table, account)
        placed = table.placed
        self.amounts = [
            (
                at,
                AmountColumn(
                    column.name,
                    plausible,
                    (titles.of_column[at], titles.of_table),
                    currency_at=table.positions.get("currency"),
                    has_currency=any(
                        c.name == "currency" and (c.default or not c.optional) for c in table.columns
                    ),
                    sheet=self.sheet,
                    account=account,
                ),
            )
            for at, column in placed.items()
            if (plausible := column.plausible_in({})) and plausible.unit is Unit.AMOUNT
        ]
        self.dates = [(at, column.name) for at, column in placed.items() if column.holds_dates]
        self.others = [at for at in range(self.width) if at not in placed]
        self.unheaded = set(table.unheaded)
        # The place of the first header, which a table that does not start in column A has its notes under.
        self.margin = next((at for at in range(self.width) if at not in self.unheaded), 0)
        self.counted = 0  # rows so far, for knowing a column that only numbers them
        self.told: list[Message] = []
        self.probe = self._probe()

    def _probe(self) -> int:
        """Return the place of a column whose data starts with a digit.

        For nearly all rows, that one cell shows that the row holds data.
        """
        table, placed = self.table, self.table.placed
        first = next((cells for number, cells in table.grid.top() if number > table.header_row), [])
        needed = sorted(placed, key=lambda at: placed[at].optional or placed[at].blank)
        declared = (at for at in needed if placed[at].plausible or placed[at].holds_dates)
        seen = (at for at in needed if "".join(first[at : at + 1])[:1].isdigit())
        return next(chain(declared, seen), 0)

    def __iter__(self) -> Iterator[Cells]:
        for number, cells in self.titles.data_rows:
            message = msg("The row holds data, but stands above the header. Move the header to the top.")
            self.on_problem(self._at(number, message, "above_header"), self._padded(cells)[: self.width])
        amounts, dates, sheet = self.amounts, self.dates, self.sheet
        see_date = self.account.day_order.see_date
        is_workbook, suffixes = self.sheet is not None, list(self.titles.suffixes.items())
        for row in self._data_rows():
            number, cells = row
            if is_workbook:
                self.account.remarks += undress(self.table, number, cells)
            for at, suffix in suffixes:
                if _is_bare_number(cells[at]):
                    cells[at] = with_suffix(self.table.placed[at], cells[at], suffix)
            for at, amount in amounts:
                if (cell := cells[at]) and not (amount.is_plain and cell.isdigit() and type(cell) is str):
                    cells[at] = amount.read(cell, number, cells)
            for at, name in dates:
                if (cell := cells[at]) and (is_workbook or not cell[:4].isdigit()):  # ISO, or a bare term
                    see_date(cell, number, sheet, name)
            if self.others:
                self._see_others(number, cells)
            yield row
        account_for_asides(self.titles)
        if self.table.grid.delimiter == "," or any(amount.has_decimal_point for _, amount in amounts):
            self.account.faults += (doubt for _, amount in amounts for doubt in amount.if_points_are_decimal)

    def _data_rows(self) -> Iterator[Cells]:
        """Yield the data rows.

        Empty rows, repeated headers, and notes before such a header or at the end are left out.
        """
        width, probe, header = self.width, self.probe, list[str]()
        rows, notes, number = self.table.grid.rows(), list[Cells](), 0
        for number, cells in rows if self.table.header_row else ():
            header = cells if number == self.table.header_row else header
            if number >= (self.titles.unit_row or self.table.header_row):
                break
        first, first_short = number + 1, 0
        for row in rows:
            number, cells = row
            if len(cells) < width:
                first_short = first_short or (number if len(cells) > 1 else 0)
                cells += [""] * (width - len(cells))
            if not cells[probe][:1].isdigit():
                if not (filled := [at for at, cell in enumerate(cells) if cell.strip()]):
                    continue
                if cells == header or (_may_be_header(cells[probe]) and self._is_header(row, header)):
                    self.account.headers_again[self.sheet].append(number)
                    self._leave_out(notes)
                    continue
                if {at: cells[at].strip() for at in filled} == self.titles.unit_cells:
                    continue
                if self._is_note(number, cells, filled):
                    notes.append((number, cells[:width]))
                    continue
            if notes:
                yield from notes  # among the data, they may be rows that lack most of their cells
                notes.clear()
            if len(cells) > width:
                if problem := self._overflow(number, cells):
                    self.on_problem(problem, cells)
                    continue
                del cells[width:]
            yield row
        self._leave_out(notes)
        is_cut_off = self.table.grid.ends_mid_line and first < first_short == number
        if is_cut_off and self.titles.is_data(filled_in(cells)):
            message = msg("The file ends in the middle of this row, and may have been cut off.")
            self.account.remarks.append(self._at(number, message, "cut_off"))

    def _is_header(self, row: Cells, header: list[str]) -> bool:
        """Return whether the row repeats the header, as in joined files.

        Raise InputError for a header that differs, since the rows under it cannot be read by the first.
        """
        table = self.table
        if not table.header_row or (other := table.with_header(*row)) is None:
            return False
        if len(other.positions) < max(2, len(table.positions) / 2):
            return False
        units = self.titles.header_units
        if other.positions == table.positions and units(row[1]) == units(self._padded(header)):
            return True
        message = msg(
            "This is a second header, with other columns, another order or another unit than that in row "
            "{first}. Put its rows in a file or on a worksheet of their own.",
            first=table.header_row,
        )
        raise InputError(self._at(row[0], message, "second_header"))

    def _is_note(self, number: int, cells: list[str], filled: list[int]) -> bool:
        for at in filled:
            # In a row of data, a description may speak of anything.
            if unit_alone(cells[at]) if at in self.titles.amounts_at else len(filled) <= 2:
                self.titles.check_note(cells[at], number)
        text, column = cells[filled[0]].strip(), self.table.placed.get(filled[0])
        is_value = column is not None and not column.optional and accepts(column, text)
        return len(filled) == 1 and filled[0] <= self.margin and not is_value and bool(_is_sentence(text))

    def _leave_out(self, notes: list[Cells]) -> None:
        if notes:
            self.account.passed_over[self.sheet] += notes
            texts = ["".join(cells) for _, cells in notes]
            for (number, _), text in zip(notes, texts, strict=True):
                self.titles.doubt_unit(text, number)
            message = msg("Left out as notes: {texts}.", texts=in_marks(texts))
            if message not in self.told:  # a title on every page is told once
                self.told = [*self.told[-9:], message]
                self.account.notice(self._at(notes[0][0], message).as_message())
            notes.clear()

    def _overflow(self, number: int, cells: list[str]) -> Problem | None:
        spilt = next((at for at in range(self.width, len(cells)) if cells[at].strip()), None)
        if spilt is None and len(cells) <= self.table.written_width:
            return None
        # An unquoted 95,13 pushes the rest to the right, even where the last cell is empty.
        if self.table.grid.delimiter == "," and any(
            left.lstrip("-").replace(".", "").isdigit() and right.isdigit() for left, right in pairwise(cells)
        ):
            message = msg(
                "The row has more cells than the header. Where commas part the cells, a number "
                "with a decimal comma needs quotation marks."
            )
            if spilt is not None:
                message = msg(
                    "{first} Or column {column} has no header.", first=message, column=column_letters(spilt)
                )
        elif spilt is None:
            return None
        else:
            message = without_header(spilt, cells[spilt])
        return self._at(number, message, "too_many_cells")

    def _see_others(self, number: int, cells: list[str]) -> None:
        """Check the columns that are not read, as they may say something about those that are."""
        self.counted += 1
        for at in self.others:
            if not (text := cells[at].strip()):
                continue
            if "/" in text:
                self.account.day_order.see_text(text, number, self.sheet)
            if len(text) < 16 and self.amounts and self._is_unused_unit(text):
                message = msg(
                    "Column {column} says “{text}”, which is not applied to the amounts. Put the unit in "
                    "their header.",
                    column=column_letters(at),
                    text=quoted(text),
                )
                self.account.remarks.append(self._at(number, message, "unit_in_column"))
            elif at in self.unheaded and at == 0 and text in (str(self.counted - 1), str(self.counted)):
                if self.counted == 1:
                    self.account.notice(msg("Column A has no header, and is left out as row numbers."))
            elif at in self.unheaded:
                message = msg(
                    "Column {column} has no header, so “{text}” is left out. Give it a header of its own.",
                    column=column_letters(at),
                    text=quoted(text),
                )
                self.account.remarks.append(self._at(number, message, f"no_header_{at}"))

    def _is_unused_unit(self, text: str) -> bool:
        """Return whether the text is a unit that the amounts do not use.

        That is a scale, or a foreign currency where the amounts would be read as kroner.
        """
        if (unit := unit_alone(text)) is None:
            return False
        is_foreign = unit.currency not in (None, KRONER) and "currency" not in self.table.names
        return bool(unit.power) or (is_foreign and any(amount.has_currency for _, amount in self.amounts))

    def _padded(self, cells: list[str]) -> list[str]:
        return cells + [""] * (self.width - len(cells))

    def _at(self, row: int, message: Message, code: str = "invalid") -> Problem:
        return Problem(message, code, row=row, source=self.sheet)
