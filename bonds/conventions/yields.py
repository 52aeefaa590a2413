"""Yield, duration and convexity, for many cash flows at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.repayments import Floats

_MAX_STEPS = 60
_TOLERANCE = 1e-12


@dataclass(frozen=True, slots=True)
class YieldFigures:
    """The yields of several cash flows, compounded yearly, with their durations and convexities.

    Each array has one element for each flow, and NaN where no yield gives the price.

    Yields are compounded yearly.
    """

    yield_pct: Floats
    duration_years: Floats  # Macaulay
    modified_duration: Floats
    convexity: Floats  # second derivative by the yield, relative to the dirty price


def yield_figures(flows: Sequence[CashFlow], clean_prices: ArrayLike) -> YieldFigures:
    """Return the yields that discount each flow to its price plus accrued interest."""
    if not flows:
        return YieldFigures(*np.empty((4, 0)))
    payments = _Payments(flows)
    with np.errstate(all="ignore"):
        rates = payments.solve(np.asarray(clean_prices, dtype=float) + payments.accrued)
        value, timed, squared = payments.moments(rates)
        duration, growth = timed / value, np.exp(rates)
        convexity = (squared / value + duration) / growth**2
        return YieldFigures(np.expm1(rates) * 100, duration, duration / growth, convexity)


def clean_prices_from_yields(flows: Sequence[CashFlow], yields_pct: ArrayLike) -> Floats:
    if not flows:
        return np.empty(0)
    payments = _Payments(flows)
    with np.errstate(all="ignore"):
        dirty, _timed, _squared = payments.moments(np.log1p(np.asarray(yields_pct, dtype=float) / 100))
        return dirty - payments.accrued


class _Payments:
    """The payments of many flows in one long array.

    Rates here are continuously compounded, which keeps yields above -100 %.
    """

    def __init__(self, flows: Sequence[CashFlow]) -> None:
        self.lengths = np.array([len(flow.years) for flow in flows])
        self.starts = self.lengths.cumsum() - self.lengths
        self.accrued = np.array([flow.accrued for flow in flows])
        self.years = np.concatenate([flow.years for flow in flows])
        self.amounts = np.concatenate([flow.interest for flow in flows])
        self.amounts += np.concatenate([0 * f.repayment if f.perpetual else f.repayment for f in flows])
        self.perpetuals = [(row, flow) for row, flow in enumerate(flows) if flow.perpetual]

    def moments(self, rates: Floats) -> list[Floats]:
        """Return three sums for each flow: the present values, and those weighted by years and by years²."""
        values = np.repeat(-rates, self.lengths)
        values *= self.years
        np.exp(values, out=values)
        sums = []
        for factor in (self.amounts, self.years, self.years):
            values *= factor
            sums.append(np.add.reduceat(values, self.starts))
        for row, flow in self.perpetuals:
            for total, tail in zip(sums, _perpetual_tail(flow, rates[row]), strict=True):
                total[row] += tail
        return sums

    def solve(self, dirty: Floats) -> Floats:
        # The logarithm of the value is convex and almost straight in the rate, so Newton's method
        # on it needs a handful of steps and no bracket.
        rates = np.zeros(len(dirty))
        for row, flow in self.perpetuals:
            # Well below the root: from there no step can cross zero, where the tail diverges.
            rates[row] = np.log1p(flow.coupon_pct / dirty[row]) / 4
        for _ in range(_MAX_STEPS):
            value, timed, _squared = self.moments(rates)
            step = np.log(value / dirty) * value / timed
            rates += step
            if not (np.abs(step) > _TOLERANCE).any():
                break
        return np.where(np.abs(step) <= _TOLERANCE, rates, np.nan)


def _perpetual_tail(flow: CashFlow, rate: float) -> tuple[float, float, float]:
    """Return the moments of the coupons beyond the flow's horizon, summed as a geometric series."""
    if not rate > 0:
        return np.nan, np.nan, np.nan
    term = 1 / flow.schedule.terms_per_year
    ratio = np.exp(-rate * term)
    value = flow.interest[-1] * np.exp(-rate * flow.years[-1]) * ratio / (1 - ratio)
    mean = flow.years[-1] + term / (1 - ratio)
    variance = term**2 * ratio / (1 - ratio) ** 2
    return value, value * mean, value * (variance + mean**2)
