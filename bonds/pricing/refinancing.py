"""The prepayment model's gain as one borrower sees it: what refinancing costs and saves."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from bonds.pricing.arrays import Floats, floats


@dataclass(frozen=True, kw_only=True)
class Loan:
    """An annuity, with any interest-only terms first."""

    bond_debt: float
    coupon: float
    terms: int
    interest_only_terms: int = 0
    terms_per_year: int = 4
    cash_rate: float | None = None
    """For a cash loan, whose payments are the bonds' but whose deductible interest is at this rate."""

    def debts(self) -> Floats:
        """Return the bond debt before each term, and 0 after the last."""
        growth = (1 + self.coupon / self.terms_per_year) ** np.arange(self.terms - self.interest_only_terms)
        repayments = np.r_[np.zeros(self.interest_only_terms), growth / growth.sum(), 0.0]
        return floats(self.bond_debt * repayments[::-1].cumsum()[::-1])

    def payments(self) -> Floats:
        debts = self.debts()
        return floats(debts[:-1] * self.coupon / self.terms_per_year - np.diff(debts))

    def payments_after_tax(self, tax_rate: float) -> Floats:
        payments = self.payments()
        rate = (self.coupon if self.cash_rate is None else self.cash_rate) / self.terms_per_year
        discounts = (1 + rate) ** -np.arange(1.0, self.terms + 1)
        debts = (payments * discounts)[::-1].cumsum()[::-1] / discounts / (1 + rate)
        return floats(payments - tax_rate * rate * debts)


@dataclass(frozen=True, kw_only=True)
class Offer:
    """The new bond loan, which has the old one's term and interest-only years."""

    coupon: float
    price: float = 100.0
    redemption_price: float = 100.0
    """Below 100 where the old bonds are bought in the market."""
    tax_rate: float
    fixed_cost: float
    proportional_cost: float


@dataclass(frozen=True)
class YearOfPayments:
    old_before_tax: float
    new_before_tax: float
    old_after_tax: float
    new_after_tax: float
    old_debt: float
    new_debt: float

    @property
    def saving(self) -> float:
        return self.old_after_tax - self.new_after_tax


@dataclass(frozen=True)
class Refinancing:
    redemption: float
    fixed_cost: float
    proportional_cost: float
    price_loss: float
    """The face value of the new bonds minus the money that they raise."""
    new_bond_debt: float
    discount_rate: float
    """The new loan's yearly rate after tax."""
    old_value: float
    new_value: float
    years: tuple[YearOfPayments, ...]

    @property
    def gain_amount(self) -> float:
        return self.old_value - self.new_value

    @property
    def gain(self) -> float:
        return self.gain_amount / self.old_value


def refinance(loan: Loan, offer: Offer) -> Refinancing:
    redemption = loan.bond_debt * offer.redemption_price / 100
    proportional = loan.bond_debt * offer.proportional_cost
    raised = redemption + offer.fixed_cost + proportional
    new = replace(loan, bond_debt=raised * 100 / offer.price, coupon=offer.coupon, cash_rate=None)
    old_net, new_net = loan.payments_after_tax(offer.tax_rate), new.payments_after_tax(offer.tax_rate)

    def value(payments: Floats, rate: float) -> float:
        return float(payments @ (1 + rate) ** -np.arange(1.0, loan.terms + 1))

    rate = scipy.optimize.brentq(lambda rate: value(new_net, rate) - raised, -0.5, 10.0, xtol=1e-15)
    starts = np.arange(0, loan.terms, loan.terms_per_year)
    ends = np.minimum(starts + loan.terms_per_year, loan.terms)
    sums = [np.add.reduceat(flow, starts) for flow in (loan.payments(), new.payments(), old_net, new_net)]
    table = np.column_stack((*sums, loan.debts()[ends], new.debts()[ends]))
    return Refinancing(
        redemption=redemption,
        fixed_cost=offer.fixed_cost,
        proportional_cost=proportional,
        price_loss=new.bond_debt - raised,
        new_bond_debt=new.bond_debt,
        discount_rate=rate * loan.terms_per_year,
        old_value=value(old_net, rate),
        new_value=raised,
        years=tuple(YearOfPayments(*row) for row in table.tolist()),
    )


def break_even_coupon(loan: Loan, offer: Offer) -> float | None:
    """Return the coupon that makes the gain zero at the offer's price. It is None outside -5 to 30 %."""

    def gain(coupon: float) -> float:
        return refinance(loan, replace(offer, coupon=coupon)).gain_amount

    low, high = -0.05, 0.30
    return float(scipy.optimize.brentq(gain, low, high)) if gain(low) > 0 > gain(high) else None
