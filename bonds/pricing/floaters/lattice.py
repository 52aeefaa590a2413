"""A floater on the shared grid, with the coupon as a second state.

Values are per unit of the debt then outstanding. All payments are in proportion to that debt, so
the path that led to it, through recomputed annuities and calls, needs no state of its own.
"""

import numpy as np

from bonds.pricing.arrays import Floats
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.floaters.contract import Call, Fixing, Payment
from bonds.pricing.floaters.coupons import CouponState, share_above_zero
from bonds.pricing.floaters.layout import Layout
from bonds.pricing.grid import positive_part

CALLING_SHARE = 0.25


class Lattice:
    """Values one contract on one curve and volatility, at any spread."""

    def __init__(
        self, layout: Layout, curve: ZeroCurve, coupon_nodes: int, calling_share: float, *, locks: bool = True
    ) -> None:
        """Set up the lattice. If `locks` is false, a lock in the terms is left out."""
        self.contract = contract = layout.contract
        self.grid, self.calling_share = layout.grid.with_curve(curve), calling_share
        self._call_price = float(contract.terms.call_price) / 100
        self._times, self._discounts = layout.times, layout.discounts(curve)
        formulas = layout.formulas(curve)
        self._state = CouponState(contract, formulas, layout.smoothing(formulas), coupon_nodes, locks=locks)
        self._coupons = np.r_[self._state.coupons, contract.known_coupons]
        self._repayments = contract.repayment_shares(self._coupons)

    def dirty_value(self, spread: float, calls: dict[Call, Floats] | None = None) -> float:
        """Return the value per 100 on the settlement date, at a spread given as a fraction.

        If `calls` is given, it is filled with the share of borrowers who call, by coupon and state.
        """
        contract, grid = self.contract, self.grid
        values, now = np.zeros((1, len(grid.nodes))), self._times[-1]
        fixings = len(contract.fixings)
        for time, event in zip(reversed(self._times), reversed(contract.events), strict=True):
            if time < now:
                values, now = grid.roll_back(time, values), time
                values *= np.exp(-spread * (grid.years[time + 1] - grid.years[time]))
            if isinstance(event, Fixing):
                fixings -= 1
                values = self._state.before_fixing(fixings, values)
            elif isinstance(event, Call):
                gains = values - self._call_price
                if calls is not None:
                    calls[event] = self.calling_share * share_above_zero(gains).clip(0, 1)
                if gains.max() > 0:
                    values = values - self.calling_share * positive_part(gains)
            else:
                interest, repaid = self._payment(event)
                paid = interest + repaid
                if event in self._discounts:
                    wait = contract.term_years[event.term] - event.years
                    paid = paid * (self._discounts[event] * np.exp(-spread * wait))
                values = paid + (1 - repaid) * values
        wait = grid.years[0] - contract.settlement_years
        to_settlement = np.exp(-spread * wait) / grid.model.curve.discount(contract.settlement_years)
        return float(100 * grid.present_value(0, values[0]) * to_settlement)

    def expected_payments(self, spread: float) -> Floats:
        """Return the risk-neutral expected payments per 100, by term.

        The rows are interest, scheduled repayment and prepayment.
        """
        calls: dict[Call, Floats] = {}
        self.dirty_value(spread, calls)
        first, transitions = self.grid.probabilities()
        debts, now, fixings = 100 * first[None], 0, 0
        expected = np.zeros((3, len(self.contract.term_years)))
        for time, event in zip(self._times, self.contract.events, strict=True):
            if time > now:
                debts, now = debts @ transitions[now], time
            if isinstance(event, Fixing):
                debts, fixings = self._state.after_fixing(fixings, debts), fixings + 1
            elif isinstance(event, Call):
                called = debts * calls[event]
                # Interpolation weights can be negative, and leave a trace where nobody calls.
                if called.sum() > 0:
                    expected[2, event.term], debts = called.sum(), debts - called
            else:
                interest, repaid = self._payment(event)
                expected[:2, event.term] += (debts * interest).sum(), (debts * repaid).sum()
                debts = debts * (1 - repaid)
        return expected

    def _payment(self, payment: Payment) -> tuple[Floats, Floats]:
        """Return interest and repayment as columns, with a row for each coupon that is possible then."""
        nodes = len(self._state.coupons)
        rows = slice(nodes)
        if payment.known_coupon is not None:
            row = nodes + self.contract.known_coupons.index(payment.known_coupon)
            rows = slice(row, row + 1)
        interest = self._coupons[rows, None] * payment.accrual_years
        repaid = self._repayments[payment.term, rows, None]
        return interest, repaid if payment.repays else np.zeros_like(repaid)
