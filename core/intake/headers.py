"""Finding the header among titles and sheets, and the rows beneath it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from core.errors import InputError, Problem
from core.intake.account import Account
from core.intake.body import Body, OnProblem
from core.intake.columns import Column
from core.intake.grids import Cells, Grid, Heading, TopRow, column_letters
from core.intake.limits import MAX_TITLE_ROWS
from core.intake.misspellings import near_miss
from core.intake.plausible import Unit
from core.intake.sources import Source
from core.intake.text import listed, name_key, quoted, refusal
from core.intake.units import KRONER
from core.messages import Message, msg

Chosen = Mapping[str, str]
"""By header as written, the column that someone has said it is; empty to leave it out."""

_MOST_COMPARED = 200
# What Excel's tables, Access, pandas and R write in place of a header that is blank.
_is_placeholder = re.compile(
    r"(?:column|kolonne|field|felt|unnamed:|\.\.\.) ?[0-9]+", re.IGNORECASE
).fullmatch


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
    columns: Sequence[Column] = ()  # all that the kind of file has
    unheaded: Sequence[int] = ()  # the places that have no header, and have not been chosen
    chosen: Chosen | None = None
    left_out: Sequence[Grid] = ()  # the workbook's visible sheets that lack the columns

    @property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names) if name}

    @cached_property
    def placed(self) -> dict[int, Column]:
        """Return the column at each place that is read."""
        by_name = {column.name: column for column in self.columns}
        return {at: by_name[name] for at, name in enumerate(self.names) if name in by_name}

    def written_header(self, position: int) -> str:
        """Return the header as written, without the column letter that tells it from an earlier one."""
        return self.headers[position].removesuffix(f"({column_letters(position)})").strip()

    def with_header(self, number: int, cells: list[str]) -> "Table | None":
        """Return the table that has this row as its header, or None if the row has no known name."""
        row = TopRow(number, cells)
        is_in_play = row.headings and (self.chosen or not row.keys.isdisjoint(self._matcher.known))
        return self._matcher.table(self.grid, row) if is_in_play else None

    @cached_property
    def _matcher(self) -> "_Matcher":
        return _Matcher(self.columns, self.chosen)

    def rows(self, on_problem: OnProblem | None = None, account: Account | None = None) -> Iterator[Cells]:
        """Yield row numbers and untrimmed cells, exactly as many as `names`, with amounts in whole units.

        A row that does not fit under the header is raised, or goes to `on_problem` and is left out.
        All else that is found goes into the account. Without one, its faults are raised at the end.
        """
        own = account or Account()
        yield from Body(self, own, on_problem or _raise)
        if account is None:
            own.close()
            if own.faults:
                raise InputError(*own.faults)


def _raise(problem: Problem, _cells: list[str]) -> None:
    raise InputError(problem)


class _Matcher:
    """Matches a file's headers to the declared columns."""

    def __init__(self, columns: Sequence[Column], chosen: Chosen | None) -> None:
        self.columns, self.chosen = columns, chosen
        self.known = {name_key(spelling): column for column in columns for spelling in column.aliases}
        self.known |= {name_key(column.danish): column for column in columns}
        self.known |= {name_key(column.name): column for column in columns}
        self.known.pop("", None)
        self.vague = [dict.fromkeys(map(name_key, one.vague), one) for one in columns if one.vague]
        for vague in self.vague:
            self.known = {key: column for key, column in self.known.items() if vague.get(key) is not column}
        self.keys = set(self.known).union(*self.vague)
        self.choices = {header.strip().casefold(): name for header, name in (chosen or {}).items()}
        self.needed = {column.name for column in columns if not column.optional}

    def names_in(self, row: TopRow) -> dict[int, str | None]:
        """Return the column name for each heading in the row, by the heading's place.

        A vague heading that could stand for two missing columns goes to the one that is declared last.
        """
        found = {heading.position: self.name_of(heading, self.known) for heading in row.headings}
        named = set(found.values())
        for vague, heading in product(self.vague, row.headings):
            if (name := self.name_of(heading, vague)) and name not in named:
                found[heading.position] = name
        return found

    def name_of(self, heading: Heading, known: Mapping[str, Column]) -> str | None:
        """Return the heading's column name, "" if it is chosen to be left out, or None if it is unknown."""
        if (name := self.choices.get(heading.label.casefold())) is not None:
            return name
        whole = known.get(heading.key)
        if (column := whole or known.get(heading.key_without_unit)) is None:
            return None
        unit = heading.unit
        if column.unit_in({}) is Unit.AMOUNT:
            return None if unit.per_cent else column.name
        # "Kurs (mio.)" and "Rente EUR" are other columns than a price and a rate.
        return column.name if whole or not (unit.power or unit.currency not in (None, KRONER)) else None

    def likeness(self, row: TopRow) -> tuple[bool, int, bool, int]:
        """Return a sort key for how much the row looks like the header.

        The row with the most known names wins. With none, the most words win, as a title has one cell and
        data has digits.
        """
        is_in_play = self.choices or not row.keys.isdisjoint(self.keys)
        names = set(filter(None, self.names_in(row).values())) if is_in_play else set()
        if names and (self.needed <= names or len(row.headings) > 1):
            return self.needed <= names, len(names), True, 0
        return False, 0, len(row.headings) > 1, row.words

    def best(self, grid: Grid) -> Table | None:
        row = max(grid.top_rows, key=self.likeness, default=None)
        return None if row is None else self.table(grid, row)

    def table(self, grid: Grid, row: TopRow) -> Table:
        found = self.names_in(row)
        labels = {heading.position: heading.label for heading in row.headings}
        places = range(max(labels) + 1)
        headers = tuple(labels.get(place) or f"({column_letters(place)})" for place in places)
        choices = [self.choices.get(header.casefold()) for header in headers]
        names = tuple(found.get(place) or choices[place] or None for place in places)
        unknown = tuple(labels[place] for place, name in found.items() if name is None)
        missing = tuple(c for c in self.columns if c.name in self.needed and c.name not in names)
        named = {place for place, label in labels.items() if not _is_placeholder(label)}
        unheaded = [place for place in places if place not in named and choices[place] is None]
        return Table(
            grid, row.number, headers, names, unknown, missing, row.width, self.columns, unheaded, self.chosen
        )


