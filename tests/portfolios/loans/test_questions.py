from decimal import Decimal as D

import pytest

from core.errors import InputError
from portfolios.loans import services
from portfolios.loans.lines import EditorLine
from portfolios.loans.questions import QUESTIONS
from tests.api.support import load_bonds
from tests.tables import market

CASH = {"principal": "1 mio.", "months": "30 år", "coupon": "5 %", "price": "95,00"}
F3 = {"debt": "1.000.000", "remaining_months": "30", "months_to_reset": "3", "coupon": "4"}
PRICES = [{"price": "102"}, {"price": "103"}, {"price": "103,5"}]
BULLETS = [{"isin": market.code(year)} for year in (1, 2, 3)]
SIX_PER_CENT = {"bond_debt": "kr. 1.000.000,-", "isin": "dk0009769895", "date": "1. september 2009"}


def ask(name, **inputs):
    return services.answer(QUESTIONS[name], inputs, typed=True)


def said(messages):
    return " ".join(map(str, messages))


@pytest.fixture
def register(db):
    load_bonds()
    bullets = [market.bond(year, 4, f"{2010 + year}-01-01", "bullet", "no") for year in (1, 2, 3)]
    market.load("bonds", market.BONDS, *bullets)
    quotes = [
        market.quotes(n, ["2009-12-30"], price=price)[0] for n, price in enumerate([102, 103, 103.5], 1)
    ]
    market.load("quotes", market.QUOTES, *quotes)


def annuity(rate_pct, terms):
    return sum((1 + rate_pct / 400) ** -term for term in range(1, terms + 1))


def test_a_statements_cash_rate_gives_the_bond_debt():
    answer = ask("cash-loan", debt="512.217", remaining_months="110 terminer", cash_rate="7,7", coupon="6")
    assert answer.line["bond_debt"] == round(512_217 / annuity(7.7, 110) * annuity(6, 110))


def test_an_older_loan_is_brought_forward_from_its_payout():
    payment = 1e6 / 0.95 / annuity(5, 120)
    line = ask("cash-loan", **CASH, remaining_months="01-10-2029", date="12-10-2009").line
    assert (line["remaining_months"], line["bond_debt"]) == (240, round(payment * annuity(5, 80)))
    assert float(line["debt"]) == pytest.approx(payment * annuity(5.457, 80), abs=40)

    halved = ask("cash-loan", **CASH, remaining_months="20", debt=f"{line['debt'] / 2:.2f}")
    assert abs(halved.line["bond_debt"] - line["bond_debt"] / 2) <= 1
    assert "where the plan has" in said(halved.warnings)


def test_only_the_interest_only_years_that_are_left_go_to_the_line():
    line = ask("cash-loan", **CASH, interest_only_months="10", remaining_months="26").line
    assert (line["interest_only_months"], line["bond_debt"]) == (72, 1_052_632)


def test_the_register_gives_terms_and_prices(register):
    loan = ask("cash-loan", principal="991.300", months="30", isin="DK0009769705", date="01-09-2009")
    assert (loan.line["bond_debt"], loan.line["coupon"], loan.warnings) == (1_000_000, 5, [])

    basket = ask("adjustable-rate", **F3 | {"coupon": ""}, bonds=BULLETS, date="01-01-2010")
    assert [share.nominal for share in basket.figures.shares] == [10_810, 11_242, 944_343]

    # Four months to 1 January, at 6 %.
    found = ask("redemption", **SIX_PER_CENT).figures
    assert (found.buying, found.total) == (1_027_300, 1_020_000)


def test_an_old_price_another_coupon_and_a_fraction_are_warned_of(register):
    warnings = said(ask("redemption", **SIX_PER_CENT | {"date": "12-10-2009"}, coupon="0,06").warnings)
    assert "is from 1 September 2009" in warnings
    assert "the register has otherwise" in warnings
    assert "unusual for a rate" in warnings


def test_an_unknown_isin_beside_the_terms_is_only_warned_of(register):
    answer = ask("cash-loan", **CASH, isin=market.code(9), date="12-10-2009")
    assert (answer.line["bond_debt"], answer.line["isin"]) == (1_052_632, market.code(9))
    assert "not in the register" in said(answer.warnings)


def test_a_running_adjustable_loan_counts_its_bonds_from_the_sheets_date():
    inputs = F3 | {"months_to_reset": "01-01-2012", "remaining_months": "01-01-2039", "date": "01-10-2009"}
    found = ask("adjustable-rate", **inputs, loan_rate="2,762").figures
    assert [share.bullet.months for share in found.shares] == [3, 15, 27]
    # By hand: a year's payment is 4.94623 % of the debt at the year's start, and 2.18423 % of it is repaid.
    at_start = 1_000_000 / (1 - 0.75 * 0.0218423)
    payment, first = 0.0494623 * at_start, 6905 + 0.25 * 0.0218423 * at_start
    left = (at_start * (1 - 0.0218423) * 1.02762 - payment) * 1.02762 - payment
    third = (payment + left) / 1.04
    second = (payment - 0.04 * third) / 1.04
    assert abs(float(found.bond_debt) - third - second - (first - 0.01 * (second + third)) / 1.01) < 2
    assert found.weighted_months == 27


