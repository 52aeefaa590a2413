"""Rows held column by column, so that millions of them take tens of bytes each and not hundreds."""

from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import accumulate, chain, groupby, islice, repeat
from typing import Any, NamedTuple, TypeVar, overload

from core.intake.runs import Row

K = TypeVar("K", bound=Hashable)

BLOCK_ROWS = 128
_NUMBER_OR_NONE = {Decimal, type(None)}


class Block(NamedTuple):
    """Adjacent rows of one worksheet that have the same columns.

    A column is a tuple of its values, or one text with all its decimals. None is a column of empty cells.
    """

    sheet: str | None
    numbers: Sequence[int | None]
    columns: dict[str, tuple[Any, ...] | str | None]

    def values(self, name: str) -> Sequence[Any]:
        column = self.columns.get(name)
        if not isinstance(column, str):
            return column or [None] * len(self.numbers)
        if "None" in column:
            return [None if text == "None" else Decimal(text) for text in column.split()]
        return list(map(Decimal, column.split()))

    def rows(self) -> list[Row]:
        by_row = zip(*map(self.values, self.columns), strict=True)
        values = map(dict, map(zip, repeat(self.columns), by_row))
        return list(map(Row, self.numbers, values, repeat(self.sheet)))


def _packed(column: tuple[Any, ...]) -> tuple[Any, ...] | str:
    # Other values, such as dates and ISINs, are few, and the rows share them.
    return " ".join(map(str, column)) if _NUMBER_OR_NONE.issuperset(map(type, column)) else column


def _blocks(rows: Iterable[Row]) -> Iterator[Block]:
    for (sheet, *names), alike in groupby(rows, lambda row: (row.sheet, *row.values)):
        while some := list(islice(alike, BLOCK_ROWS)):
            numbers: Any = [row.number for row in some]
            columns = map(_packed, zip(*[row.values.values() for row in some], strict=True))
            numbers = numbers if None in numbers else array("I", numbers)
            yield Block(sheet, numbers, dict(zip(map(str, names), columns, strict=True)))


class PackedRows(Sequence[Row]):
    """Rows that are held in blocks of columns.

    Each row is made anew when it is asked for, so a change to its values is not kept.
    """

    def __init__(self, blocks: Iterable[Block]) -> None:
        self.blocks = list(blocks)
        self._starts = list(accumulate((len(block.numbers) for block in self.blocks), initial=0))

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "PackedRows":
        return rows if isinstance(rows, PackedRows) else cls(_blocks(rows))

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Row]:
        return chain.from_iterable(block.rows() for block in self.blocks)

    @overload
    def __getitem__(self, place: int) -> Row: ...
    @overload
    def __getitem__(self, place: slice) -> list[Row]: ...
    def __getitem__(self, place: int | slice) -> Row | list[Row]:
        if isinstance(place, slice):
            return [self[one] for one in range(len(self))[place]]
        place = range(len(self))[place]
        number = bisect_right(self._starts, place) - 1
        block, at = self.blocks[number], place - self._starts[number]
        values = {name: _value_at(column, at) for name, column in block.columns.items()}
        return Row(block.numbers[at], values, block.sheet)

    def with_columns(self, change: Callable[[dict[str, Any]], dict[str, Any]]) -> "PackedRows":
        """Return the rows with columns renamed or left out.

        `change` takes and returns the columns by name.
        """
        return PackedRows(block._replace(columns=change(block.columns)) for block in self.blocks)


def _value_at(column: tuple[Any, ...] | str | None, at: int) -> Any:
    if not isinstance(column, str):
        return column and column[at]
    text = column.split(" ", at + 1)[at]
    return None if text == "None" else Decimal(text)


def values_in(rows: Iterable[Row], name: str) -> Iterator[Any]:
    """Yield one column's values, with None where a row lacks it."""
    if isinstance(rows, PackedRows):
        return chain.from_iterable(block.values(name) for block in rows.blocks)
    return (row.values.get(name) for row in rows)


def floats_in(rows: Iterable[Row], name: str) -> "array[float]":
    """Return one column's numbers, with 0 where a row has none."""
    if not isinstance(rows, PackedRows):
        return array("d", (float(value or 0) for value in values_in(rows, name)))
    floats = array("d")
    for block in rows.blocks:
        if isinstance(column := block.columns.get(name), str):
            floats.extend(map(float, column.replace("None", "0").split()))
        else:
            floats.extend(float(value or 0) for value in block.values(name))
    return floats


def places_by(keys: Iterable[K]) -> dict[K, "array[int]"]:
    """Return the places, from 0, at which each key stands."""
    places = defaultdict[K, "array[int]"](partial(array, "I"))
    for place, key in enumerate(keys):
        places[key].append(place)
    return places
