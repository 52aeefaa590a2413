"""What stands above a table's header, and what it and the header say about the amounts."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from core.errors import InputError, Problem
from core.intake.account import Account
from core.intake.columns import Column, parse_text
from core.intake.grids import Cells, filled_in
from core.intake.plausible import Unit
from core.intake.text import in_marks, listed, name_key, quoted
from core.intake.totals import is_total_label
from core.intake.units import (
    KRONER,
    NOTHING,
    Stated,
    has_unknown_unit,
    in_title,
    scale_name,
    split_header,
    suffix_in,
    unit_alone,
)
from core.intake.xlsxcells import NOT_CALCULATED
from core.messages import msg

if TYPE_CHECKING:
    from core.intake.headers import Table

_names_the_currency = re.compile(r"valuta|currency|dkk$", re.IGNORECASE).match
_is_hint = re.compile(r"[-–]|[(\[].*[)\]]|\D+/\D+|[dmyå]+(?:[-./][dmyå]+)+", re.IGNORECASE).fullmatch


def accepts(column: Column, text: str) -> bool:
    try:
        column.parse(text)
    except InputError:
        return False
    return True


class Titles:
    """The units that a table's titles and headers give its amounts.

    `of_table` is the unit from the titles. `of_column` has the unit of each header, by its place.
    """

    def __init__(self, table: "Table", account: Account) -> None:
        self.table, self.account, self.sheet = table, account, table.grid.sheet
        self.amounts_at = [at for at, column in table.placed.items() if column.unit_in({}) is Unit.AMOUNT]
        self.of_column = {at: split_header(table.written_header(at))[1] for at in table.placed}
        self.data_rows: list[Cells] = []
        self.unit_row: int | None = None
        self.unit_cells: dict[int, str] = {}
        self.suffixes: dict[int, str] = {}  # by place, another unit of a column's numbers, such as "mdr"
        self._said: list[tuple[Stated, str]] = []
        self._left_out: list[str] = []
        self._hear(self.sheet or "")
        self._read_top()
        self.of_table = self._agreed()
        for text in filter(has_unknown_unit, self._left_out):
            self.doubt_unit(text)
        self._tell_of_units()

    def _read_top(self) -> None:
        table, left_out = self.table, self._left_out
        for number, cells in table.grid.top():
            texts = filled_in(cells)
            if number > table.header_row:
                if self._is_row_of_units(texts):
                    self.unit_row, self.unit_cells = number, texts
                    self._take_units(texts)
                break
            if number < table.header_row and self.is_data(texts):
                self.data_rows.append((number, cells))
                continue
            if number < table.header_row:
                self.account.passed_over[self.sheet].append((number, cells))
            for at, text in texts.items():
                self.account.day_order.see_text(text, number, self.sheet)
                if number == table.header_row:
                    if at not in table.placed and _is_about_amounts(text):
                        self._hear(text)
                elif at and at in self.amounts_at and unit_alone(text):
                    self._take_units({at: text})
                elif not self._hear(text) and not text.lower().startswith("sep=") and text != NOT_CALCULATED:
                    left_out.append(text)
        if left_out:
            message = msg(
                "What stands above the header is left out as titles: {texts}.",
                texts=in_marks(left_out),
            )
            self.account.notice(Problem(message, source=self.sheet).as_message())

    def is_data(self, texts: dict[int, str]) -> bool:
        """Return whether the cells are a row of data.

        Each column that needs a value must have one that it can read, and at least one of those columns must
        not be free text.
        """
        placed = self.table.placed
        needed = {at: column for at, column in placed.items() if not (column.optional or column.blank)}
        return (
            # Where only a date is needed, a dated title is told from data by having no other figure.
            (len(needed) > 1 or sum(text.lstrip("-")[:1].isdigit() for text in texts.values()) > 1)
            and not any(map(is_total_label, texts.values()))
            and any(column.parse is not parse_text for column in needed.values())
            and all(at in texts and accepts(column, texts[at]) for at, column in needed.items())
        )

    def _is_row_of_units(self, texts: dict[int, str]) -> bool:
        """Return whether a row under the header has units in the number columns and only hints in the others.

        A hint is a text such as "ja/nej".
        """
        numbers = [
            text for at, text in texts.items() if at in self.table.placed and self.table.placed[at].plausible
        ]
        units = [text for text in numbers if text.strip("-–")]
        hints = [text for text in texts.values() if text not in numbers]
        return (
            bool(units)
            and all(unit_alone(text) or suffix_in(text) for text in units)
            and all(_is_hint(text) for text in hints)
        )

    def _take_units(self, texts: dict[int, str]) -> None:
        for at, text in texts.items():
            if at in self.table.placed and (suffix := suffix_in(text)):
                self.suffixes[at] = suffix
            if self.of_column.get(at) == NOTHING:
                self.of_column[at] = unit_alone(text) or NOTHING

    def _hear(self, text: str) -> bool:
        units = in_title(text) if self.amounts_at else []
        self._said += ((unit, text) for unit in units)
        return bool(units)

    def _agreed(self) -> Stated:
        powers = {unit.power for unit, text in self._said if _gives_scale(unit, text)}
        currencies = [unit.currency for unit, _ in self._said if unit.currency]
        if len(powers) > 1 and any(self.of_column[at].power is None for at in self.amounts_at):
            message = msg(
                "The titles give amounts in more than one unit: {texts}. "
                "Put each column's unit in its header.",
                texts=in_marks(list(dict.fromkeys(text for _, text in self._said))),
            )
            raise InputError(Problem(message, code="two_scales", source=self.sheet))
        foreign = [currency for currency in currencies if currency != KRONER]
        return Stated(max(filter(None, powers), default=None), next(iter(foreign or currencies), None))

    def _tell_of_units(self) -> None:
        headers = self.table.headers
        scaled: dict[int, list[str]] = {}
        for at, unit in self.of_column.items():
            if at in self.amounts_at:
                if power := self.of_table.power if unit.power is None else unit.power:
                    scaled.setdefault(power, []).append(headers[at])
            elif (unit.power or unit.currency not in (None, KRONER)) and not self._is_own_name(at):
                message = msg("The unit given for “{name}” is not used.", name=quoted(headers[at]))
                self.account.notice(Problem(message, source=self.sheet).as_message())
        for power, names in scaled.items():
            message = msg(
                "The file gives amounts in {scale}, "
                "so these columns are multiplied by {factor:number}: {names}.",
                scale=scale_name(power),
                factor=10**power,
                names=listed(names),
            )
            self.account.notice(Problem(message, source=self.sheet).as_message())

    def _is_own_name(self, at: int) -> bool:
        """Return whether the whole header is the column's name, so that the EUR of FX_EUR is not a unit."""
        return name_key(self.table.headers[at]) in map(name_key, self.table.placed[at].spellings)

    def doubt_unit(self, text: str, row: int | None = None) -> None:
        """Warn if a text that is left out gives the amounts another unit than they are read in."""
        powers = {self._power_at(at) for at in self.amounts_at}
        currencies = {self.of_column[at].currency or self.of_table.currency for at in self.amounts_at}
        if self.amounts_at and (
            has_unknown_unit(text)
            or any(
                (unit.power and unit.power not in powers)
                or (unit.currency not in (None, KRONER, *currencies) and "currency" not in self.table.names)
                for unit in in_title(text)
            )
        ):
            message = msg(
                "“{text}” gives a unit that is not applied to the amounts. Check that they are read rightly.",
                text=quoted(text, 80),
            )
            self.account.remarks.append(Problem(message, "unit_left_out", row=row, source=self.sheet))

    def check_note(self, text: str, row: int) -> None:
        """Raise InputError if a note among or under the rows gives the amounts another scale.

        Such a note comes too late to scale what has been read.
        """
        self.account.day_order.see_text(text, row, self.sheet)
        powers = {self._power_at(at) for at in self.amounts_at}
        for unit in in_title(text) if powers else ():
            if _gives_scale(unit, text) and unit.power not in powers:
                message = msg(
                    "“{text}” gives the amounts another unit than the header does. Put the unit above the "
                    "header, and rows with another unit in a file of their own.",
                    text=quoted(text),
                )
                raise InputError(Problem(message, code="two_scales", row=row, source=self.sheet))

    def _power_at(self, at: int) -> int:
        own = self.of_column[at].power
        return (self.of_table.power if own is None else own) or 0

    def header_units(self, headers: Sequence[str]) -> list[tuple[int, str]]:
        """Return the scale and the currency of each column of amounts, to tell two headers apart."""
        units = (split_header(headers[at])[1] for at in self.amounts_at)
        return [(unit.power or 0, unit.currency or KRONER) for unit in units]


def _gives_scale(unit: Stated, text: str) -> bool:
    """Return whether the text states the scale of the amounts.

    "Lån i EUR" and "Valuta: DKK" do not, as either may stand over "Beløb i tusinder".
    """
    return bool(unit.power) or (unit.currency == KRONER and not _names_the_currency(text.strip()))


def _is_about_amounts(header: str) -> bool:
    """Return whether a header cell is a note about the amounts, and not a column with a unit of its own."""
    name, unit = split_header(header)
    return bool(unit_alone(header)) or (
        unit != NOTHING and name.startswith(("alle ", "all ", "tal", "amounts"))
    )
