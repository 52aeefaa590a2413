from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from tests.tables.engine.support import make_tables

FULL = make_tables()
# 100 + coupon × years, as the effective rate is 0.
PLAIN = make_tables(["DKK noncallable_bullet 1 10 0"], {})


def test_the_worked_examples_prices():
    found = [FULL.read("A", D(6), 330), FULL.read("A", D(8), 120), FULL.read("C", D(8))]
    assert [str(reading.price) for reading in found] == ["83.15", "100.00", "92.00"]
    assert not any(reading.notices for reading in found)


def test_the_explanation_can_be_followed_on_a_calculator():
    assert [str(line) for line in PLAIN.read("SIK", D(1), 100).explanation] == [
        "Table SIK (DKK) in the edition in force from 7 October 2009.",
        "The cell for 1 % and 10 years reads 110.00: priced at its average effective rate of 0 % (step 1).",
        "The cell for 1 % and 5 years reads 105.00: filled in between the terms of 0 and 10 years (step 4).",
        "The term is 20 months short of 10 years, so at 1 %: 110.00 + 20/60 × (105.00 − 110.00) = 108.3333.",
        "Rounded to the nearest 0.05: 108.35.",
    ]


@pytest.mark.parametrize(
    ("coupon", "months", "price"),
    [
        ("1", 0, "100.00"),
        ("1", 12, "101.00"),
        ("1", 420, "135.00"),
        ("0.5", 3, "100.15"),
        ("25", 60, "225.00"),
    ],
)
def test_reading_between_terms(coupon, months, price):
    assert str(PLAIN.read("SIK", D(coupon), months).price) == price


def test_a_coupon_between_rows_is_interpolated_with_a_notice_and_rounded_once():
    reading = PLAIN.read("SIK", D("7.25"), 2)
    assert reading.price == D("101.20")
    assert "between 7 % and 7.5 %" in str(reading.notices[0])
    # 1.25 × 1/12 = 0.1042. From rounded rows, 100.10 and 100.15, it would be 100.15.
    assert PLAIN.read("SIK", D("1.25"), 1).price == D("100.10")


@given(hundredths=st.integers(50, 2500), months=st.integers(0, 420))
def test_a_reading_is_within_rounding_of_the_plane_that_the_table_lies_on(hundredths, months):
    coupon = D(hundredths) / 100
    price = PLAIN.read("SIK", coupon, months).price
    assert abs(price - (100 + coupon * months / 12)) <= D("0.025")
    assert price % D("0.05") == 0


def test_a_row_under_the_official_range_gives_a_notice():
    reading = make_tables(["DKK noncallable_bullet -0.5 5 0"], {}).read("SIK", D("-0.25"), 60)
    assert reading.price == D("98.75")
    assert "beyond the official range" in str(reading.notices[-1])


@pytest.mark.parametrize("name", ["C", "CL"])
def test_c_and_cl_carry_their_caveat(name):
    assert "annual reports" in str(FULL.read(name, D(8)).explanation[-1])


@pytest.mark.parametrize(
    ("arguments", "code", "field"),
    [
        (("A", D(6), 421), "term_too_long", "remaining_months"),
        (("A", D(6), -1), "negative_term", "remaining_months"),
        (("A", D(6), None), "term_missing", "remaining_months"),
        (("A", D("25.01"), 60), "coupon_outside_table", "coupon"),
        (("C", D(0)), "coupon_outside_table", "coupon"),
        (("C-I", D("10.5")), "coupon_outside_table", "coupon"),
        (("A", D("NaN"), 60), "not_a_number", "coupon"),
        (("A", D(6), 60, "SEK"), "table_missing", None),
        (("Q", D(6), 60), "unknown_table", None),
    ],
)
def test_refusals_name_their_cause(arguments, code, field):
    with pytest.raises(InputError) as caught:
        FULL.read(*arguments)
    assert [(problem.code, problem.field) for problem in caught.value.problems] == [(code, field)]


def test_a_cell_without_a_price_is_refused():
    with pytest.raises(InputError, match=r"no price for 0\.5 % at 15 years"):
        make_tables(["DKK noncallable_bullet 0.5 5 10"], {}).read("SIK", D("0.5"), 121)
