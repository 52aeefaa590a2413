"""Finding the header among titles and sheets, and the rows beneath it."""

import difflib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from core.errors import InputError, Problem
from core.intake.columns import Column
from core.intake.grids import Cells, Grid, Heading, TopRow, column_letters
from core.intake.sources import Source
from core.intake.text import name_key, quoted, refusal
from core.messages import Message, msg

Chosen = Mapping[str, str]
"""By header as written, the column that someone has said it is; empty to leave it out."""


@dataclass(frozen=True)
class Table:
    """A header and the rows under it. `names` has the column at each place, or None."""

    grid: Grid
    header_row: int
    headers: tuple[str, ...]
    names: tuple[str | None, ...]
    unknown: tuple[str, ...]  # headers that are neither known nor chosen
    missing: tuple[Column, ...]
    written_width: int  # with the empty cells after the last header

    @property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names) if name}

    def rows(self, on_problem: Callable[[Problem, list[str]], None] | None = None) -> Iterator[Cells]:
        """Row numbers and untrimmed cells, exactly as many as `names`.

        A row with more cells than the header is raised, or goes to `on_problem` and is left out.
        """
        width, header = len(self.names), None
        rows = self.grid.rows()
        for number, header in rows:  # noqa: B007
            if number >= self.header_row:
                break
        for row in rows:
            cells = row[1]
            if cells == header:
                continue  # files that are pasted together repeat it
            if len(cells) != width:
                if len(cells) > width and (problem := self._overflow(*row)):
                    if on_problem is None:
                        raise InputError(problem)
                    on_problem(problem, cells)
                    continue
                cells[width:] = [""] * (width - len(cells))
            # The first cell is nearly always enough to see that the row holds something.
            if cells[0].strip() or any(map(str.strip, cells)):
                yield row

    def _overflow(self, number: int, cells: list[str]) -> Problem | None:
        spills = any(map(str.strip, cells[len(self.names) :]))
        if not spills and len(cells) <= self.written_width:
            return None
        if self.grid.delimiter == ",":
            # An unquoted 95,13 pushes the rest to the right, even where the last cell is empty.
            may_be_split = any(
                left.lstrip("-").replace(".", "").isdigit() and right.isdigit()
                for left, right in pairwise(cells)
            )
            if may_be_split:
                message = msg(
                    "The row has more cells than the header. Where commas part the cells, a number "
                    "with a decimal comma needs quotation marks."
                )
                return Problem(message, code="too_many_cells", row=number, source=self.grid.sheet)
        if not spills:
            return None
        message = msg("The row has more cells than the header.")
        return Problem(message, code="too_many_cells", row=number, source=self.grid.sheet)


def best_table(grid: Grid, columns: Sequence[Column], chosen: Chosen | None = None) -> Table | None:
    """The row near the top that is most like the header, whether or not it is complete."""
    known = {name_key(spelling): column.name for column in columns for spelling in column.aliases}
    known |= {name_key(column.danish): column.name for column in columns}
    known |= {name_key(column.name): column.name for column in columns}
    known.pop("", None)
    choices = {header.strip().casefold(): name for header, name in (chosen or {}).items()}
    needed = {column.name for column in columns if not column.optional}

    def name_of(heading: Heading) -> str | None:
        """Empty for a column that is chosen to be left out, None for one that is not known."""
        name = choices.get(heading.label.casefold())
        return known.get(heading.key) or known.get(heading.key_without_unit) if name is None else name

    def likeness(row: TopRow) -> tuple[bool, int, bool, int]:
        """The most known names. With none, the most words: a title has one cell and data has digits."""
        is_in_play = choices or not row.keys.isdisjoint(known)
        names = set(filter(None, map(name_of, row.headings))) if is_in_play else set()
        if names and (needed <= names or len(row.headings) > 1):
            return needed <= names, len(names), True, 0
        return False, 0, len(row.headings) > 1, row.words

    row = max(grid.top_rows, key=likeness, default=None)
    if row is None:
        return None
    found = {heading.position: name_of(heading) for heading in row.headings}
    labels = {heading.position: heading.label for heading in row.headings}
    places = range(max(labels) + 1)
    headers = tuple(labels.get(place) or f"({column_letters(place)})" for place in places)
    names = tuple(found.get(place) or choices.get(headers[place].casefold()) or None for place in places)
    unknown = tuple(labels[place] for place, name in found.items() if name is None)
    missing = tuple(column for column in columns if column.name in needed and column.name not in names)
    return Table(grid, row.number, headers, names, unknown, missing, row.width)


