"""What the numbers in a column usually are. `core.intake.slips` holds each import against this."""

import enum
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from core.messages import Message, msg

Values = Mapping[str, Any]


class Unit(enum.Enum):
    """The unit decides which slips are looked for."""

    AMOUNT = "amount"  # money; thousands or millions may have been written
    PER_CENT = "per cent"  # a fraction or basis points may have been written
    PER_100 = "per 100"  # a price or an exchange rate; one per 1 may have been written
    PLAIN = "plain"  # a count, a term or a factor


@dataclass(frozen=True)
class Plausible:
    """The usual range, with both ends. A value outside it gets a notice that names the likely slip.

    What is impossible is for the column's parser to refuse. Only a price per 1 is refused here.
    """

    unit: Unit
    low: Decimal | int
    high: Decimal | int
    # Per cents that are all nearer to zero than this look like fractions. With 0 they never do.
    fractions_under: Decimal | int = Decimal("0.1")
    # An amount belongs to its row and is added up in totals, unless several rows can share it.
    shared: bool = False
    in_kroner: bool = False  # an amount that is in kroner whatever the row's currency
    counts: Message | None = None  # what a plain number counts, for the preview


# For a column whose unit depends on the row. It must answer for a row with no values too.
PlausibleByRow = Callable[[Values], Plausible]

YEARS, MONTHS = msg("years"), msg("months")
INTEREST = Plausible(Unit.PER_CENT, -5, 30)
BOND_PRICE = Plausible(Unit.PER_100, 20, 400)
OUTSTANDING = Plausible(Unit.AMOUNT, 100_000, 10**12)


@dataclass(frozen=True)
class History:
    """Says that the rows are dated values of series, which do not jump tenfold from one to the next."""

    series: Sequence[str]  # the columns that tell one series from another
    columns: Sequence[str]  # those that are watched
    # Given each series' first row, the stored values that they follow, by the same column names.
    stored: Callable[["History", Sequence[Values]], Iterable[Values]] | None = None
    date: str = "date"
