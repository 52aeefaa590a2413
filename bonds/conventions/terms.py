"""What a series promises, fixed when it is opened."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from core.calendars import DANISH, TARGET, Calendar

MONEY_MARKET_FACTOR = Fraction(365, 360)
PAR = Decimal(100)
NOTICE_MONTHS = 2


class Kind(StrEnum):
    FIXED = "fixed"
    FLOATER = "floater"
    RATCHET = "ratchet"
    INDEX = "index"


class Amortisation(StrEnum):
    ANNUITY = "annuity"
    SERIAL = "serial"
    BULLET = "bullet"
    PERPETUAL = "perpetual"


@dataclass(frozen=True, slots=True)
class Successor:
    """The rate that is observed in place of the reference from `first_day`, with `spread_pct` added."""

    reference: str
    first_day: date
    spread_pct: Decimal = Decimal(0)


class ObservedRate(NamedTuple):
    """The name of the rate that counts on a day, and the percentage points that are added to it."""

    reference: str
    added_pct: Decimal


@dataclass(frozen=True, slots=True)
class FixingTerms:
    """How a floater's or ratchet's coupon is set: `(reference + spread) * factor`, then the cap.

    The reference is the mean over `observation_days` bank days, the last of which lies
    `observation_lag` bank days before the reset. Resets are on the first of each `reset_months`.
    """

    reference: str
    spread_pct: Decimal = Decimal(0)
    factor: Fraction = Fraction(1)
    cap_pct: Decimal | None = None
    floor_pct: Decimal | None = None
    locks_at_cap: bool = False
    reset_months: tuple[int, ...] = (4, 10)
    observation_days: int = 5
    observation_lag: int = 4
    reference_decimals: int = 2
    coupon_decimals: int = 4
    successor: Successor | None = None

    def observed_on(self, day: date) -> ObservedRate:
        """Return the rate that counts on `day`: the reference or, from its first day, the successor."""
        if self.successor and day >= self.successor.first_day:
            return ObservedRate(self.successor.reference, self.successor.spread_pct)
        return ObservedRate(self.reference, Decimal(0))

    def references(self, days: Iterable[date] = (date.min, date.max)) -> list[str]:
        """Return the names of the rates that count on these days, or on any."""
        return list(dict.fromkeys(self.observed_on(day).reference for day in days))


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """One series. For a floater or ratchet `coupon_pct` is the first coupon, set by the issuer."""

    isin: str
    coupon_pct: Decimal
    maturity: date | None
    name: str = ""
    issuer: str = ""
    currency: str = "DKK"
    kind: Kind = Kind.FIXED
    amortisation: Amortisation = Amortisation.ANNUITY
    callable: bool = False
    call_price: Decimal = PAR
    notice_months: int = NOTICE_MONTHS
    terms_per_year: int = 4
    loan_years: Decimal | None = None
    interest_only_years: Decimal = Decimal(0)
    opens: date | None = None
    closes: date | None = None
    stated_average_maturity: date | None = None
    interest_from: date | None = None
    first_term: date | None = None
    fixing: FixingTerms | None = None
    month_end: bool = False  # every term date is the last day of its month
    # The register's names for the terms that were inferred from a price list, and that nobody has stated.
    inferred: tuple[str, ...] = ()

    @property
    def floats(self) -> bool:
        return self.kind in (Kind.FLOATER, Kind.RATCHET)

    @property
    def interest_start(self) -> date | None:
        """Return the day from which interest runs. Off a term date it makes an odd first period."""
        return self.interest_from or self.opens

    @property
    def payment_calendar(self) -> Calendar:
        return TARGET if self.isin.startswith("LU") else DANISH

    @property
    def average_maturity(self) -> date | None:
        """Return the stated average maturity, or else the middle of the opening period plus the loan term.

        Where those are unknown, it is the maturity.
        """
        if self.stated_average_maturity:
            return self.stated_average_maturity
        if self.amortisation == Amortisation.PERPETUAL:
            return None
        if not (self.opens and self.closes and self.loan_years and self.maturity):
            return self.maturity
        middle = self.opens + timedelta(days=(self.closes - self.opens).days // 2)
        return min(middle + relativedelta(months=round(self.loan_years * 12)), self.maturity)
