"""Prices, spreads and risk figures of fixed-rate bonds, both callable and non-callable."""

import copy
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from bonds.conventions.cashflows import CashFlow
from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import ZeroCurve, years_between
from bonds.pricing.gains import CallableBond, LoanBook
from bonds.pricing.grid import Resolution
from bonds.pricing.optimal import asset_swap_spreads
from bonds.pricing.prepayment import PrepaymentParameters
from bonds.pricing.risk import RiskFigures, Valuer, Values, risk_figures, solve_spreads
from bonds.pricing.sweep import Decisions, Sweep
from bonds.pricing.vasicek import RateModel, Volatility

# Bonds are swept this many at a time, which keeps the arrays in the processor's cache.
BLOCK = 64
_LIKE_LENGTH = 12  # terms
_ALL_GONE = 1e-9  # a share of the loans under which only rounding is left
CALLABLE_RESOLUTION = Resolution(states=57, steps_per_year=4, deviations=4.5)


@dataclass(frozen=True, eq=False)
class ExpectedFlow:
    """Risk-neutral expectations for each term date, per 100 outstanding today."""

    dates: tuple[date, ...]
    interest: Floats
    scheduled: Floats
    prepaid: Floats
    prepayment_rates: Floats
    """The share that is prepaid of what is left after the scheduled repayment."""
    years: Floats

    @property
    def average_life_years(self) -> float:
        return float(self.years @ (self.scheduled + self.prepaid)) / 100

    def payments_by_year(self, call_price: float) -> list[tuple[int, float]]:
        years, year_of = np.unique([day.year for day in self.dates], return_inverse=True)
        totals = np.bincount(year_of, self.interest + self.scheduled + self.prepaid * call_price / 100)
        return list(zip(years.tolist(), totals.round(6).tolist(), strict=True))


def scheduled_flow(flow: CashFlow) -> ExpectedFlow:
    nothing = np.zeros_like(flow.years)
    return ExpectedFlow(flow.dates, flow.interest, flow.repayment, nothing, nothing, flow.years)


def still_model(curve: ZeroCurve) -> RateModel:
    """Return a model without volatility, for bonds with no option, whose value depends only on the curve."""
    return RateModel(curve, Volatility.constant(0.0, 0.0))


def scheduled_valuer(today: date, flows: Sequence[CashFlow]) -> Valuer:
    """Return a valuer that discounts the scheduled payments, for bonds that are never prepaid."""
    years, payments = np.zeros((2, max(len(flow.years) for flow in flows), len(flows)))
    for column, flow in enumerate(flows):
        years[: len(flow.years), column] = _years_to(today, flow.dates)
        payments[: len(flow.years), column] = flow.payment
    settlements = floats([years_between(today, flow.settlement) for flow in flows])
    return lambda model: _discounted(model.curve, settlements, years, payments)


def noncallable_figures(
    curve: ZeroCurve, today: date, flows: Sequence[CashFlow], clean_prices: ArrayLike
) -> list[RiskFigures]:
    """Return the risk figures of bonds without an option.

    Their OAS is the plain spread over the curve, and their vega is zero.
    """
    model = still_model(curve)
    return risk_figures(model, scheduled_valuer(today, flows), clean_prices, [f.accrued for f in flows])