def test_a_month_before_its_reset_a_loan_owes_only_a_months_difference_in_interest():
    inputs = F3 | {"months_to_reset": "1 md", "remaining_months": "325 mdr", "coupon": "1"}
    found = ask("adjustable-rate", **inputs, loan_rate="4").figures
    assert found.bond_debt == round(1_000_000 * (1 + 0.04 / 12) / (1 + 0.01 / 12))


def test_half_a_year_before_its_reset_the_loan_rate_is_the_bonds_yield():
    inputs = F3 | {"months_to_reset": "6 mdr", "coupon": "1"}
    found = ask("adjustable-rate", **inputs, bonds=[{"price": "98,5"}]).figures
    assert float(found.loan_rate_pct) == pytest.approx(200 * (100.5 / 98.5 - 1), abs=1e-5)


@pytest.mark.parametrize(
    ("name", "inputs", "place", "words"),
    [
        ("cash-loan", CASH | {"principal": "1.2.3"}, "principal", "1.2.3"),
        ("cash-loan", CASH | {"principal": "0"}, "principal", "more than 0"),
        ("cash-loan", CASH | {"months": "0"}, "months", "more than 0"),
        ("cash-loan", CASH | {"months": "01-04-2037"}, "date", "missing"),
        ("cash-loan", CASH | {"price": "0,01"}, "price", "No rate fits"),
        ("cash-loan", CASH | {"cash_rate": "5"}, "price", "not both"),
        ("cash-loan", CASH | {"remaining_months": "31"}, "remaining_months", "longer"),
        ("cash-loan", CASH | {"principal": "", "debt": "5"}, "price", "give the cash rate"),
        (
            "cash-loan",
            CASH | {"price": "", "isin": "DK0009769705", "date": "01-09-2009", "remaining_months": "20"},
            "price_date",
            "missing",
        ),
        ("adjustable-rate", F3, "loan_rate", "Give the loan rate"),
        ("adjustable-rate", F3 | {"bonds": PRICES[:2]}, "3 price", "missing"),
        ("adjustable-rate", F3 | {"bonds": PRICES * 2}, "bonds", "makes 3"),
        ("adjustable-rate", F3 | {"bonds": PRICES, "loan_rate": "3"}, "1 price", "not both"),
        ("adjustable-rate", F3 | {"months_to_reset": "30"}, "months_to_reset", "at most 11"),
        ("adjustable-rate", F3 | {"remaining_months": "2", "loan_rate": "3"}, "remaining_months", "before"),
        ("adjustable-rate", F3 | {"bonds": BULLETS[::-1], "date": "01-01-2010"}, "1 isin", "about 12 months"),
        (
            "adjustable-rate",
            F3 | {"bonds": [{"isin": "DK0009769705"}], "date": "01-01-2010"},
            "1 isin",
            "bullet",
        ),
        ("redemption", SIX_PER_CENT | {"date": "01-08-2009"}, "price", "no price"),
        ("redemption", SIX_PER_CENT | {"isin": market.code(9)}, "isin", "not in the register"),
        ("redemption", SIX_PER_CENT | {"isin": "", "price": "103"}, "callable", "missing"),
    ],
)
def test_a_fault_names_its_place(register, name, inputs, place, words):
    with pytest.raises(InputError) as refused:
        ask(name, **inputs)
    [problem] = refused.value.problems
    assert f"{problem.row or ''} {problem.field}".strip() == place
    assert words in str(problem.message)


def test_a_line_keeps_its_name_and_loses_what_the_answer_replaces():
    line = EditorLine({"kind": "f3", "debt": "1 mio.", "remaining_term": "30", "label": "RD"}, "12-10-2009")
    question = line.likely_question()
    assert line.inputs_for(question) == {"debt": "1 mio.", "remaining_months": "30", "date": "12-10-2009"}
    filling = line.filled_in(ask(question.name, **F3, bonds=PRICES))
    assert filling.texts == {
        **{"kind": "f3", "label": "RD", "debt": "1,000,000", "bond_debt": "966,395", "coupon": "4"},
        **{"remaining_term": "3 y", "next_reset": "3 y", "callable": "no"},
    }
    assert "If the loan has been running" in said(filling.warnings)


def test_a_new_cash_loan_stays_new_and_a_cash_loans_debt_is_not_taken_for_its_bond_debt():
    new = EditorLine({"kind": "new_cash_loan", "debt": "5"}, "")
    assert new.filled_in(ask("cash-loan", **CASH)).texts == {"kind": "new_cash_loan", "debt": "1,000,000"}
    for kind, bond_debt in (("cash_loan", None), ("bond_loan", "5")):
        inputs = EditorLine({"kind": kind, "debt": "5"}, "").inputs_for(QUESTIONS["redemption"])
        assert (inputs.get("bond_debt"), inputs["callable"]) == (bond_debt, "yes")


def test_the_largest_amounts_and_the_longest_terms_have_an_answer():
    inputs = {"principal": "999.999.999.999", "months": "100", "terms_per_year": "12", "coupon": "100"}
    assert ask("cash-loan", **inputs, price="100").figures.cash_rate_pct == D(100)