def best_table(grid: Grid, columns: Sequence[Column], chosen: Chosen | None = None) -> Table | None:
    """Return the table under the top row that is most like the header, even if columns are missing.

    In a CSV file, the separator is the one that gives the best header.
    """
    matcher = _Matcher(columns, chosen)
    tables, errors = [], []
    for candidate in (grid, *grid.alternatives):
        try:
            table = matcher.best(candidate)
        except InputError as error:  # quotation marks are misplaced, by this separator
            errors.append(error)
            continue
        if table and table.positions and not table.missing:
            return table
        if table and (candidate is grid or len(table.positions) > 1):
            tables.append(table)
    if errors and not tables:
        raise errors[0]
    return max(tables, key=lambda table: len(table.positions), default=None)


def likeliest_table(source: Source, columns: Sequence[Column], chosen: Chosen | None = None) -> Table | None:
    """Return the best table of all the worksheets, to show how the file's columns are understood."""
    tables = [table for grid in source.grids if (table := best_table(grid, columns, chosen))]
    return max(tables, key=_likeness, default=None)


def find_tables(
    source: Source,
    columns: Sequence[Column],
    *,
    chosen: Chosen | None = None,
    refuse_unknown: bool = False,
    notice: Callable[[Message], None] = lambda _message: None,
    keep_unknown: bool = False,
) -> list[Table]:
    """Return the table in a CSV file, or the table on each worksheet that has the columns.

    With `keep_unknown` the caller has a use for unknown columns, and only a near miss of a known one is
    refused.
    """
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
    if problems := [p for t in tables for p in _problems(t, refuse_unknown, keep_unknown)]:
        raise InputError(*problems)
    left_out = tell_of_left_out(source, [table.grid for table in tables], notice)
    unknown = dict.fromkeys(header for table in tables for header in table.unknown)
    if unknown and not keep_unknown:
        notice(msg("These columns are not known and are left out: {names}.", names=listed(list(unknown))))
    return [replace(table, left_out=left_out) for table in tables] if left_out else tables


def tell_of_left_out(source: Source, read: Sequence[Grid], notice: Callable[[Message], None]) -> list[Grid]:
    """Name each of a workbook's sheets that holds something and is not read. Gives the visible ones."""
    names = {grid.sheet for grid in read}
    left_out = [grid for grid in source.grids if grid.sheet and grid.sheet not in names and grid.top_rows]
    for grid in left_out:
        notice(msg("The sheet “{sheet}” lacks the columns and is left out.", sheet=grid.sheet))
    for grid in source.all_grids:
        if grid.hidden:
            notice(msg("The sheet “{sheet}” is hidden and is left out.", sheet=grid.sheet))
    return left_out


def _likeness(table: Table) -> tuple[bool, int]:
    return not table.missing, len(table.positions)


def _problems(table: Table, refuse_unknown: bool, refuse_near: bool) -> Iterator[Problem]:
    def problem(message: Message, code: str) -> Problem:
        return Problem(message, code=code, row=table.header_row, source=table.grid.sheet)

    if not table.positions:
        needed = [column.name for column in table.missing or table.columns]
        message = msg("No header was found. The columns are: {names}.", names=listed(needed))
        yield Problem(message, code="missing_column", source=table.grid.sheet)
        if len(table.grid.top()) > MAX_TITLE_ROWS:
            message = msg("The header must be at the top. Has it been sorted in among the rows?")
            yield Problem(message, code="missing_column", source=table.grid.sheet)
        return
    if table.missing and (unheaded := [column_letters(at) for at in table.unheaded]):
        yield problem(msg("These columns have no header: {names}.", names=listed(unheaded)), "no_header")
    for column in table.missing:
        names = " / ".join(dict.fromkeys(filter(None, (column.name, column.danish))))
        yield problem(msg("The column “{name}” is missing.", name=names), "missing_column")
    for name in table.positions:
        if table.names.count(name) > 1:
            twins = [h for h, n in zip(table.headers, table.names, strict=True) if n == name]
            message = msg("More than one column is “{name}”: {names}.", name=name, names=listed(twins))
            yield problem(message, "duplicate_column")
    if refuse_unknown or refuse_near or table.missing:
        for header in table.unknown[:_MOST_COMPARED]:
            if guess := near_miss(header, table):
                message = msg(
                    "The column “{name}” is not known. Is it “{guess}”?", name=quoted(header), guess=guess
                )
                yield problem(message, "unknown_column")
            elif refuse_unknown:
                yield problem(msg("The column “{name}” is not known.", name=quoted(header)), "unknown_column")