class CallablePricer:
    """Prices callable bonds on one day. Use one pricer for many bonds, because they share its grids."""

    def __init__(
        self,
        model: RateModel,
        today: date,
        parameters: PrepaymentParameters,
        resolution: Resolution = CALLABLE_RESOLUTION,
    ) -> None:
        self.model, self.today, self.parameters, self.resolution = model, today, parameters, resolution
        self._sweep = lru_cache(maxsize=4)(self._new_sweep)

    def figures(
        self, bonds: Sequence[CallableBond], clean_prices: ArrayLike, *, full: bool = True
    ) -> list[RiskFigures]:
        """Return each bond's risk figures. Give NaN as the price of a bond that has no market price."""
        prices = floats(clean_prices)
        results: dict[int, RiskFigures] = {}
        for rows, decisions in self._blocks(bonds):
            block = [bonds[row] for row in rows]
            accrued = [bond.flow.accrued for bond in block]
            found = risk_figures(self.model, self._valuer(block, decisions), prices[rows], accrued, full=full)
            results.update(zip(rows, found, strict=True))
        return [results[row] for row in range(len(bonds))]

    def with_parameters(self, parameters: PrepaymentParameters) -> "CallablePricer":
        """Return a pricer with other prepayment parameters that reuses this one's grids."""
        other = copy.copy(self)
        other.parameters = parameters
        return other

    def spreads(self, bonds: Sequence[CallableBond], clean_prices: ArrayLike) -> Floats:
        """Return each bond's OAS as a fraction, or NaN where no spread gives the price."""
        dirty, spreads = floats(clean_prices) + [bond.flow.accrued for bond in bonds], np.empty(len(bonds))
        for rows, decisions in self._blocks(bonds):
            values = self._valuer([bonds[row] for row in rows], decisions)(self.model)
            spreads[rows] = solve_spreads(values, dirty[rows])
        return spreads

    def asset_swap_spreads_bp(
        self, bonds: Sequence[CallableBond], clean_prices: ArrayLike
    ) -> list[float | None]:
        """Return each bond's spread over the 3-month money-market rate, or None if it is not below par."""
        prices, spreads = floats(clean_prices), np.full(len(bonds), np.nan)
        for rows, decisions in self._blocks(bonds):
            if rows := [row for row in rows if prices[row] < 100]:
                grid = self._sweep(self.model.volatility, decisions).grid
                flows, calls = [bonds[r].flow for r in rows], floats([bonds[r].call_price for r in rows])
                terms = decisions.payment_years
                spreads[rows] = asset_swap_spreads(grid, self.today, terms, flows, calls, prices[rows])
        return [spread * 1e4 if isfinite(spread) else None for spread in spreads.tolist()]

    def valuer(self, bond: CallableBond) -> Valuer:
        return self._valuer([bond], Decisions.of(bond, self.today))

    def valuers(self, bonds: Sequence[CallableBond]) -> Iterator[tuple[list[int], Valuer]]:
        """Yield each block of bonds that are valued together: their indices in `bonds`, and their valuer."""
        for rows, decisions in self._blocks(bonds):
            yield rows, self._valuer([bonds[row] for row in rows], decisions)

    def clean_price(self, bond: CallableBond, oas_bp: float = 0.0) -> float:
        return float(self.valuer(bond)(self.model)(floats([oas_bp / 1e4]))[0]) - bond.flow.accrued

    def expected_flows(self, bonds: Sequence[CallableBond]) -> list[ExpectedFlow]:
        results = {}
        for rows, decisions in self._blocks(bonds):
            book = LoanBook([bonds[row] for row in rows], self.parameters)
            sweep = self._sweep(self.model.volatility, decisions)
            paying, prepaying = sweep.probabilities(book, sweep.scores(book, self.model.curve))
            for column, row in enumerate(rows):
                flow = bonds[row].flow
                own = np.s_[: len(flow.years), column]
                results[row] = ExpectedFlow(
                    dates=flow.dates,
                    interest=paying[own] * flow.interest,
                    scheduled=paying[own] * flow.repayment,
                    prepaid=prepaying[own] * book.left[own],
                    prepayment_rates=prepaying[own] / np.maximum(paying[own], _ALL_GONE),
                    years=flow.years,
                )
        return [results[row] for row in range(len(bonds))]

    def _new_sweep(self, volatility: Volatility, decisions: Decisions) -> Sweep:
        return Sweep(RateModel(self.model.curve, volatility), decisions, self.resolution)

    def _blocks(self, bonds: Sequence[CallableBond]) -> Iterator[tuple[list[int], Decisions]]:
        """Yield the indices of bonds that can be valued together, and the decision dates that they share.

        Such bonds have the same term dates, though some end sooner. Those of similar length and coupon go
        into the same block.
        """
        families = defaultdict(list)
        for row, bond in enumerate(bonds):
            flow, schedule = bond.flow, bond.flow.schedule
            calendar = (flow.dates[0], schedule.term_day, schedule.terms_per_year)
            families[calendar, flow.drawn_terms, bond.notice_months].append(row)
        for rows in families.values():
            decisions = Decisions.of(
                max((bonds[row] for row in rows), key=lambda b: len(b.flow.years)), self.today
            )
            rows.sort(
                key=lambda row: (len(bonds[row].flow.years) // _LIKE_LENGTH, bonds[row].flow.coupon_pct)
            )
            for first in range(0, len(rows), BLOCK):
                yield rows[first : first + BLOCK], decisions

    def _valuer(self, bonds: Sequence[CallableBond], decisions: Decisions) -> Valuer:
        book = LoanBook(bonds, self.parameters)
        settlements = floats([years_between(self.today, bond.flow.settlement) for bond in bonds])
        today_scores = self._sweep(self.model.volatility, decisions).scores(book, self.model.curve)
        settled = 1 - decisions.open_shares[decisions.open_shares < 1][: book.dates, None, None, None]

        def valuer(model: RateModel) -> Values:
            sweep, scores = self._sweep(model.volatility, decisions), today_scores
            if model != self.model:
                scores = sweep.scores(book, model.curve)
                scores[: len(settled)] += settled * (today_scores[: len(settled)] - scores[: len(settled)])
            paying, prepaying = sweep.shares(book, scores)
            payments = paying * (book.interest + book.repayment)
            payments += prepaying * book.left * (book.call_prices / 100)
            return _discounted(
                model.curve, settlements, decisions.payment_years[: book.dates, None], payments
            )

        return valuer


def _discounted(curve: ZeroCurve, settlements: Floats, years: Floats, payments: Floats) -> Values:
    present = payments * curve.discount(years) / curve.discount(settlements)
    waits = settlements - years
    return lambda spreads: floats((present * np.exp(waits * spreads)).sum(axis=0))


@lru_cache(maxsize=1024)
def _years_to(today: date, days: tuple[date, ...]) -> Floats:
    return floats([years_between(today, day) for day in days])
