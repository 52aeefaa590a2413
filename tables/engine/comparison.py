"""Two sets of tables, cell by cell."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from tables.engine.catalogue import table_order
from tables.engine.formulas import PAR
from tables.engine.table import Table

Place = tuple[Decimal, int | None]  # The coupon in per cent and the term in years.
Tables = Mapping[tuple[str, str], Table]  # By name and currency.


@dataclass(frozen=True)
class TableComparison:
    """The prices of one table in two editions. A table that one of them lacks has no prices there."""

    name: str
    currency: str
    new: Mapping[Place, Decimal]
    old: Mapping[Place, Decimal]

    @property
    def label(self) -> str:
        return f"{self.name} ({self.currency})"

    @cached_property
    def changes(self) -> dict[Place, Decimal]:
        """Return the new price minus the old, in points, for each cell that has both."""
        return {place: price - self.old[place] for place, price in self.new.items() if place in self.old}

    @property
    def differing(self) -> int:
        return sum(1 for _ in self.differences())

    @property
    def largest_change(self) -> Decimal | None:
        return max(self.changes.values(), key=abs, default=None)

    def differences(self) -> Iterator[tuple[Place, Decimal | None, Decimal | None]]:
        """Yield each place where the prices differ or only one exists, with the new and the old."""
        for place in sorted(self.new.keys() | self.old.keys()):
            if self.new.get(place) != self.old.get(place):
                yield place, self.new.get(place), self.old.get(place)

    def large_moves(self, limit: Decimal) -> dict[Place, Decimal]:
        return {place: change for place, change in self.changes.items() if self.size(place) > limit}

    def size(self, place: Place) -> Decimal:
        """Return the size of a change in points or, if the old price is over par, in per cent of it.

        The same move in rates changes an uncapped price of 400 by four times as many points as a price of
        100.
        """
        return abs(self.changes[place]) * 100 / max(self.old[place], PAR)


def compare_tables(new: Tables, old: Tables) -> list[TableComparison]:
    keys = sorted(new.keys() | old.keys(), key=lambda key: table_order(*key))
    return [TableComparison(*key, _prices(new.get(key)), _prices(old.get(key))) for key in keys]


def _prices(table: Table | None) -> dict[Place, Decimal]:
    cells = table.cells() if table else ()
    return {(coupon, term): cell.price for coupon, term, cell in cells if cell.price is not None}
