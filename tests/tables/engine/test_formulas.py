from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from tables.engine.catalogue import Shape
from tables.engine.formulas import prices, round_price
from tables.engine.terms import TERM_TABLES, remaining_term
from tests.tables.engine.support import discounted

SHAPES = ["annuity", "serial", "bullet"]


@given(
    shape=st.sampled_from(SHAPES),
    half_points=st.integers(-2, 50),
    effective=st.decimals(-3, 30, places=2),
    years=st.sampled_from([5, 10, 20, 35]),
    terms_per_year=st.sampled_from([1, 2, 4, 12]),
)
def test_each_formula_gives_the_discounted_cash_flow(shape, half_points, effective, years, terms_per_year):
    (price,) = prices(Shape(shape), (D(half_points) / 2,), effective, years, terms_per_year)
    expected = discounted(shape, half_points / 2, float(effective), years, terms_per_year)
    assert float(price) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("coupon", ["-0.5", "0", "4"])
@pytest.mark.parametrize("effective", ["-0.75", "0", "0.00000001"])
def test_zero_and_negative_rates(shape, coupon, effective):
    (price,) = prices(Shape(shape), (D(coupon),), D(effective), 30, 4)
    assert float(price) == pytest.approx(discounted(shape, float(coupon), float(effective), 30, 4), abs=1e-4)


def test_a_perpetual_is_the_limit_of_a_long_bullet():
    (price,) = prices(Shape.PERPETUAL, (D(4),), D("8.16"), 0, 4)
    assert float(price) == pytest.approx(discounted("bullet", 4, 8.16, 400, 4))


def test_jakobsens_published_annuities():
    found = prices(Shape.ANNUITY, (D(9), D(10), D(12)), D(10), 20, 4)
    assert [round(price, 2) for price in found] == [D("95.55"), D("102.48"), D("116.90")]


@pytest.mark.parametrize(
    ("exact", "rounded"),
    [("89.5433201", "89.55"), ("89.525", "89.55"), ("89.5249999", "89.50"), ("99.975", "100.00")],
)
def test_rounding_is_to_the_nearest_five_hundredths_with_halves_up(exact, rounded):
    assert str(round_price(D(exact))) == rounded


@pytest.mark.parametrize(("table", "terms_per_year"), [("D", 4), ("D-I", 2)])
@pytest.mark.parametrize("coupon", [-0.5, 0, 2.5, 9])
@pytest.mark.parametrize("years", [1, 12.5, 35])
def test_the_term_comes_back_from_the_payment(table, terms_per_year, coupon, years):
    rate = coupon / 100 / terms_per_year
    per_term = 100 / sum((1 + rate) ** -term for term in range(1, round(years * terms_per_year) + 1))
    assert remaining_term(table, D(str(coupon)), D(per_term * terms_per_year)).months == years * 12


def test_a_payment_far_over_the_debt_leaves_one_month():
    assert remaining_term("D", D(6), D("1e30")).months == 1


def test_table_d_by_hand():
    # ln(10/4) / ln(1.015) = 61.543 quarters.
    reading = remaining_term("D", D(6), D(10))
    assert reading.months == 185
    assert "15.386 years" in str(reading.explanation[0])
    fixed = TERM_TABLES["D"]
    row = dict(zip(fixed.payments, dict(fixed.rows)[6], strict=True))
    assert (row[10], row[6]) == (D("15.4"), None)


@pytest.mark.parametrize(
    ("coupon", "payment"), [(6, 6), (6, 5), (0, 0), (-1, 0), (0, "1e-25"), ("1e-25", "2e-25")]
)
def test_a_payment_that_never_repays_is_refused(coupon, payment):
    with pytest.raises(InputError, match="never repays"):
        remaining_term("D", D(coupon), D(payment))
