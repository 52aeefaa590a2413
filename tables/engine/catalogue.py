"""Which tables there are, and what sets each apart."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache

from core.messages import Message, msg

KRONER = "DKK"
TERMS_YEARS = (5, 10, 15, 20, 25, 30, 35)
COUPON_STEP = Decimal("0.5")
HIGHEST_COUPON = Decimal("25.0")
# Not in the rules: a coupon below this is taken for a typing error.
LOWEST_COUPON = Decimal("-5.0")


class Shape(StrEnum):
    ANNUITY = "annuity"
    SERIAL = "serial"
    BULLET = "bullet"
    PERPETUAL = "perpetual"


class Group(StrEnum):
    """The bonds that share a set of averages."""

    CALLABLE = "callable"
    NONCALLABLE = "noncallable"
    CALLABLE_BULLET = "callable_bullet"
    NONCALLABLE_BULLET = "noncallable_bullet"

    @property
    def by_coupon(self) -> bool:
        return self is not Group.NONCALLABLE

    @property
    def label(self) -> Message:
        return {
            Group.CALLABLE: msg("callable annuity and serial bonds"),
            Group.NONCALLABLE: msg("non-callable annuity and serial bonds"),
            Group.CALLABLE_BULLET: msg("callable bullet bonds"),
            Group.NONCALLABLE_BULLET: msg("non-callable bullet bonds"),
        }[self]


@dataclass(frozen=True)
class TableKind:
    name: str
    title: Message
    shape: Shape
    # The bonds whose averages fill the table; None where one rate prices all of it.
    group: Group | None = None
    capped: bool = False
    by_term: bool = True
    # The one term behind a table that has a single column.
    fixed_years: Decimal | None = None
    first_coupon: Decimal = COUPON_STEP
    last_coupon: Decimal = HIGHEST_COUPON

    @property
    def terms(self) -> tuple[int | None, ...]:
        return TERMS_YEARS if self.by_term else (None,)

    @property
    def caveat(self) -> Message | None:
        """Return what the rules require to be said wherever the table is shown."""
        if self.name in ("C", "CL"):
            return msg("Tables C and CL may not be used for market values in annual reports.")
        return None


KINDS = {
    kind.name: kind
    for kind in (
        TableKind("A", msg("Callable annuity loans"), Shape.ANNUITY, Group.CALLABLE, capped=True),
        TableKind("B", msg("Callable serial loans"), Shape.SERIAL, Group.CALLABLE, capped=True),
        TableKind("IK", msg("Non-callable annuity and serial loans"), Shape.ANNUITY, Group.NONCALLABLE),
        TableKind("S", msg("Callable bullet loans"), Shape.BULLET, Group.CALLABLE_BULLET, capped=True),
        TableKind("SIK", msg("Non-callable bullet loans"), Shape.BULLET, Group.NONCALLABLE_BULLET),
        TableKind(
            "C",
            msg("Unsafe private mortgages"),
            Shape.ANNUITY,
            by_term=False,
            fixed_years=Decimal("22.5"),
        ),
        TableKind(
            "CL",
            msg("Unsafe private mortgages on farms"),
            Shape.ANNUITY,
            by_term=False,
            fixed_years=Decimal("22.5"),
        ),
        TableKind("U", msg("Perpetual loans"), Shape.PERPETUAL, by_term=False),
        TableKind(
            "AB-I",
            msg("Safe private index mortgages"),
            Shape.SERIAL,
            first_coupon=Decimal(0),
            last_coupon=Decimal(10),
        ),
        TableKind(
            "C-I",
            msg("Unsafe private index mortgages"),
            Shape.SERIAL,
            by_term=False,
            fixed_years=Decimal(15),
            first_coupon=Decimal(0),
            last_coupon=Decimal(10),
        ),
    )
}


def on_grid(coupon: Decimal) -> bool:
    return coupon % COUPON_STEP == 0


@lru_cache(maxsize=256)
def coupon_rows(first: Decimal, last: Decimal) -> tuple[Decimal, ...]:
    """Return the coupons from `first` to `last` in steps of half a point. Both must be on that grid."""
    return tuple(half * COUPON_STEP for half in range(int(first * 2), int(last * 2) + 1))


def table_order(name: str, currency: str) -> tuple[bool, str, int]:
    """Sort key: kroner first, then each currency's tables in the rules' order."""
    return currency != KRONER, currency, list(KINDS).index(name)
