"""The price of a bond whose borrowers all call as soon as it is to their advantage.

That is the lower bound on a callable's price, and the swap that can be cancelled in an asset swap.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.terms import MONEY_MARKET_FACTOR, NOTICE_MONTHS
from bonds.pricing import kernels
from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import years_between
from bonds.pricing.grid import Grid, Resolution
from bonds.pricing.sweep import notice_dates
from bonds.pricing.vasicek import RateModel

# A sharp boundary between calling and waiting needs more states than a spread of borrowers does.
OPTIMAL_RESOLUTION = Resolution(states=113, steps_per_year=8, deviations=4.5)
_PRICE_TOLERANCE, _MOST_ROUNDS = 1e-3, 30


def optimally_called_price(
    model: RateModel,
    today: date,
    flow: CashFlow,
    *,
    call_price: float = 100.0,
    notice_months: int = NOTICE_MONTHS,
    resolution: Resolution = OPTIMAL_RESOLUTION,
) -> float:
    """Return the clean price, with no costs and no spread, by backward recursion over the notice dates."""
    notices = floats([years_between(today, day) for day in notice_dates(flow.dates, notice_months)])
    grid = Grid(model, np.maximum(notices, 0.0), resolution)
    terms = floats([years_between(today, day) for day in flow.dates])
    bonds = _CalledOptimally(grid, today, terms, [flow], floats([call_price]))
    return float(bonds.clean_prices(np.zeros(1), np.arange(1))[0])


def asset_swap_spreads(
    grid: Grid, today: date, terms: Floats, flows: Sequence[CashFlow], call_prices: Floats, prices: Floats
) -> Floats:
    """Return the spreads over the money-market rate that, taken off the coupons, give these clean prices.

    The bonds' term dates are the first of `terms`, in years, and `grid` has their notice dates.
    NaN stands where there is no such spread.
    """
    bonds = _CalledOptimally(grid, today, terms, flows, call_prices)
    spreads, rows = np.full(len(flows), np.nan), np.arange(len(flows))
    # The price is concave in the spread and below the price with no call. So secants that start from
    # the spread with no call close in from above, and never overshoot onto the flat part near par.
    tried, slopes = (bonds.uncalled_prices - prices) / bonds.annuities, -bonds.annuities
    misses = bonds.clean_prices(tried, rows) - prices
    for _ in range(_MOST_ROUNDS):
        steps, done = -misses / slopes, np.abs(misses) < _PRICE_TOLERANCE
        tried = tried + steps
        spreads[rows[done]] = tried[done]
        rows, tried, steps, before = rows[~done], tried[~done], steps[~done], misses[~done]
        if not len(rows):
            break
        misses = bonds.clean_prices(tried, rows) - prices[rows]
        slopes = np.minimum((misses - before) / steps, -1e-6)
    return spreads


class _CalledOptimally:
    """Bonds that share their term dates and drawings. Amounts are by date and bond."""

    def __init__(
        self, grid: Grid, today: date, terms: Floats, flows: Sequence[CashFlow], call_prices: Floats
    ) -> None:
        self._grid, self._drawn_terms = grid, flows[0].drawn_terms
        self._discounts = grid.zero_bonds_at_each_time(terms)
        shape = max(len(flow.years) for flow in flows), len(flows)
        self._payments, repayments = np.zeros((2, *shape))
        for column, flow in enumerate(flows):
            self._payments[: len(flow.years), column] = flow.payment
            repayments[: len(flow.years), column] = flow.repayment
        debts = repayments[::-1].cumsum(axis=0)[::-1]
        self._redemptions = (debts - repayments) * call_prices / 100
        # What a spread of 1 takes from each payment, and from the accrued interest.
        term, to_first = 1 / flows[0].schedule.terms_per_year, floats([flow.years[0] for flow in flows])
        self._swapped = debts * term * float(MONEY_MARKET_FACTOR)
        self._swapped[0] *= np.maximum(to_first / term, 1)
        self._accrued = floats([flow.accrued for flow in flows])
        self._swapped_accrued = 100 * np.maximum(term - to_first, 0) * float(MONEY_MARKET_FACTOR)
        curve = grid.model.curve
        self._settlements = curve.discount([years_between(today, flow.settlement) for flow in flows])
        present = curve.discount(terms[: shape[0]])
        self.uncalled_prices = present @ self._payments / self._settlements - self._accrued
        self.annuities = present @ self._swapped / self._settlements - self._swapped_accrued

    def clean_prices(self, spreads: Floats, rows: NDArray[np.intp]) -> Floats:
        """Return the clean prices of the bonds in `rows`, each with its spread deducted from its coupon."""
        payments = self._payments[:, rows] - spreads * self._swapped[:, rows]
        redemptions = np.ascontiguousarray(self._redemptions[:, rows])
        values = payments[-1, :, None] * self._discounts[len(payments) - 1]
        for index in reversed(range(len(payments) - 1)):
            values = self._grid.roll_back(index, values)
            can_call = index >= self._drawn_terms
            kernels.exercise.call_and_pay(
                values, can_call, redemptions[index], payments[index].copy(), self._discounts[index]
            )
        accrued = self._accrued[rows] - spreads * self._swapped_accrued[rows]
        return floats(self._grid.present_value(0, values) / self._settlements[rows] - accrued)
