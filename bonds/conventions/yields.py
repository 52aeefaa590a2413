"""Yield, duration and convexity, for many cash flows at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.repayments import Floats

# Flows of like length are solved together, in blocks that stay in the processor's cache.
_BLOCK = 256
_MAX_STEPS = 60
_TOLERANCE = 1e-12


@dataclass(frozen=True, slots=True)
class YieldFigures:
    """One element a flow; NaN where no yield gives the price. Yields compound yearly."""

    yield_pct: Floats
    duration_years: Floats  # Macaulay
    modified_duration: Floats
    convexity: Floats  # second derivative by the yield, relative to the dirty price


def yield_figures(flows: Sequence[CashFlow], clean_prices: ArrayLike) -> YieldFigures:
    """The yields that discount each flow to its price plus accrued interest."""
    dirty = np.asarray(clean_prices, dtype=float) + [flow.accrued for flow in flows]
    rates, first, second = np.full((3, len(flows)), np.nan)
    with np.errstate(all="ignore"):
        for rows in _blocks(flows):
            block = _Block([flows[row] for row in rows])
            rates[rows] = block.solve(dirty[rows])
            value, timed, squared = block.moments(rates[rows])
            first[rows], second[rows] = timed / value, squared / value
        growth = np.exp(rates)
        return YieldFigures(np.expm1(rates) * 100, first, first / growth, (second + first) / growth**2)


def clean_prices_from_yields(flows: Sequence[CashFlow], yields_pct: ArrayLike) -> Floats:
    rates = np.log1p(np.asarray(yields_pct, dtype=float) / 100)
    dirty = np.empty(len(flows))
    with np.errstate(all="ignore"):
        for rows in _blocks(flows):
            dirty[rows] = _Block([flows[row] for row in rows]).moments(rates[rows])[0]
    return dirty - np.array([flow.accrued for flow in flows])


def _blocks(flows: Sequence[CashFlow]) -> list[list[int]]:
    order = sorted(range(len(flows)), key=lambda row: len(flows[row].years))
    return [order[start : start + _BLOCK] for start in range(0, len(order), _BLOCK)]


class _Block:
    """Flows padded to one matrix. Rates here are continuous, which keeps yields above -100 %."""

    def __init__(self, flows: Sequence[CashFlow]) -> None:
        width = max(len(flow.years) for flow in flows)
        self.years, self.payments = np.zeros((2, len(flows), width))
        for row, flow in enumerate(flows):
            self.years[row, : len(flow.years)] = flow.years
            self.payments[row, : len(flow.years)] = flow.interest if flow.perpetual else flow.payment
        self.perpetuals = [(row, flow) for row, flow in enumerate(flows) if flow.perpetual]

    def moments(self, rates: Floats) -> tuple[Floats, Floats, Floats]:
        """Present value, and the same weighted by time and by its square."""
        values = self.payments * np.exp(self.years * -rates[:, None])
        timed = values * self.years
        sums = values.sum(axis=1), timed.sum(axis=1), np.einsum("ij,ij->i", timed, self.years)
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
    """The moments of the coupons beyond the flow's horizon: a geometric series."""
    if not rate > 0:
        return np.nan, np.nan, np.nan
    term = 1 / flow.schedule.terms_per_year
    ratio = np.exp(-rate * term)
    value = flow.interest[-1] * np.exp(-rate * flow.years[-1]) * ratio / (1 - ratio)
    mean = flow.years[-1] + term / (1 - ratio)
    variance = term**2 * ratio / (1 - ratio) ** 2
    return value, value * mean, value * (variance + mean**2)
