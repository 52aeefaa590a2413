"""Reads a sheet quickly if its rows are like rows that have been read before.

A portfolio has many lines, but few that differ in more than their amounts and names. When the ordinary
reader has read a row, its other values are kept, and for the next such row only the amounts and names are
read. A row that is new, or has any fault, goes to the ordinary reader.
"""

import functools
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from core.errors import InputError
from valuation.batches.columns import UNDO_SPREADSHEET
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, Type
from valuation.engine.reading import NAME_FIELDS, TYPED_READERS
from valuation.engine.results import record
from valuation.engine.sheet import Line, Sheet

_MOST_PATTERNS = 20_000
_JOINT = "\0"  # A sheet with this character in a cell is refused before it comes here.
_FIELDS = SHEET_FIELDS | LINE_FIELDS
_LINES_AT, _PURPOSE_AT, _CASH_PRICE_AT, _UNUSED_AT = map(
    Sheet._fields.index, ("lines", "purpose", "cash_price", "unused")
)

Cells = Sequence[str]


class _Own(NamedTuple):
    """An amount or a name, which is read anew for each row. `at` is its column, `place` its record index."""

    at: int
    place: int
    read: Callable[[str], Any]


class _Pattern(NamedTuple):
    """The values of a sheet or a line, without its amounts and names.

    It fits a row that has the amounts and names in `given`, and whose cells at `elsewhere` are empty.
    """

    values: list[Any]
    given: list[_Own]
    elsewhere: list[int]


def _reader(name: str) -> Callable[[str], Any]:
    read, undo = TYPED_READERS[name], UNDO_SPREADSHEET.get(name)
    return (lambda text: read(undo(text))) if undo else read


class _Patterns:
    """The known patterns of the sheets, or of the lines, in a table with these columns."""

    def __init__(self, kind: type[Sheet] | type[Line], names: Sequence[str | None]) -> None:
        columns = {name: at for at, name in enumerate(names) if name}
        columns = {name: at for name, at in columns.items() if (name in SHEET_FIELDS) == (kind is Sheet)}
        self._own = [
            _Own(columns.pop(name), place, _reader(name))
            for place, name in enumerate(kind._fields)
            if name in columns and _FIELDS[name].type in (Type.AMOUNT, Type.TEXT)
        ]
        self._shared_cells = itemgetter(*columns.values())
        # The key is the row's circumstances and its other cells as one text, which is quick to compare.
        # Patterns with the same key differ in which amounts and names are empty.
        self._known: dict[str, list[_Pattern]] = {}

    def learn(self, cells: Cells, read_as: Sheet | Line, circumstances: str = "") -> None:
        values, given = list[Any](read_as), [own for own in self._own if cells[own.at]]
        if not all(values[own.place] for own in given):
            return  # a 0 or a dash may have a meaning of its own
        for own in given:
            values[own.place] = None
        if len(self._known) >= _MOST_PATTERNS:
            self._known.clear()
        patterns = self._known.setdefault(circumstances + _JOINT.join(self._shared_cells(cells)), [])
        if all(pattern.given != given for pattern in patterns):
            patterns.append(_Pattern(values, given, [own.at for own in self._own if not cells[own.at]]))

    def values(self, cells: Cells, circumstances: str = "") -> list[Any] | None:
        """Return the row's values if a known pattern fits. A faulty amount or name raises InputError."""
        key = circumstances + _JOINT.join(self._shared_cells(cells))
        for values, given, elsewhere in self._known.get(key, ()):
            for at in elsewhere:
                if cells[at]:
                    break
            else:
                values = values.copy()
                for at, place, read in given:
                    if not (text := cells[at]) or not (value := read(text)):
                        break
                    values[place] = value
                else:
                    return values
        return None


def _circumstances(sheet: Sequence[Any]) -> str:
    """Return all that reading a line depends on in its sheet, apart from the date.

    That is the purpose, and whether the lines are converted, which they are not under a cash price.
    """
    is_converted = sheet[_CASH_PRICE_AT] is None or "cash_price" in sheet[_UNUSED_AT]
    return f"{sheet[_PURPOSE_AT]}{_JOINT}{'converted' if is_converted else ''}{_JOINT}"


class Alike:
    """What has been learnt from the sheets of tables with these columns. It holds no amount or name."""

    def __init__(self, names: tuple[str | None, ...]) -> None:
        self._sheets, self._lines = _Patterns(Sheet, names), _Patterns(Line, names)
        self._terms_at, self._names_at = (
            {name: at for at, name in enumerate(names) if name and name in wanted}
            for wanted in (TERM_TWINS, NAME_FIELDS)
        )

    def read(self, rows: Sequence[Cells]) -> Sheet | None:
        """Return the sheet if every row is known. The first row must have all the sheet's own fields."""
        try:
            if (sheet := self._sheets.values(rows[0])) is None:
                return None
            lines, circumstances = [], _circumstances(sheet)
            for cells in rows:
                if (line := self._lines.values(cells, circumstances)) is None:
                    return None
                lines.append(record(Line, line))
        except InputError:
            return None
        sheet[_LINES_AT] = tuple(lines)
        return record(Sheet, sheet)

    def learn(self, rows: Sequence[Cells], sheet: Sheet) -> None:
        """Remember that the ordinary reader read these rows as `sheet`, without a fault."""
        self._sheets.learn(rows[0], sheet._replace(lines=()))
        if len(rows) == len(sheet.lines):
            for cells, line in zip(rows, sheet.lines, strict=True):
                if not self._needs_date(cells):
                    self._lines.learn(cells, line, _circumstances(sheet))

    def _needs_date(self, cells: Cells) -> bool:
        """Return whether a term is given by its end, which makes its months depend on the sheet's date."""
        try:
            return any(
                TYPED_READERS[name](cells[at]).ends for name, at in self._terms_at.items() if cells[at]
            ) or any(TYPED_READERS[name](cells[at]).year for name, at in self._names_at.items() if cells[at])
        except InputError:
            return True  # a word that stands in for a value


alike_for = functools.lru_cache(maxsize=4)(Alike)
