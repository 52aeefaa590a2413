"""What ranks before a new loan, and the room that it leaves. The prices are those of `support`."""

from datetime import date
from decimal import Decimal

import pytest

from core.parameters.dated import DatedValue, ParameterValues
from tests.valuation.engine.support import (
    TABLES,
    index_mortgage,
    line,
    loan,
    mortgage,
    plain_tables,
    refusal,
    value,
)
from valuation.engine.basis import Basis, Observed

PRIOR = {"purpose": "prior_charges"}


def weigh(*lines, **fields):
    return value(*lines, **PRIOR, **fields)


@pytest.mark.parametrize(
    ("given", "weight"),
    [
        (loan(), "84000"),
        (mortgage(forced_sale_clause=True), "84000"),
        (mortgage(forced_sale_clause=False), "100000"),
        (mortgage(forced_sale_clause=False, coupon="20", redeemable_at_par=False), "116000"),
        (mortgage(forced_sale_clause=True, favourable_price="70"), "70000"),
        (mortgage(forced_sale_clause=False, favourable_price="70"), "100000"),
        (index_mortgage(forced_sale_clause=True), "94000"),
        (index_mortgage(forced_sale_clause=False), "100000"),
        (line("owners_mortgage"), "100000"),
    ],
)
def test_a_charge_weighs_as_an_existing_loan_or_a_safe_mortgage(given, weight):
    # So little is the property worth that in a purchase sum all of it would be unsafe.
    result = weigh(given, assessed_value="1", basis=Basis(plain_tables(without=["C", "CL", "C-I"])))
    assert result["cash_value"] == weight
    assert ["belongs to a sale" in text for text in result["warnings"]] == [True] * (
        "favourable_price" in given
    )


def test_a_clause_that_is_not_stated_is_not_assumed():
    result = weigh(mortgage())
    assert result["cash_value"] == "100000"
    assert "No forced-sale clause is stated" in result["warnings"][0]


def test_a_down_payment_is_no_charge():
    assert refusal(line("down_payment"), **PRIOR)[0] == [(1, "kind", "wrong_kind")]


@pytest.mark.parametrize(
    ("day", "funding", "weights", "outdated"),
    [
        ("2000-06-01", "ro", ["0", "33000"], False),
        ("2001-01-01", "ro", ["0", "33000"], False),
        ("2001-01-02", "ro", ["0", "33000"], True),
        ("2003-06-01", "ro", ["0", "29000"], False),
        ("2021-12-01", "ro", ["0", "9000"], False),
        ("2024-01-02", "ro", ["0", "9000"], True),
        ("2024-01-02", "sdo", ["30000", "40000"], False),
    ],
)
def test_association_charges_share_one_allowance(day, funding, weights, outdated):
    charges = line("association_charge", 30000), line("association_charge", 40000)
    result = weigh(*charges, date=day, funding=funding)
    assert [found["cash_value"] for found in result["lines"]] == weights
    assert any("indexed yearly" in warning for warning in result["warnings"]) == outdated


def test_association_charges_need_the_funding():
    assert refusal(line("association_charge"), **PRIOR)[0] == [(None, "funding", "missing")]


def test_an_administrators_allowance_is_used_and_recorded():
    entered = {"valuation.association_allowance": (DatedValue(date(2009, 1, 1), Decimal(50000)),)}
    result = weigh(line("association_charge"), funding="ro", basis=Basis(TABLES, ParameterValues(entered)))
    assert (result["cash_value"], result["warnings"]) == ("50000", [])
    assert [(used["value"], used["valid_from"]) for used in result["parameters"]] == [("50000", "2009-01-01")]


@pytest.mark.parametrize(
    ("fields", "room"),
    [
        ({}, "700000"),
        ({"new_loan_years": "30", "new_loan_interest_only_years": "10"}, "700000"),
        ({"new_loan_years": "30.5"}, "650000"),
        ({"new_loan_interest_only_years": "11"}, "650000"),
        ({"property_type": "holiday_home", "date": "2017-04-30"}, "500000"),
        ({"property_type": "holiday_home", "date": "2017-05-01"}, "650000"),
        ({"property_type": "holiday_home", "date": "2017-05-01", "commercially_let": True}, "500000"),
        ({"property_type": "commercial"}, "500000"),
        ({"property_type": "farm"}, "500000"),
        ({"property_type": "farm", "extra_collateral": True}, "600000"),
        ({"assessed_value": "110000"}, "0"),
        ({"assessed_value": None}, None),
    ],
)
def test_room_is_the_lending_limit_less_the_charges(fields, room):
    assert weigh(line("owners_mortgage"), **{"assessed_value": "1000000", **fields})["room"] == room


def test_with_no_charges_the_whole_limit_is_room():
    assert weigh(assessed_value="1000000")["room"] == "800000"


def test_a_euro_loan_takes_the_previous_days_rate_or_the_editions():
    basis = Basis(
        TABLES,
        exchange_rates={"EUR": Observed(Decimal(750), date(2009, 10, 12))},
        earlier_euro_rate=Observed(Decimal(746), date(2009, 10, 9)),
    )
    euro_loan = line("mortgage_loan", rate_type="variable", currency="EUR")
    monday = weigh(euro_loan, basis=basis)
    assert (monday["cash_value"], monday["warnings"]) == ("746000", [])
    assert weigh(euro_loan, basis=basis, euro_rate="edition")["cash_value"] == "744000"
    assert value(euro_loan, basis=basis)["cash_value"] == "750000"
    without = Basis(plain_tables(euro_rate=None))
    assert "no fixed euro rate" in refusal(euro_loan, basis=without, euro_rate="edition", **PRIOR)[1]
