"""What a rule returns."""

import dataclasses
import functools
from decimal import Decimal
from typing import NamedTuple

from core.errors import InputError
from core.messages import Message
from tables.engine.edition import EditionTables
from valuation.engine.placing import Placed
from valuation.engine.sheet import KRONER


class Price(NamedTuple):
    """A price per 100 of debt, and how it was found.

    For the officer's own price, `stated_in` names its field and `reservation` goes on the result.
    """

    value: Decimal
    table: str | None = None
    explanation: tuple[Message, ...] = ()
    notices: tuple[Message, ...] = ()
    stated_in: str | None = None
    reservation: Message | None = None


AT_100 = Price(Decimal(100))


class TwoPrices(NamedTuple):
    """A private mortgage's prices. A missing price is an error, raised only if the split needs it."""

    safe: Price | InputError
    unsafe: Price | InputError


@dataclasses.dataclass(slots=True)
class Verdict:
    """What a rule decides for a line.

    `amount` is in the line's currency. With no price it counts as it stands.
    """

    section: str
    amount: Decimal
    explanation: tuple[Message, ...]
    price: Price | TwoPrices | None = None
    months: int | None = None
    private: bool = False
    warnings: tuple[Message, ...] = ()


@functools.lru_cache(maxsize=16384)
def table_price(
    edition: EditionTables, table: str, coupon: Decimal, months: int | None = None, currency: str = KRONER
) -> Price:
    reading = edition.read(table, coupon, months, currency)
    return Price(
        reading.price, table, reading.explanation, tuple(Placed(n, "coupon") for n in reading.notices)
    )
