"""Lending limits by funding, mixed property, the largest principal and the allowance (III)."""

from datetime import date
from decimal import Decimal

import pytest

from core.parameters.dated import DatedValue, ParameterValues
from tests.valuation.engine.support import TABLES, explanation, line, mortgage, parts, refusal, value
from valuation.display.statement import rows
from valuation.engine.basis import Basis, Observed
from valuation.reports.lines import line_rows

LONG, COLLATERAL = {"new_loan_years": "35"}, {"extra_collateral": True}


def weigh(*lines, **fields):
    return value(*lines, **{"purpose": "prior_charges", "assessed_value": "1000000", **fields})


@pytest.mark.parametrize(
    ("property_type", "fields", "ro", "sdo"),
    [
        ("dwelling", {}, 80, 80),
        ("dwelling", LONG, 80, 75),
        ("rental_housing", {}, 80, 80),
        ("rental_housing", {"new_loan_interest_only_years": "30"}, 80, 75),
        ("institutional", LONG, 80, 75),
        ("holiday_home", {"date": "2020-01-02"}, 75, 75),
        ("holiday_home", {"date": "2020-01-02", "commercially_let": True}, 60, 60),
        ("commercial", {}, 60, 60),
        ("commercial", COLLATERAL, 60, 70),
        ("farm", {}, 70, 60),
        ("farm", COLLATERAL, 70, 70),
        ("other", {}, 40, 40),
    ],
)
def test_the_limit_follows_the_funding_and_is_the_sdo_one_if_that_is_not_stated(
    property_type, fields, ro, sdo
):
    by_ro, by_sdo, unstated = (
        weigh(property_type=property_type, funding=one, **fields) for one in ("ro", "sdo", None)
    )
    assert [int(result["room"]) for result in (by_ro, by_sdo, unstated)] == [
        ro * 10000,
        sdo * 10000,
        sdo * 10000,
    ]
    assert by_sdo["warnings"] == []
    assert ["funding is not stated" in text for text in unstated["warnings"]] == [True] * (ro != sdo)


def test_what_ro_cannot_do_is_warned_of():
    assert "RO cannot fund" in weigh(funding="ro", **LONG)["warnings"][0]
    assert weigh(funding="ro", property_type="rental_housing", **LONG)["warnings"] == []
    assert "does not raise" in weigh(funding="ro", property_type="commercial", **COLLATERAL)["warnings"][0]


@pytest.mark.parametrize(
    ("property_type", "safe"), [("rental_housing", "80"), ("institutional", "80"), ("other", "40")]
)
def test_other_property_is_safe_within_its_lending_limit(property_type, safe):
    assert value(mortgage(), property_type=property_type)["limit"]["per_cent"] == safe


SHOP = {"other_part_type": "commercial", "other_part_value": "300000"}


def test_mixed_property_is_measured_part_by_part():
    # 80 % of 700,000 and 60 % of 300,000; with collateral 70 % of the shop.
    assert weigh(line("owners_mortgage"), **SHOP)["room"] == "640000"
    assert weigh(funding="sdo", **SHOP, **COLLATERAL)["limit"] == {
        "per_cent": "77",
        "of_value": "1000000",
        "amount": "770000",
    }
    # (740,000 − 698,000) / 0.84 is safe.
    purchase = value(line("state_loan", 698000), mortgage(), assessed_value="1000000", **SHOP)
    assert [part[:2] for part in parts(purchase, 2)] == [("safe", "50000"), ("unsafe", "50000")]


def test_mixed_property_needs_both_values():
    assert refusal(mortgage(), **SHOP)[0] == [(None, "assessed_value", "missing")]
    assert refusal(mortgage(), assessed_value="300000", **SHOP)[0] == [
        (None, "other_part_value", "out_of_range")
    ]


def test_the_largest_principal_is_the_room_over_the_price_rounded_down():
    # 700,000 / 0.9725 = 719,794.34 and 700,000 / 0.96 = 729,166.67.
    found = [
        weigh(line("owners_mortgage"), new_loan_price=price)["max_principal"]
        for price in ("97.25", "96", None)
    ]
    assert found == ["719794", "729166", None]
    without_value = weigh(line("owners_mortgage"), new_loan_price="96", assessed_value=None)
    assert (without_value["max_principal"], len(without_value["warnings"])) == (None, 1)


def charge(day, basis=None):
    return weigh(line("association_charge"), funding="ro", date=day, basis=basis)


@pytest.mark.parametrize(
    ("day", "allowance"), [("2009-10-12", 50), ("2011-06-01", 52), ("2017-01-02", 57), ("2020-06-01", 60)]
)
def test_the_allowances_later_values_say_that_they_are_second_hand(day, allowance):
    result = charge(day)
    assert (int(result["cash_value"]), result["warnings"]) == (100000 - allowance * 1000, [])
    assert "second-hand" in explanation(result)


# Made up. 41,000 × 112 / 64 = 71,750.
INDEX = tuple(
    Observed(Decimal(figure), date(*day))
    for figure, day in ((64, (2003, 3, 31)), (112, (2025, 3, 31)), (140, (2025, 6, 30)), (150, (2026, 3, 31)))
)


def test_the_allowance_is_worked_out_from_the_first_quarters_cost_index():
    result = charge("2026-01-05", Basis(TABLES, cost_index=INDEX))
    assert (result["cash_value"], result["warnings"]) == ("28000", [])
    assert "41,000 × 112 / 64 = 71,750, rounded to 72,000 kr" in explanation(result)
    assert result["parameters"][0]["value"] == "72000"


def test_a_stated_allowance_beats_the_index_of_its_year_and_no_base_means_no_index():
    entered = ParameterValues(
        {"valuation.association_allowance": (DatedValue(date(2025, 1, 1), Decimal(70000)),)}
    )
    assert charge("2025-12-01", Basis(TABLES, entered, cost_index=INDEX))["cash_value"] == "30000"
    without_base = charge("2026-01-05", Basis(TABLES, cost_index=INDEX[1:]))
    assert (without_base["cash_value"], len(without_base["warnings"])) == ("39000", 1)


def test_the_allowance_has_a_row_of_its_own():
    result = charge("2009-10-12")
    assert [(row.name, row.cash_value) for row in rows(result)][1:] == [("Allowance", "-50,000")]
    assert next(rows(result)).cash_value == "100,000"
    assert [row[-1] for row in line_rows(result)] == [100000, -50000]
