"""One sheet as a file holds it, not yet read: a JSON value, or rows of a table."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from operator import itemgetter
from typing import Any, NamedTuple

from core.errors import InputError, Problem
from core.intake.columns import parse_text, spreadsheet_fault
from core.intake.limits import MAX_CELL_CHARACTERS
from core.intake.text import quoted
from core.messages import Message, msg
from valuation.batches.alike import alike_for
from valuation.batches.columns import UNDO_SPREADSHEET
from valuation.engine.fields import SHEET_FIELDS, TERM_TWINS
from valuation.engine.reading import read_sheet, read_typed_sheet
from valuation.engine.sheet import Sheet
from valuation.engine.values import typed_reader

_SHEET_READERS = {name: typed_reader(field) for name, field in SHEET_FIELDS.items()}

# The header and the text of each column that is no field of a sheet, such as an address.
Extra = Sequence[tuple[str, str]]


class JsonEntry(NamedTuple):
    """A sheet in a JSON file. `row` is its place in the list, from 1, or None if the file is one sheet."""

    data: Any
    row: int | None
    warnings: Sequence[Message] = ()

    @property
    def extra(self) -> Extra:
        return ()

    @property
    def header_of(self) -> Mapping[str, str]:
        return {}

    @property
    def reference(self) -> str:
        reference = self.data.get("reference") if isinstance(self.data, dict) else None
        return quoted(reference, 200) if isinstance(reference, str) else ""

    @property
    def size(self) -> int:
        lines = self.data.get("lines") if isinstance(self.data, dict) else None
        return len(lines) if isinstance(lines, list) else 0

    def read(self) -> Sheet:
        return read_sheet(self.data)

    def place(self, problem: Problem) -> Problem:
        return problem.at(row=self.row)


class Layout:
    """Which columns of a table hold the sheet's fields, and which hold the line's.

    `extra` has the header and the place of each other column; None if only another worksheet has it.
    `headers` are those of all the columns, as the file writes them.
    """

    def __init__(
        self,
        names: tuple[str | None, ...],
        worksheet: str | None,
        extra: tuple[tuple[str, int | None], ...] = (),
        headers: tuple[str, ...] = (),
    ) -> None:
        self.names, self.worksheet, self.extra = names, worksheet, extra
        self.headers = headers
        self.header_of = {name: header for name, header in zip(names, headers, strict=False) if name}
        self.sheet_names = [name for name in names if name in SHEET_FIELDS]
        self.line_names = [name for name in names if name and name not in SHEET_FIELDS]
        # A table has at least two columns of each, so these give tuples.
        self.sheet_cells = itemgetter(*map(names.index, self.sheet_names))
        self.line_cells = itemgetter(*map(names.index, self.line_names))
        self.undo_in_sheet = [name for name in self.sheet_names if name in UNDO_SPREADSHEET]
        self.undo_in_line = [name for name in self.line_names if name in UNDO_SPREADSHEET]


layout_of = functools.lru_cache(maxsize=128)(Layout)


class TableEntry(NamedTuple):
    """A sheet in a table: its rows of trimmed cells, their `numbers` in the file, and remarks on them."""

    layout: Layout
    numbers: Sequence[int]
    rows: Sequence[Sequence[str]]
    problems: Sequence[Problem] = ()
    warnings: Sequence[Message] = ()
    readable: bool = True

    @property
    def row(self) -> int:
        return self.numbers[0]

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def reference(self) -> str:
        names = self.layout.names
        return quoted(self.rows[0][names.index("reference")], 200) if "reference" in names else ""

    @property
    def header_of(self) -> Mapping[str, str]:
        return self.layout.header_of

    @property
    def extra(self) -> Extra:
        """Return each extra column's header and text.

        Where the sheet's rows differ, as loan numbers do, each of their texts is listed once.
        """
        if not self.layout.extra:
            return ()
        return [
            (
                header,
                ""
                if at is None
                else "; ".join(dict.fromkeys(_carried(cells[at]) for cells in self.rows if cells[at])),
            )
            for header, at in self.layout.extra
        ]

    def read(self) -> Sheet:
        if not self.readable:
            raise InputError(*self.problems)
        if self.problems or not self._first_row_states_the_sheet():
            return self._read_in_full()
        alike = alike_for(self.layout.names)
        if (sheet := alike.read(self.rows)) is None:
            sheet = self._read_in_full()
            alike.learn(self.rows, sheet)
        return sheet

    def _first_row_states_the_sheet(self) -> bool:
        """Return whether the other rows only repeat the first row's sheet fields, or leave them empty."""
        first, *others = map(self.layout.sheet_cells, self.rows)
        return others.count(first) == len(others) or all(
            text in ("", stated) for cells in set(others) for text, stated in zip(cells, first, strict=True)
        )

    def _read_in_full(self) -> Sheet:
        layout = self.layout
        problems = list(self.problems)
        data: dict[str, Any] = self._sheet_fields(problems)
        _undo_spreadsheet(data, layout.undo_in_sheet, problems)
        names = layout.line_names
        data["lines"] = lines = [
            line
            for cells in map(layout.line_cells, self.rows)
            if (line := dict(compress(zip(names, cells), cells)))  # noqa: B905
        ]
        if layout.undo_in_line:
            for number, line in enumerate(lines, 1):
                _undo_spreadsheet(line, layout.undo_in_line, problems, number)
        try:
            sheet = read_typed_sheet(data)
        except InputError as error:
            said = {(problem.line, problem.field) for problem in problems}
            problems += (self._by_its_cause(p) for p in error.problems if (p.line, p.field) not in said)
        if problems:
            raise InputError(*sorted(problems, key=lambda problem: problem.code == "total"))
        return sheet

    def _by_its_cause(self, problem: Problem) -> Problem:
        """If the cell holds a spreadsheet's error or a formula without a result, report that instead."""
        placed = self.place(problem)
        if placed.field in self.layout.names and placed.row in self.numbers:
            text = self.rows[self.numbers.index(placed.row)][self.layout.names.index(placed.field)]
            if fault := spreadsheet_fault(text):
                return replace(problem, message=fault, code="formula_error")
        return problem

    def place(self, problem: Problem) -> Problem:
        """Return the problem with the row and the column that it is about."""
        layout, field, row = self.layout, problem.field, self.row
        numbered = list(zip(self.numbers, self.rows, strict=True))
        if problem.line:
            with_lines = [number for number, cells in numbered if any(layout.line_cells(cells))]
            row = with_lines[problem.line - 1]
        elif field in layout.sheet_names:
            row = next((number for number, cells in numbered if cells[layout.names.index(field)]), row)
        if field not in layout.names:
            field = next((twin for twin in layout.names if twin and TERM_TWINS.get(twin, "") == field), field)
        return Problem(
            problem.message, problem.code, field, problem.line, problem.row or row, layout.worksheet
        )

    def _sheet_fields(self, problems: list[Problem]) -> dict[str, str]:
        """Collect the sheet's own fields. Any of the rows may state them, and those that do must agree."""
        names = self.layout.sheet_names
        first, *others = map(self.layout.sheet_cells, self.rows)
        found = dict(compress(zip(names, first), first))  # noqa: B905
        if others.count(first) == len(others):
            return found
        for number, cells in zip(self.numbers[1:], others, strict=True):
            for name, text in compress(zip(names, cells, strict=True), cells):
                earlier = found.setdefault(name, text)
                if text != earlier and _meaning(name, text) != _meaning(name, earlier):
                    reason = msg(
                        "This row has “{text}” where an earlier row of the sheet has “{earlier}”.",
                        text=quoted(text),
                        earlier=quoted(earlier),
                    )
                    problems.append(Problem(reason, code="rows_disagree", field=name, row=number))
        return found


def _carried(text: str) -> str:
    try:
        return parse_text(text, MAX_CELL_CHARACTERS)
    except InputError:
        return quoted(text, MAX_CELL_CHARACTERS)  # a spreadsheet's error there is no reason not to value


def _meaning(name: str, text: str) -> object:
    try:
        return _SHEET_READERS[name](UNDO_SPREADSHEET.get(name, str)(text))
    except InputError:
        return text


def _undo_spreadsheet(
    values: dict[str, Any], names: list[str], problems: list[Problem], line: int | None = None
) -> None:
    for name in names:
        if name in values:
            try:
                values[name] = UNDO_SPREADSHEET[name](values[name])
            except InputError as error:
                problems += error.at(field=name, line=line).problems


Entry = JsonEntry | TableEntry
