"""Discount curves, from zero rates or bootstrapped from deposits and swaps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
import scipy
from dateutil.relativedelta import relativedelta
from numpy.typing import ArrayLike

from bonds.pricing.arrays import Floats, floats
from core.errors import InputError
from core.messages import msg

KEY_RATE_YEARS = (1.0, 2.0, 5.0, 10.0, 20.0, 30.0)
_ZERO_RATE_BOUNDS = (-0.5, 1.0)


def years_between(start: date, end: date) -> float:
    return (end - start).days / 365


@dataclass(frozen=True)
class ZeroCurve:
    """Continuously compounded zero rates, linear between the points and flat outside them."""

    years: tuple[float, ...]
    zero_rates: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.years or len(self.years) != len(self.zero_rates):
            raise InputError(msg("A curve needs at least one term, and one rate for each term."))
        if not np.isfinite([self.years, self.zero_rates]).all():
            raise InputError(msg("A curve's terms and rates must be numbers."))
        if self.years[0] < 0 or (np.diff(self.years) <= 0).any():
            raise InputError(msg("A curve's terms must rise, and none may be negative."))

    @classmethod
    def flat(cls, continuous_rate: float) -> "ZeroCurve":
        return cls((1.0,), (continuous_rate,))

    @classmethod
    def from_yearly_rates(cls, years: Iterable[float], rates: Iterable[float]) -> "ZeroCurve":
        points = sorted(zip(years, rates, strict=True))
        return cls(
            tuple(float(term) for term, _ in points),
            tuple(float(np.log1p(rate)) for _, rate in points),
        )

    def zero_rate(self, years: ArrayLike) -> Floats:
        return floats(np.interp(floats(years), self.years, self.zero_rates))

    def yearly_rate(self, years: ArrayLike) -> Floats:
        return np.expm1(self.zero_rate(years))

    def discount(self, years: ArrayLike) -> Floats:
        return np.exp(-self.zero_rate(years) * floats(years))

    def shifted(self, shift: float) -> "ZeroCurve":
        return ZeroCurve(self.years, tuple(rate + shift for rate in self.zero_rates))

    def key_rate_shifted(
        self, key_years: float, shift: float, keys: Sequence[float] = KEY_RATE_YEARS
    ) -> "ZeroCurve":
        """Shift one key rate, fading to its neighbours. All keys add up to a parallel shift."""
        years = np.union1d(self.years, keys)
        bump = np.interp(years, keys, [shift if key == key_years else 0.0 for key in keys])
        return ZeroCurve(tuple(years.tolist()), tuple((self.zero_rate(years) + bump).tolist()))


@dataclass(frozen=True)
class RateQuote:
    """A deposit (simple interest, actual/360) or a par swap (yearly fixed leg, 30/360)."""

    instrument: Literal["deposit", "swap"]
    months: int
    rate: float

    def fixed_leg(self, today: date) -> tuple[Floats, Floats]:
        """Return the payment times in years and their accrual fractions. A broken period comes first."""
        deposit = self.instrument == "deposit"
        months = [self.months] if deposit else list(range(self.months, 0, -12))[::-1]
        years = floats([years_between(today, today + relativedelta(months=m)) for m in months])
        return years, years * 365 / 360 if deposit else floats(np.diff([0, *months]) / 12)

    def par_rate(self, curve: ZeroCurve, today: date) -> float:
        years, accruals = self.fixed_leg(today)
        discounts = curve.discount(years)
        return float((1 - discounts[-1]) / (accruals @ discounts))


def bootstrap(today: date, quotes: Iterable[RateQuote]) -> ZeroCurve:
    """Return the curve on which every quote is at par. One curve both discounts and projects."""
    years: list[float] = []
    rates: list[float] = []
    for quote in sorted(quotes, key=lambda quote: quote.months):
        payment_years, _ = quote.fixed_leg(today)
        maturity = float(payment_years[-1])
        if maturity in years:
            raise InputError(msg("There is more than one quote for {months} months.", months=quote.months))
        years.append(maturity)
        rates.append(_next_zero_rate(today, quote, tuple(years), tuple(rates)))
    return ZeroCurve(tuple(years), tuple(rates))


def _next_zero_rate(
    today: date, quote: RateQuote, years: tuple[float, ...], known: tuple[float, ...]
) -> float:
    def miss(rate: float) -> float:
        return quote.par_rate(ZeroCurve(years, (*known, rate)), today) - quote.rate

    low, high = _ZERO_RATE_BOUNDS
    if not miss(low) < 0 < miss(high):
        raise InputError(
            msg(
                "No curve fits both the quote for {months} months and the shorter ones.",
                months=quote.months,
            )
        )
    return float(scipy.optimize.brentq(miss, low, high, xtol=1e-14))
