"""The value of bonds that are pledged to a central bank."""

import math
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from dateutil.relativedelta import relativedelta

NATIONALBANKEN = "Nationalbanken"


@lru_cache(maxsize=4096)
def years_left(day: date, maturity: date | None) -> float:
    """Return the years from `day` to maturity, or infinity if there is no maturity.

    They are whole calendar years and a fraction of the next, so that a band's limit falls on an anniversary.
    """
    if maturity is None:
        return math.inf
    whole = relativedelta(maturity, day).years
    last, following = (day + relativedelta(years=years) for years in (whole, whole + 1))
    return whole + (maturity - last) / (following - last)


@dataclass(frozen=True, slots=True)
class Band:
    """A range of years to maturity, with its haircut. The range includes its lower end but not its upper."""

    from_years: float
    to_years: float | None
    haircut_pct: Decimal


@dataclass(frozen=True, slots=True)
class Haircuts:
    """A bank's schedule for bonds in one currency."""

    bank: str
    currency: str
    valid_from: date
    bands: tuple[Band, ...]

    def haircut_pct(self, day: date, maturity: date | None) -> Decimal | None:
        """Return the haircut in per cent for the years to final maturity, or None if no band covers them."""
        years = years_left(day, maturity)
        begun = (band for band in self.bands if band.from_years <= years)
        return next((b.haircut_pct for b in begun if b.to_years is None or years < b.to_years), None)


_BANDS_2009 = tuple(
    Band(low, high, Decimal(haircut))
    for (low, high), haircut in zip(
        pairwise((0, 1, 3, 5, 7, 10, None)), ("1", "2.5", "3.5", "4.5", "5.5", "7.5"), strict=True
    )
    if low is not None
)
# From table 15 of Nykredit's "Danish Covered Bonds" (2009).
SHIPPED = (Haircuts(NATIONALBANKEN, "DKK", date(2009, 1, 1), _BANDS_2009),)


def collateral_price(previous_price: Decimal, accrued: float, haircut_pct: Decimal) -> Decimal:
    """Return the collateral value per 100 nominal.

    `previous_price` is from the previous trading day, and `accrued` is the interest on the day of the pledge.
    """
    return (previous_price + Decimal(accrued)) * (1 - haircut_pct / 100)
