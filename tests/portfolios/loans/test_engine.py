from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bonds.conventions.terms import Amortisation
from portfolios.loans.engine.baskets import Bullet, basket
from portfolios.loans.engine.cash_loans import cash_loan_at_price, cash_loan_at_rate
from portfolios.loans.engine.plans import Plan
from portfolios.loans.engine.redemptions import Call, by_notice, interest_difference, redemption

MILLION = D(1_000_000)


def test_a_million_on_five_per_cent_bonds_at_95():
    loan = cash_loan_at_price(MILLION, D(5), D(95), Plan(120))
    assert (loan.bond_debt, loan.payment, round(loan.cash_rate_pct, 3)) == (1_052_632, 16_983, D("5.457"))
    assert sum(term.repayment for term in loan.payments) == MILLION
    assert (loan.payments[-1].debt, loan.payments[-1].bond_debt) == (0, 0)


@pytest.mark.parametrize(
    ("plan", "payments"),
    [
        (Plan(2, 1), ["576.19", "576.19"]),  # 1000 × 0.1 / (1 − 1.1⁻²)
        (Plan(2, 1, Amortisation.SERIAL), ["600", "550"]),
        (Plan(2, 1, Amortisation.BULLET), ["100", "1100"]),
        (Plan(3, 1, interest_only_terms=1), ["100", "576.19", "576.19"]),
        (Plan(2, 1, interest_only_terms=2), ["100", "1100"]),
    ],
)
def test_the_payments_are_those_of_1000_in_ten_per_cent_bonds(plan, payments):
    loan = cash_loan_at_price(D(900), D(10), D(90), plan)
    assert [term.payment for term in loan.payments] == list(map(D, payments))


@settings(max_examples=40)
@given(
    coupon=st.decimals(-1, 12, places=1),
    price=st.decimals(50, 120, places=2),
    plan=st.builds(
        Plan,
        st.integers(4, 120),
        st.sampled_from([1, 2, 4]),
        st.sampled_from([Amortisation.ANNUITY, Amortisation.SERIAL, Amortisation.BULLET]),
        st.integers(0, 3),
    ),
)
def test_the_cash_rate_discounts_the_payments_to_the_principal_and_leads_back_to_the_price(
    coupon, price, plan
):
    loan = cash_loan_at_price(MILLION, coupon, price, plan)
    growth = 1 + float(loan.cash_rate_pct) / 100 / plan.terms_per_year
    assert sum(float(row.payment) / growth**row.term for row in loan.payments) == pytest.approx(1e6, abs=2)
    assert abs(cash_loan_at_rate(MILLION, coupon, loan.cash_rate_pct, plan).price - price) < D("0.0002")


def test_three_four_per_cent_bullets_fund_a_million():
    bullets = [Bullet(12, D(4), D(102)), Bullet(24, D(4), D(103)), Bullet(36, D(4), D("103.5"))]
    found = basket(MILLION, Plan(30, 1), bullets)
    assert round(found.loan_rate_pct, 3) == D("2.762")
    assert [share.nominal for share in found.shares] == [10_810, 11_242, 944_343]
    # (10,810 + 2 × 11,242 + 3 × 944,343) / 966,395
    assert (found.bond_debt, found.weighted_years, found.weighted_months) == (966_395, D("2.9660"), 36)


def test_bullets_with_different_coupons_pay_what_the_borrower_pays():
    # The borrower pays 250,000 and then 750,000, so 750,000 / 1.05 and (250,000 − 35,714) / 1.01.
    found = basket(MILLION, Plan(4, 1), [Bullet(5, D(1)), Bullet(17, D(5))], D(0))
    assert [share.nominal for share in found.shares] == [212_164, 714_286]
    assert (found.weighted_coupon_pct, found.weighted_months) == (D("4.0840"), 14)


def test_bonds_at_par_give_their_coupon_and_a_negative_nominal_is_warned_of():
    def interest_only(*prices):
        bullets = [Bullet(12 * year, D(3), D(price)) for year, price in enumerate(prices, 1)]
        return basket(MILLION, Plan(30, 1, interest_only_terms=10), bullets)

    at_par = interest_only(100, 100)
    assert (at_par.loan_rate_pct, [s.nominal for s in at_par.shares], at_par.warnings) == (
        3,
        [0, MILLION],
        (),
    )
    assert "negative" in str(interest_only(101, 102).warnings[0])


@pytest.mark.parametrize(("months", "deposit", "cost"), [(2, "0.3", 22_525), (5, "0.24", 37_025)])
def test_nykredits_costs_of_prepaying_a_million(months, deposit, cost):
    # The table states no rates, and its two ends imply 5.70 and 5.76 points.
    assert 13_025 + interest_difference(MILLION, D(6), D(deposit), D(months)) == cost


@pytest.mark.parametrize(
    ("day", "notice", "term_date", "months"),
    [
        ("2009-10-01", 2, "2010-01-01", "3"),
        ("2009-10-31", 2, "2010-01-01", "2.0323"),
        ("2009-11-01", 2, "2010-01-01", "2"),
        ("2009-11-02", 2, "2010-04-01", "4.9667"),
        ("2009-11-01", 5, "2010-04-01", "5"),
    ],
)
def test_notice_is_for_the_first_term_that_is_far_enough_away(day, notice, term_date, months):
    found = by_notice(MILLION, date.fromisoformat(day), Call(coupon_pct=D(6), notice_months=notice))
    assert (found.term_date.isoformat(), found.months) == (term_date, D(months))


def test_a_series_that_matures_first_is_repaid_then_and_at_par():
    call = Call(coupon_pct=D(6), price=D(105), maturity=date(2010, 1, 1))
    assert by_notice(MILLION, date(2009, 12, 1), call).cost == 1_005_000


@pytest.mark.parametrize(
    ("price", "call", "way", "total"),
    [
        ("95", Call(coupon_pct=D(6)), "buying", 951_000),
        ("101", Call(coupon_pct=D(6)), "buying", 1_011_000),
        ("102", Call(coupon_pct=D(6)), "notice", 1_016_000),
        ("108", Call(coupon_pct=D(6), price=D(105), deposit_rate_pct=D(2)), "notice", 1_061_000),
        ("108", None, "buying", 1_081_000),
    ],
)
def test_the_cheaper_way_counts(price, call, way, total):
    found = redemption(MILLION, D(price), date(2009, 10, 1), call, fees=D(1000))
    assert (found.way, found.total) == (way, total)
