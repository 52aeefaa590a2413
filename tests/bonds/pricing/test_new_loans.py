from datetime import date, timedelta
from decimal import Decimal

import pytest

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.terms import Terms
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.new_loans import QuotedSeries, by_preference, is_open, refinancing_spread

DAY = date(2022, 9, 21)


def terms(coupon=5, year=2053, **others):
    return Terms(isin=f"{coupon} {year}", coupon_pct=Decimal(coupon), maturity=date(year, 10, 1), **others)


def quoted(coupon, price, year=2053, age=0, **others):
    return QuotedSeries(terms(coupon, year, **others), DAY - timedelta(age), Decimal(price))


def test_the_spread_is_the_loans_rate_less_the_curves_both_compounded_quarterly():
    today = date(2023, 10, 1)
    price = 100 * (1 - 1.015**-120) / 0.015 / ((1 - 1.0125**-120) / 0.0125)  # a 5 % annuity at 6 %
    flow = cash_flow(terms(), today, settlement=today)
    curve = ZeroCurve.from_yearly_rates([1], [1.0075**4 - 1])
    assert refinancing_spread(curve, today, flow, price) == pytest.approx(0.03, abs=3e-5)


@pytest.mark.parametrize(
    ("series", "open_"),
    [
        (terms(closes=DAY), True),
        (terms(closes=DAY - timedelta(1)), False),
        (terms(opens=DAY + timedelta(1)), False),
        (terms(year=2052), True),
        (terms(year=2050), False),
        (terms(year=2043, loan_years=Decimal(20)), True),
    ],
)
def test_which_series_are_open(series, open_):
    assert is_open(series, DAY) is open_


@pytest.mark.parametrize(
    ("other", "chosen"),
    [
        (quoted("5.5", "99.9"), "5.5 2053"),
        (quoted(6, "100"), "5 2053"),
        (quoted("5.5", "99.9", 2041), "5 2053"),
        (quoted("5.5", "99.9", age=1), "5.5 2053"),
        (quoted("5.5", "99.9", age=25), "5 2053"),
        (quoted(4, "99.9", 2033, loan_years=Decimal(10)), "5 2053"),
        (quoted(1, "99.9"), "5 2053"),
    ],
    ids=[
        "nearer par",
        "at par",
        "closed",
        "yesterday's price",
        "an old price",
        "a short loan",
        "a mistyped price",
    ],
)
def test_the_series_nearest_below_par_is_chosen(other, chosen):
    assert by_preference([quoted(4, 94), quoted(5, 98), other], DAY)[0].terms.isin == chosen


def test_a_short_loan_serves_where_no_long_one_is_below_par():
    short = quoted(3, 97, 2033, loan_years=Decimal(10))
    assert by_preference([quoted(6, 101), short], DAY) == [short]
