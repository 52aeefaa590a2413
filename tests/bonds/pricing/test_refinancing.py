from dataclasses import replace
from datetime import date

import pytest

from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.outlook import outlook
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.refinancing import Loan, Offer, break_even_coupon, refinance
from tests.bonds.pricing.market import MODEL, TODAY, annuity

LOAN = Loan(bond_debt=1_000_000, coupon=0.06, terms=120)
OFFER = Offer(coupon=0.04, tax_rate=0.33, fixed_cost=10_525, proportional_cost=0.0025)


def test_the_costs_are_nykredits_without_the_interest_difference():
    assert refinance(LOAN, OFFER).new_bond_debt == pytest.approx(1_000_000 + 22_525 - 9_500)


def test_a_one_year_loan_by_hand():
    loan = Loan(bond_debt=100_000, coupon=0.10, terms=1, terms_per_year=1)
    result = refinance(
        loan, Offer(coupon=0.04, price=98, tax_rate=0.25, fixed_cost=900, proportional_cost=0.02)
    )
    assert (result.new_bond_debt, result.price_loss) == pytest.approx((105_000, 2_100))
    [year] = result.years
    assert (year.old_after_tax, year.new_after_tax) == pytest.approx((107_500, 108_150))
    assert result.gain == pytest.approx(1 - 108_150 / 107_500)


def test_payments_are_level_after_the_interest_only_years():
    years = refinance(replace(LOAN, interest_only_terms=40), OFFER).years
    assert years[9].old_before_tax == pytest.approx(60_000)
    assert years[10].old_before_tax == pytest.approx(60_000 / (1 - 1.015**-80))
    assert (years[9].old_debt, years[-1].old_debt) == pytest.approx((1_000_000, 0))


def test_a_cash_loan_gains_less():
    assert refinance(replace(LOAN, cash_rate=0.066), OFFER).gain < refinance(LOAN, OFFER).gain - 0.005


def test_without_costs_the_old_coupon_breaks_even():
    assert break_even_coupon(LOAN, replace(OFFER, fixed_cost=0, proportional_cost=0)) == pytest.approx(0.06)


@pytest.mark.parametrize("cash_rate", [None, 0.068])
def test_the_borrowers_gain_is_the_pricers(cash_rate):
    bond = annuity(6, date(2030, 1, 1), groups=(BorrowerGroup(1, 800_000, cash_rate),))
    ahead = outlook(bond, TODAY, ILLUSTRATIVE, MODEL.curve)
    [group] = ahead.groups
    loan = Loan(bond_debt=group.loan_size, coupon=0.06, terms=80, cash_rate=cash_rate)
    assert refinance(loan, replace(OFFER, coupon=ahead.refinancing_rate)).gain == pytest.approx(group.gain)
