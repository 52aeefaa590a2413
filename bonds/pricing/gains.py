"""The gain from refinancing, for many bonds, groups, dates and rates at once.

Arrays are laid out (date, group, rate, bond), with length 1 on the axes that they do not vary
along. Bonds come last because loops are quickest along a long last axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.terms import NOTICE_MONTHS
from bonds.pricing import kernels
from bonds.pricing.arrays import Floats, Reals, floats
from bonds.pricing.grid import positive_part
from bonds.pricing.prepayment import BorrowerGroup, PrepaymentParameters
from core.errors import InputError
from core.messages import msg


@dataclass(frozen=True, eq=False)
class CallableBond:
    flow: CashFlow
    groups: tuple[BorrowerGroup, ...]
    call_price: float = 100.0
    notice_months: int = NOTICE_MONTHS
    below_par: bool = False
    """Whether it can be bought back under the call price, so that nobody gives notice for its next term."""
    noticed: float = 0.0
    """The share of the debt for which notice has been given for that term. No less is prepaid."""

    def __post_init__(self) -> None:
        if not self.groups or not all(group.weight > 0 and group.loan_size > 0 for group in self.groups):
            raise InputError(msg("A callable bond needs borrower groups, each with debt and a loan size."))


class LoanBook:
    """The loans behind bonds that share their term dates. Each loan is repaid as its series is."""

    def __init__(self, bonds: Sequence[CallableBond], parameters: PrepaymentParameters) -> None:
        self.parameters = parameters
        self.terms_per_year = bonds[0].flow.schedule.terms_per_year
        self.dates = max(len(bond.flow.years) for bond in bonds)
        self.interest, self.repayment = np.zeros((2, self.dates, len(bonds)))
        shape = (max(len(bond.groups) for bond in bonds), 1, len(bonds))
        self.weights, sizes, self._cash_rates = np.zeros(shape), np.ones(shape), np.zeros(shape)
        for column, bond in enumerate(bonds):
            flow = bond.flow
            self.interest[: len(flow.years), column] = flow.interest
            self.repayment[: len(flow.years), column] = flow.repayment
            for row, group in enumerate(bond.groups):
                rate = flow.coupon_pct / 100 if group.cash_rate is None else group.cash_rate
                self.weights[row, 0, column] = group.weight
                sizes[row, 0, column] = group.loan_size
                self._cash_rates[row, 0, column] = rate / self.terms_per_year
        self.weights /= self.weights.sum(axis=0)
        self.call_prices = floats([bond.call_price for bond in bonds])
        self._coupons = floats([bond.flow.coupon_pct for bond in bonds]) / 100 / self.terms_per_year

        # What is left after each date's scheduled repayment is what can be prepaid on that date.
        self.left = np.zeros_like(self.repayment)
        self.left[:-1] = self.repayment[:0:-1].cumsum(axis=0)[::-1]
        self.alive = self.left > 0
        self._per_left = 1 / np.where(self.alive, self.left, 1.0)
        self.years_left = (self.alive[::-1].cumsum(axis=0)[::-1] / self.terms_per_year)[:, None, None]
        self.loan_sizes = sizes * np.where(self.alive, self.left / 100, 1.0)[:, None, None]
        limits = parameters.size_share(self.loan_sizes[:, :, 0]) * self.alive[:, None]
        # The next term is the first whose drawing is still to come.
        self.next_term = bonds[0].flow.drawn_terms
        limits[: self.next_term] = 0
        below_par = np.array([bond.below_par for bond in bonds], bool)
        limits[self.next_term : self.next_term + 1, :, below_par] = 0
        self.limits = limits.astype(np.float32)
        """The most that can prepay, by date, group and bond."""
        # Nothing can be prepaid on a bond's last term, so notices count only if another term follows.
        self.noticed = floats([b.noticed if len(b.flow.years) > self.next_term + 1 else 0.0 for b in bonds])
        self._outlay = (
            self.call_prices / 100 + parameters.proportional_cost + parameters.fixed_cost / self.loan_sizes
        )
        self._cash_debts = self._cash_debt_ratios()

    def par_rates(self, discounts: Floats, shapes: Floats) -> Floats:
        """Return the yearly rate at which a new loan, repaid like the old one, is worth par.

        The price on date j of 1 paid on date k > j, in state m, is
        `shapes[k, j, m] * discounts[k] / discounts[j]`; `shapes` is zero for k ≤ j.
        """
        count = self.dates
        weights = shapes[:count, :count].reshape(count, -1).T
        discounts = discounts[:count, None]

        def value(amounts: Floats) -> Floats:
            return (weights @ (amounts * discounts)).reshape(count, -1, amounts.shape[-1])

        annuities, rates = value(self.left + self.repayment), value(self.repayment)
        annuities += ~self.alive[:, None]  # Adds 1 where the loan is repaid, to avoid dividing by 0.
        np.subtract((self.left * discounts)[:, None], rates, out=rates)
        rates /= annuities
        rates *= self.terms_per_year
        return rates[:, None]

    def gains(self, refinancing_rates: Floats) -> Floats:
        """Return the share by which refinancing lowers the present value of the payments after tax.

        Payments are discounted at the new loan's rate after tax, so the new loan is worth what it
        raises: the old debt at the call price, and the costs.
        """
        gains = np.empty((self.dates, len(self.weights), *refinancing_rates.shape[2:]))
        self.write_gains(refinancing_rates, gains)
        return gains

    def write_gains(self, refinancing_rates: Floats, result: Reals) -> None:
        """Write what `gains` returns into `result`, which may have room for more groups after them."""
        tax = self.parameters.tax_rate
        rates = refinancing_rates[:, 0] * ((1 - tax) / self.terms_per_year)
        kernels.loans.keep_apart(rates, self._cash_rates[:, 0])
        debts = np.zeros_like(rates)
        kernels.loans.discounted_debts(np.pad(self.left, ((0, 3), (0, 0))), 1 / (1 + rates), debts)
        debts *= self._per_left[:, None]
        cash_rates, cash_debts = self._cash_rates[:, 0], self._cash_debts[:, :, 0]
        outlays = self._outlay[:, :, 0]
        kernels.loans.gains(rates, debts, self._coupons, cash_rates, cash_debts, outlays, float(tax), result)

    def with_notices(self, rates: Reals) -> Floats:
        """Raise the next term's prepayment rates, by group, state and bond, to cover the notices given."""
        total = (self.weights * rates).sum(axis=0)
        lack = np.where(self.noticed > 0, positive_part(self.noticed - total, axis=0), 0.0)
        return floats(rates + (1 - rates) * lack / (1 - total))

    def _cash_debt_ratios(self) -> Floats:
        """Return the cash debt per 1 of bond debt: the remaining payments, discounted at the cash rate."""
        debts = np.zeros((self.dates, *self._cash_rates.shape))
        payments = self.repayment[1:] + self._coupons * self.left[:-1]
        factors = 1 / (1 + self._cash_rates)
        for index in reversed(range(self.dates - 1)):
            debts[index] = (debts[index + 1] + payments[index]) * factors
        return np.where(self.alive[:, None, None], debts * self._per_left[:, None, None], 1.0)
