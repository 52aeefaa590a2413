"""Slips that would otherwise give a wrong figure without a word."""

from datetime import date
from decimal import Decimal

import pytest

from tests.valuation.engine.support import (
    TABLES,
    explanation,
    index_mortgage,
    line,
    loan,
    mortgage,
    refusal,
    sheet,
    value,
)
from valuation.engine.basis import Basis, Observed
from valuation.engine.reading import read_sheet
from valuation.engine.valuing import value_against


@pytest.mark.parametrize("field", ["cash_price", "assessed_value"])
def test_a_zero_for_an_empty_field_is_refused(field):
    assert refusal(mortgage(), **{field: "0.00"})[0] == [(None, field, "out_of_range")]


@pytest.mark.parametrize(
    ("given", "cash_value", "words"),
    [
        (line("new_bond_loan", day_price="0.98"), "980", "0.98, which is unusual"),
        (line("index_loan", day_price="985"), "985000", "985, which is unusual"),
        (line("private_mortgage", favourable_price="0.9"), "900", "0.9, which is unusual"),
        (loan(bond_debt="0"), "0", "far from the debt of 100,000"),
        (loan(bond_debt="1000000"), "840000", "far from the debt of 100,000"),
        (line("new_bond_loan", day_price="98", cash_loan_amount="0"), "0", "far from the debt"),
        (loan(remaining_months=0), "100000", "term is 0"),
        (line("bank_loan", terms_not_final=True), "100000", "not final” has no bearing"),
        (line("perpetual_loan", coupon="6", rate_type="variable"), "62000", "rate” has no bearing"),
    ],
)
def test_a_likely_slip_is_used_with_a_warning(given, cash_value, words):
    result = value(given)
    [warning] = result["warnings"]
    assert words in warning
    assert result["cash_value"] == cash_value


def test_unusual_but_real_figures_pass_without_one():
    old_cash_loan, deep_discount = loan(bond_debt="190000"), line("new_bond_loan", day_price="55")
    assert value(old_cash_loan, deep_discount, index_mortgage(rate_type="fixed"))["warnings"] == []


@pytest.mark.parametrize(
    ("entered", "official_day", "warned"), [("474.4", 12, True), ("746", 12, False), ("474.4", 1, False)]
)
def test_an_exchange_rate_is_held_against_the_days_official_one(entered, official_day, warned):
    basis = Basis(TABLES, exchange_rates={"EUR": Observed(Decimal("744.4"), date(2009, 10, official_day))})
    result = value(line("bank_loan", currency="EUR", exchange_rate=entered), basis=basis)
    assert ["far from the official 744.40" in warning for warning in result["warnings"]] == [True] * warned
    assert Decimal(result["cash_value"]) == Decimal(entered) * 1000


def test_a_payment_beside_a_stated_term_is_said_not_to_count():
    result = value(loan(annual_payment="7000"))
    assert result["cash_value"] == "84000"
    assert "not worked out from the payment" in explanation(result)


def test_the_higher_coupon_of_a_variable_rate_mortgage_is_explained():
    result = value(line("private_mortgage", rate_type="variable", coupon="4", highest_coupon="6"))
    assert "highest remaining coupon, 6 %" in explanation(result)


def test_kroner_may_come_with_a_rate_of_one():
    assert value(line("bank_loan", currency="DKK", exchange_rate="1"))["cash_value"] == "100000"
    assert refusal(line("bank_loan", currency="DKK", exchange_rate="744"))[0] == [(1, "currency", "invalid")]


def placed_warnings(*lines, **fields):
    basis = Basis(TABLES, today=date(2009, 10, 20))
    result = value_against(read_sheet(sheet(*lines, **fields)), basis)
    return [(warning.line, warning.field) for warning in result.warnings]


DOWN = line("down_payment", 50000)


@pytest.mark.parametrize(
    ("lines", "fields", "place"),
    [
        ([line("F5", coupon="1", remaining_months=300)], {}, (1, "remaining_months")),
        ([line("F3", coupon="1", remaining_months=108)], {}, (1, "remaining_months")),
        ([line("Flexlån", coupon="1", remaining_months=133)], {}, (1, "remaining_months")),
        ([line("F5", coupon="1", months_to_reset=300), DOWN], {}, (1, "months_to_reset")),
        ([line("Kontantlån", coupon="6", remaining_months=120)], {}, (1, "bond_debt")),
        ([line("Kontantlån", bond_debt="110000", coupon="6.1248", remaining_months=120)], {}, (1, "coupon")),
        ([loan(coupon="10", remaining_months=300)], {}, (1, "coupon")),
        (
            [line("Flexlån", coupon="1", remaining_months=120, months_to_reset=12)],
            {},
            (1, "remaining_months"),
        ),
        ([line("Kontant", bond_debt="110000", coupon="6")], {}, (1, "kind")),
        ([loan(months_to_reset=36)], {}, (1, "kind")),
        (
            [line("Obligationslån", bond_debt="300000", coupon="6", remaining_months=120)],
            {},
            (1, "bond_debt"),
        ),
        ([line("Obligationslån 6 % 2020", remaining_months=354)], {}, (1, "remaining_months")),
        ([loan(), DOWN], {"cash_price": "1500000"}, (None, "cash_price")),
        (
            [loan(), DOWN],
            {"assessed_value": "150000", "other_part_type": "farm", "other_part_value": "40"},
            (None, "other_part_value"),
        ),
        ([loan(coupon="15")], {}, (1, "coupon")),
        ([loan(coupon="1"), mortgage(coupon="15")], {}, (2, "coupon")),
        ([line("F5", coupon="0.0237", remaining_months=40)], {}, (1, "coupon")),
        ([loan(debt="800000"), mortgage(debt="200"), DOWN], {}, (2, "debt")),
        ([loan(debt="8000000"), mortgage(), DOWN], {}, (1, "debt")),
        ([loan(debt="800"), line("down_payment", 50)], {}, (None, None)),
        ([loan(), DOWN], {"agreed_price": "150001"}, (None, "agreed_price")),
        ([loan(), DOWN], {"agreed_price": "160000", "cash_price": "140000"}, (None, "agreed_price")),
        ([loan(), DOWN], {"assessed_value": "1500000"}, (None, "assessed_value")),
        ([loan(), DOWN], {"date": "2009-12-10"}, (None, "date")),
        ([loan(lenders_table="IK", lenders_price="88")], {}, (1, "lenders_price")),
    ],
)
def test_a_warning_stands_at_its_field(lines, fields, place):
    assert set(placed_warnings(*lines, **fields)) == {place}


@pytest.mark.parametrize(
    "lines",
    [
        [line("F10", 950000, coupon="1", remaining_months=122), DOWN],
        [loan(debt="750000", coupon="0.5", remaining_months=300), mortgage(debt="200000", coupon="9"), DOWN],
        [loan(debt="5000", coupon="12", remaining_months=30), line("Nyt F5", 945000), DOWN],
        [loan(debt="950000", lenders_table="A", lenders_price="84.00"), DOWN],
    ],
)
def test_a_clean_sheet_has_no_warning(lines):
    assert placed_warnings(*lines, agreed_price="1000000", assessed_value="950000", date="2009-11-02") == []