def likeliest_table(source: Source, columns: Sequence[Column], chosen: Chosen | None = None) -> Table | None:
    """The best of all the sheets' tables, for showing how the file's columns are understood."""
    tables = [table for grid in source.grids if (table := best_table(grid, columns, chosen))]
    return max(tables, key=_likeness, default=None)


def find_tables(
    source: Source,
    columns: Sequence[Column],
    *,
    chosen: Chosen | None = None,
    refuse_unknown: bool = False,
    notice: Callable[[Message], None] = lambda _message: None,
) -> list[Table]:
    """The table in a CSV file, or those on each of a workbook's sheets that has the columns."""
    if source.format not in ("csv", "xlsx"):
        raise refusal(
            msg("The file is {format} of a kind that is not read here.", format=source.format.upper()),
            "unknown_format",
        )
    candidates = [table for grid in source.grids if (table := best_table(grid, columns, chosen))]
    if not candidates:
        raise refusal(msg("The file is empty."), "empty_file")
    tables = [table for table in candidates if not table.missing and table.positions]
    tables = tables or [max(candidates, key=_likeness)]
    if problems := [p for t in tables for p in _problems(t, columns, refuse_unknown=refuse_unknown)]:
        raise InputError(*problems)
    for table in candidates:
        if table not in tables:
            notice(msg("The sheet “{sheet}” lacks the columns and is left out.", sheet=table.grid.sheet))
    for grid in source.all_grids:
        if grid.hidden:
            notice(msg("The sheet “{sheet}” is hidden and is left out.", sheet=grid.sheet))
    if unknown := dict.fromkeys(header for table in tables for header in table.unknown):
        notice(msg("These columns are not known and are left out: {names}.", names=_listed(*unknown)))
    return tables


def _likeness(table: Table) -> tuple[bool, int]:
    return not table.missing, len(table.positions)


def _problems(table: Table, columns: Sequence[Column], *, refuse_unknown: bool) -> Iterator[Problem]:
    def problem(message: Message, code: str) -> Problem:
        return Problem(message, code=code, row=table.header_row, source=table.grid.sheet)

    if not table.positions:
        needed = [column.name for column in table.missing or columns]
        message = msg("No header was found. The columns are: {names}.", names=_listed(*needed))
        yield Problem(message, code="missing_column", source=table.grid.sheet)
        return
    for column in table.missing:
        names = " / ".join(dict.fromkeys(filter(None, (column.name, column.danish))))
        yield problem(msg("The column “{name}” is missing.", name=names), "missing_column")
    for name in table.positions:
        if table.names.count(name) > 1:
            twins = [h for h, n in zip(table.headers, table.names, strict=True) if n == name]
            message = msg("More than one column is “{name}”: {names}.", name=name, names=_listed(*twins))
            yield problem(message, "duplicate_column")
    if refuse_unknown or table.missing:
        spellings = [s for c in columns if c.name not in table.names for s in c.spellings]
        for header in table.unknown[:20]:
            if close := difflib.get_close_matches(header.lower(), spellings, n=1, cutoff=0.75):
                message = msg(
                    "The column “{name}” is not known. Is it “{guess}”?", name=quoted(header), guess=close[0]
                )
                yield problem(message, "unknown_column")
            elif refuse_unknown:
                yield problem(msg("The column “{name}” is not known.", name=quoted(header)), "unknown_column")


def _listed(*names: str) -> str:
    return ", ".join(map(quoted, names[:20])) + (" …" if len(names) > 20 else "")
