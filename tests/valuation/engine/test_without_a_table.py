"""A term is needed only where a table reads it, and an own price counts only where the tables have none."""

import pytest

from tests.valuation.engine.support import (
    index_mortgage,
    line,
    loan,
    mortgage,
    parts,
    plain_tables,
    refusal,
    value,
)
from valuation.engine.basis import Basis

OWN = {"stated_price": "91.5", "stated_price_reason": "The bank's bid"}


@pytest.mark.parametrize("months", [None, 480])
@pytest.mark.parametrize(("make", "unsafe"), [(mortgage, "72000"), (index_mortgage, "77000")])
def test_only_a_safe_part_needs_a_term(make, unsafe, months):
    last = value(line("state_loan", 900000), make(remaining_months=months))
    assert last["lines"][1]["cash_value"] == unsafe
    assert refusal(make(remaining_months=months))[0] == [
        (1, "remaining_months", "term_too_long" if months else "missing")
    ]


def test_a_land_improvement_loan_uses_table_b_callable_or_not():
    for callable_ in (True, False, None):
        assert parts(value(loan(amortisation="land_improvement", callable=callable_)))[0][2:4] == (
            "B",
            "86.00",
        )


@pytest.mark.parametrize(
    ("coupon", "price", "told"), [("-0.3", "80.00", 1), ("0.24", "80.00", 1), ("0.25", "80.00", 0)]
)
def test_an_adjustable_loan_takes_the_nearest_row_that_the_table_has(coupon, price, told):
    result = value(line("F5", coupon=coupon, remaining_months=60))
    assert (parts(result)[0][3], len(result["warnings"])) == (price, told)


@pytest.mark.parametrize(("term", "months", "told"), [(None, 30, 1), (300, 30, 1), (40, 40, 0)])
def test_the_next_reset_stands_in_for_a_term_that_is_missing_or_the_loans_own(term, months, told):
    result = value(line("F5", coupon="1", remaining_months=term, months_to_reset=30))
    assert result["lines"][0]["remaining_months"] == months
    assert ["stands in" in text for text in result["warnings"]] == [True] * told


@pytest.mark.parametrize(
    ("fields", "without"), [({}, ["A"]), ({"coupon": "0"}, []), ({"remaining_months": 480}, [])]
)
def test_an_own_price_gives_a_reservation(fields, without):
    basis = Basis(plain_tables(without))
    assert "enter “Own price” with a reason" in refusal(loan(**fields), basis=basis)[1]
    assert refusal(loan(**fields, stated_price="91.5"), basis=basis)[0] == [
        (1, "stated_price_reason", "missing")
    ]
    result = value(loan(**fields, **OWN), basis=basis)
    assert parts(result) == [("whole", "100000", None, "91.50", "91500")]
    [reservation] = result["reservations"]
    assert reservation.endswith("Reason: The bank's bid")


def test_an_own_price_never_replaces_a_table():
    result = value(loan(**OWN))
    assert (result["cash_value"], result["reservations"]) == ("84000", [])
    assert "was not used" in result["warnings"][0]


def test_each_part_of_a_mortgage_has_its_own_price():
    behind = (line("state_loan", 900000), mortgage(**OWN, stated_unsafe_price="105"))
    result = value(*behind, basis=Basis(plain_tables(["A", "C"])))
    # It can be redeemed at par, which caps an own price too. The safe price is not needed.
    assert parts(result, 2) == [("unsafe", "100000", None, "100.00", "100000")]
    assert (len(result["reservations"]), len(result["warnings"])) == (1, 1)
    assert "“Own price, unsafe part”" in refusal(mortgage(**OWN), basis=Basis(plain_tables(["C"])))[1]
