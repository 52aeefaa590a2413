"""Each row of the rules: a sentence, a line, and what it counts as. The prices are those of `support`."""

import json

import pytest

from tests.support import EXAMPLES
from tests.tables.engine.support import make_tables
from tests.valuation.engine.support import (
    TEN_YEARS_AT_6,
    explanation,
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

ALL_SAFE = {"assessed_value": "90000000"}
ALL_UNSAFE = {"assessed_value": "0.01"}
BANK_TERMS = {**TEN_YEARS_AT_6, "amortisation": "annuity", "redeemable_below_par": True}


def rules(cases):
    return pytest.mark.parametrize(("given", "table", "kroner"), cases.values(), ids=cases.keys())


@rules(
    {
        "a down payment counts at its amount": (line("down_payment"), None, 100000),
        "a state loan counts at its amount": (line("state_loan"), None, 100000),
        "a K-loan counts at its amount": (line("k_loan"), None, 100000),
        "a new cash loan counts at its amount": (line("new_cash_loan", bond_debt="120000"), None, 100000),
        "a new index loan counts at its amount": (line("new_index_loan"), None, 100000),
        "an equity release loan counts at 100": (line("equity_release_loan"), None, 100000),
        "a new bond loan counts at the day's price": (line("new_bond_loan", day_price="97.125"), None, 97125),
        "or as the cash loan that the buyer may choose": (
            line("new_bond_loan", day_price="97", cash_loan_amount="96500"),
            None,
            96500,
        ),
        "a callable annuity uses A": (loan(), "A", 84000),
        "it is the bond debt that counts": (loan(bond_debt="150000"), "A", 126000),
        "a callable mixed loan uses A": (loan(amortisation="mixed"), "A", 84000),
        "a non-callable annuity uses IK": (loan(callable=False), "IK", 88000),
        "a non-callable mixed loan uses IK": (loan(amortisation="mixed", callable=False), "IK", 88000),
        "a callable serial loan uses B": (loan(amortisation="serial"), "B", 86000),
        "a non-callable serial loan uses IK": (loan(amortisation="serial", callable=False), "IK", 88000),
        "a land improvement loan uses B": (loan(amortisation="land_improvement"), "B", 86000),
        "a callable bullet uses S": (loan(amortisation="bullet"), "S", 90000),
        "a non-callable bullet uses SIK": (loan(amortisation="bullet", callable=False), "SIK", 92000),
        "an adjustable loan uses SIK, at the nearest row": (
            loan(rate_type="adjustable", callable=False, coupon="6.24"),
            "SIK",
            92000,
        ),
        "half way between rows it goes up": (loan(rate_type="adjustable", coupon="6.25"), "S", 91000),
        "a floater counts at its bond debt": (
            line("mortgage_loan", rate_type="variable", bond_debt="101000"),
            None,
            101000,
        ),
        "so it does until its cap is reached": (
            line("mortgage_loan", rate_type="capped", cap_reached=False),
            None,
            100000,
        ),
        "and then at the day's price": (
            line("mortgage_loan", rate_type="capped", cap_reached=True, day_price="95.5"),
            None,
            95500,
        ),
        "a perpetual loan uses U": (line("perpetual_loan", coupon="6"), "U", 62000),
        "an index loan counts by indexed bond debt and listed price": (
            line("index_loan", bond_debt="110000", day_price="104"),
            None,
            114400,
        ),
        "a bank loan counts at its amount": (line("bank_loan"), None, 100000),
        "also one below par that falls due on sale": (
            line("bank_loan", redeemable_below_par=True, due_on_sale=True),
            None,
            100000,
        ),
        "also one below par at a variable rate": (
            line("bank_loan", redeemable_below_par=True, due_on_sale=False, rate_type="variable"),
            None,
            100000,
        ),
        "an agreed redemption price replaces the tables": (mortgage(favourable_price="75"), None, 75000),
        "also when it is higher": (line("private_index_mortgage", favourable_price="99"), None, 99000),
        "a stepped loan counts at its highest coupon": (loan(highest_coupon="8"), "A", 88000),
        "which may be the present one": (loan(highest_coupon="5"), "A", 84000),
        "an interest-only period lies within the term": (loan(interest_only_months=60), "A", 84000),
        "half a krone goes up": (line("new_bond_loan", "1001", day_price="50"), None, 501),
        "øre are rounded to kroner": (line("down_payment", "1000.49"), None, 1000),
        "a euro loan uses the euro table, then the rate": (
            loan(currency="EUR", exchange_rate="745"),
            "A",
            402300,  # 100,000 × 0.54 × 7.45
        ),
    }
)
def test_a_line_that_is_not_split(given, table, kroner):
    [(part, _, used, _, cash_value)] = parts(value(given))
    assert (part, used, cash_value) == ("whole", table, str(kroner))


@rules(
    {
        "an annuity redeemable at par uses A": (mortgage(), "A", 84000),
        "so does an atypical one": (mortgage(amortisation="atypical"), "A", 84000),
        "a serial one uses B": (mortgage(amortisation="serial"), "B", 86000),
        "a bullet uses S": (mortgage(amortisation="bullet"), "S", 90000),
        "another annuity uses IK": (mortgage(redeemable_at_par=False), "IK", 88000),
        "another serial one uses IK": (mortgage(amortisation="serial", redeemable_at_par=False), "IK", 88000),
        "another bullet uses SIK": (mortgage(amortisation="bullet", redeemable_at_par=False), "SIK", 92000),
        "IK may pass 100": (mortgage(coupon="20", redeemable_at_par=False), "IK", 116000),
        "a variable rate gives 100": (line("private_mortgage", rate_type="variable"), None, 100000),
        "a fixed bank loan, below par and not due on sale, is one": (
            {"kind": "bank_loan", **BANK_TERMS, "due_on_sale": False},
            "A",
            84000,
        ),
        "an index mortgage uses AB-I": (index_mortgage(), "AB-I", 94000),
        "at most 100 if redeemable at par": (
            index_mortgage(coupon="10", redeemable_at_par=True),
            "AB-I",
            100000,
        ),
        "and else more": (index_mortgage(coupon="10", redeemable_at_par=False), "AB-I", 102000),
        "a private mortgage in euro uses the krone table": (
            mortgage(currency="EUR", exchange_rate="745"),
            "A",
            625800,  # 100,000 × 0.84 × 7.45
        ),
    }
)
def test_a_safe_private_mortgage(given, table, kroner):
    [(part, _, used, _, cash_value)] = parts(value(given, **ALL_SAFE))
    assert (part, used, cash_value) == ("safe", table, str(kroner))


@rules(
    {
        "it uses C": (mortgage(), "C", 72000),
        "also at a variable rate": (line("private_mortgage", rate_type="variable", coupon="6"), "C", 72000),
        "at most 100 if redeemable at par": (mortgage(coupon="22"), "C", 100000),
        "and else more": (mortgage(coupon="22", redeemable_at_par=False), "C", 104000),
        "a stepped one at its highest coupon": (mortgage(highest_coupon="7"), "C", 74000),
        "an index mortgage uses C-I": (index_mortgage(), "C-I", 77000),
        "C-I at most 100 at par": (index_mortgage(coupon="20", redeemable_at_par=True), "C-I", 100000),
    }
)
def test_an_unsafe_private_mortgage(given, table, kroner):
    [(part, _, used, _, cash_value)] = parts(value(given, **ALL_UNSAFE))
    assert (part, used, cash_value) == ("unsafe", table, str(kroner))


def test_on_a_farm_the_unsafe_part_uses_cl_and_the_result_says_what_cl_is_not_for():
    result = value(mortgage(), property_type="farm", **ALL_UNSAFE)
    assert parts(result) == [("unsafe", "100000", "CL", "67.00", "67000")]
    assert "annual reports" in result["notes"][0]
    assert value(mortgage(), **ALL_SAFE)["notes"] == []


def test_the_rules_own_example():
    lines = json.loads((EXAMPLES / "worked" / "sheet.json").read_text())["lines"]
    result = value(*lines, basis=Basis(make_tables()))
    assert (result["cash_value"], result["nominal_price"], result["warnings"]) == ("856289", "872217", [])
    assert parts(result, 1) == [("whole", "607449", "A", "83.15", "505094")]
    assert parts(result, 3) == [
        ("safe", "89937", "A", "100.00", "89937"),
        ("unsafe", "110063", "C", "92.00", "101258"),
    ]
    assert "607,449 × 83.15 / 100 = 505,093.8435, rounded to 505,094 kr." in explanation(result, 1)
    assert (
        "(0.80 × (595,094 + 70,000 + 0.92 × 200,000) − 595,094) / (0.92 × 0.80 + 1.00 × (1 − 0.80)) "
        "= 89,937.17, rounded to 89,937 kr."
    ) in explanation(result, 3)


@pytest.mark.parametrize(
    ("given", "months"),
    [
        # 100,000 at 1.5 % a quarter is repaid by 40 payments of 3,342.71.
        (loan(remaining_months=None, annual_payment="13370.84"), 120),
        (loan(remaining_months=None, annual_payment="13370.84", debt="80000", bond_debt="100000"), 120),
        # At 3 % a half-year it takes 20 payments of 6,721.57.
        (index_mortgage(remaining_months=None, annual_payment="13443.14"), 120),
        (index_mortgage(remaining_months=None, last_instalment="4000"), 150),
    ],
)
def test_an_unknown_term_follows_from_what_is_paid(given, months):
    assert value(given, **ALL_SAFE)["lines"][0]["remaining_months"] == months


@pytest.mark.parametrize(
    ("given", "field", "cause"),
    [
        (loan(remaining_months=None, annual_payment="6000"), "annual_payment", "never"),
        (loan(remaining_months=None, annual_payment="6100"), "annual_payment", "over 35 years"),
        (
            loan(remaining_months=None, annual_payment="9000", amortisation="serial"),
            "annual_payment",
            "annuity",
        ),
        (loan(remaining_months=None, annual_payment="9000", debt="0"), "annual_payment", "amount of 0"),
        (
            loan(remaining_months=None, annual_payment="9000", interest_only_months=6),
            "annual_payment",
            "only",
        ),
        (loan(interest_only_months=121), "interest_only_months", "longer"),
        (loan(coupon="25.5"), "coupon", "outside table A"),
        (loan(amortisation="serial", currency="EUR", exchange_rate="745"), None, "no table B (EUR)"),
        (loan(currency="EUR"), "exchange_rate", "No rate for EUR"),
        (loan(currency="EUR", exchange_rate="7.45"), "exchange_rate", "per 100"),
        (loan(exchange_rate="745"), "currency", "no foreign currency"),
        (line("association_charge"), "kind", "no part of a purchase sum"),
    ],
)
def test_what_cannot_be_valued_is_refused_with_its_line_and_cause(given, field, cause):
    places, text = refusal(line("down_payment"), given)
    assert [place[:2] for place in places] == [(2, field)]
    assert cause in text


def test_every_faulty_line_is_named():
    places, _ = refusal(loan(coupon="30"), line("down_payment"), line("perpetual_loan", coupon="0"))
    assert [place[0] for place in places] == [1, 3]


def test_a_table_is_missed_only_where_the_answer_needs_it():
    no_c, no_a = Basis(plain_tables(without=["C"])), Basis(plain_tables(without=["A"]))
    assert value(mortgage(), line("down_payment"), basis=no_c)["cash_value"] == "184000"
    assert value(line("new_cash_loan", 900000), mortgage(), basis=no_a)["cash_value"] == "972000"
    assert refusal(mortgage(), basis=no_c)[0] == [(1, None, "table_missing")]
    assert refusal(mortgage(), basis=no_a)[0] == [(1, None, "table_missing")]


def test_a_variable_rate_needs_its_coupon_once_a_part_is_unsafe():
    assert refusal(line("private_mortgage", rate_type="variable"))[0] == [(1, "coupon", "missing")]


def test_a_price_over_100_is_not_given_without_the_redemption_terms():
    assert refusal(index_mortgage(coupon="10"), **ALL_SAFE)[0] == [(1, "redeemable_at_par", "missing")]


def test_a_coupon_between_rows_gives_a_warning():
    result = value(line("down_payment"), loan(coupon="7.25"))
    assert parts(result, 2)[0][3] == "86.50"
    assert [text[:34] for text in result["warnings"]] == ["Line 2: Table A (DKK) has no row f"]


def test_a_price_that_has_no_bearing_is_not_dropped_silently():
    result = value(loan(favourable_price="50"), line("new_cash_loan", coupon="4"))
    assert result["cash_value"] == "184000"
    assert result["warnings"] == [
        "Line 1: “Agreed redemption price” has no bearing on this line, and was not used."
    ]
    assert "not needed by this rule: Coupon" in explanation(result, 2)


def test_terms_that_are_not_final_give_a_reservation():
    assert value(mortgage())["reservations"] == []
    [reservation] = value(mortgage(terms_not_final=True))["reservations"]
    assert reservation.startswith("Line 1: The repayment terms are not final.")


def test_a_cash_price_is_the_answer_and_nothing_is_converted():
    result = value(line("mortgage_loan"), line("down_payment"), cash_price="190000")
    assert (result["cash_value"], result["nominal_price"]) == ("190000", "200000")
    assert (result["edition"], result["lines"]) == (None, [])
