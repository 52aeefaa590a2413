"""A cash loan, from its payout or from what a statement says of it today."""

import dataclasses
import math
from decimal import Decimal
from typing import NamedTuple

from bonds.conventions.terms import Amortisation, Kind
from core.messages import Message, msg
from portfolios.loans.engine.cash_loans import CashLoan, cash_loan_at_price, cash_loan_at_rate
from portfolios.loans.engine.plans import Plan, rounded
from portfolios.loans.questions.question import COUPON, DATE, ISIN, TERMS_PER_YEAR, Answer, Group, Question
from portfolios.loans.questions.reading import Given
from portfolios.loans.questions.register import LookUp, series_of, take_price, take_terms
from valuation.engine.field_types import Field, Type
from valuation.engine.loan_fields import AMORTISATIONS, LOAN_FIELDS

_PROFILES = {name: AMORTISATIONS[name] for name in ("annuity", "serial", "bullet")}
# A first term of odd length moves the debt by less than this share.
_USUAL_GAP = Decimal("0.005")


class Today(NamedTuple):
    debt: Decimal
    bond_debt: Decimal
    explanation: list[Message]


def _from_register(given: Given, look_up: LookUp) -> None:
    day = given.get("price_date") or given["date"]
    series = series_of(given, look_up, day, in_place_of="coupon")
    if series is None:
        return
    terms = series.terms
    if terms.kind is not Kind.FIXED or terms.amortisation not in _PROFILES:
        reason = msg(
            "A cash loan needs fixed-rate bonds that mature, and {isin} is not that.", isin=terms.isin
        )
        raise given.fault("isin", reason, "wrong_series")
    offer = {
        "coupon": terms.coupon_pct,
        "amortisation": terms.amortisation.value,
        "terms_per_year": str(terms.terms_per_year),
    }
    take_terms(given, series, offer)
    if terms.interest_only_years and "interest_only_months" not in given:
        given.warn(
            "interest_only_months",
            msg(
                "Loans in {isin} can be interest-only. Enter the period if this one is.",
                isin=terms.isin,
                code="may_be_interest_only",
            ),
        )
    if "principal" in given and "cash_rate" not in given:
        if "remaining_months" in given and "price" not in given:
            # Today's price says nothing about a loan that was paid out years ago.
            given.require("price_date")
        take_price(given, series, day)


def _terms(given: Given, name: str) -> int:
    """Count the payments in a term of months. A period that has begun still has its payment to come."""
    months, per_year = given.above_zero(name), int(given.get("terms_per_year", 4))
    terms = math.ceil(months * per_year / 12)
    if months * per_year % 12:
        given.explanation.append(msg("{months} months count as {terms} terms.", months=months, terms=terms))
    return terms


def _plan(given: Given, term: str) -> Plan:
    if given.get("interest_only_months", 0) > given.above_zero(term):
        raise given.fault("interest_only_months", msg("It cannot be longer than the loan's term."))
    return Plan(
        _terms(given, term),
        int(given.get("terms_per_year", 4)),
        Amortisation(given.get("amortisation", "annuity")),
        _terms(given, "interest_only_months") if given.get("interest_only_months") else 0,
    )


def _loan(given: Given, amount: str, term: str) -> CashLoan:
    if "cash_rate" in given and "price" in given:
        raise given.fault("price", msg("Give the price or the rate, and not both."), "contradiction")
    if amount == "debt" and "price" in given:
        reason = msg("The price at payout goes with the principal. With today's debt, give the cash rate.")
        raise given.fault("price", reason, "contradiction")
    by_rate = "cash_rate" in given or amount == "debt"
    given.require(amount, term, "cash_rate" if by_rate else "price", "coupon")
    if by_rate:
        return cash_loan_at_rate(
            given.above_zero(amount), given["coupon"], given["cash_rate"], _plan(given, term)
        )
    return cash_loan_at_price(given.above_zero(amount), given["coupon"], given["price"], _plan(given, term))


def _debts_today(given: Given, loan: CashLoan) -> Today:
    """Give the debt and the bond debt with the remaining term left, for a loan given by its payout."""
    if given["remaining_months"] > given["months"]:
        raise given.fault("remaining_months", msg("It cannot be longer than the loan's term."))
    paid = len(loan.payments) - _terms(given, "remaining_months")
    debt, bond_debt = loan.principal, loan.bond_debt
    if paid:
        debt, bond_debt = loan.payments[paid - 1].debt, loan.payments[paid - 1].bond_debt
    figures = {"paid": paid, "debt": rounded(debt), "bond_debt": rounded(bond_debt)}
    steps = [
        msg("After {paid} terms the debt is {debt:amount}, and the bond debt {bond_debt:amount}.", **figures)
    ]
    stated = given.get("debt", rounded(debt))
    if stated != rounded(debt) and debt > 0:
        bond_debt *= stated / debt
        scaled = msg(
            "The debt is given as {stated:amount}, where the plan has {debt:amount}. In proportion, the bond "
            "debt is {bond_debt:amount}.",
            stated=stated,
            debt=rounded(debt),
            bond_debt=rounded(bond_debt),
            code="debt_differs_from_plan",
        )
        if abs(stated / debt - 1) > _USUAL_GAP:
            given.warn("debt", scaled)
        else:
            steps.append(scaled)
    return Today(stated, rounded(bond_debt), steps)


def _work_out(given: Given, bonds: list[Given], look_up: LookUp) -> Answer:
    if "isin" in given:
        _from_register(given, look_up)
    from_payout = "principal" in given or "debt" not in given
    start = given.get("price_date", given.get("date")) if from_payout else given.get("date")
    given.count_months("months", start)
    given.count_months("interest_only_months", start)
    given.count_months("remaining_months", given.get("date"))

    amount, term = ("principal", "months") if from_payout else ("debt", "remaining_months")
    loan = _loan(given, amount, term)
    is_new = from_payout and "remaining_months" not in given and "debt" not in given
    today = (
        _debts_today(given, loan) if from_payout and not is_new else Today(loan.principal, loan.bond_debt, [])
    )
    months = given.get("remaining_months", given[term])
    line = {
        "kind": "mortgage_loan",
        "product": "cash_loan",
        "debt": today.debt,
        "bond_debt": today.bond_debt,
        "coupon": given["coupon"],
        "remaining_months": months,
        "interest_only_months": max(given.get("interest_only_months", 0) - (given[term] - months), 0) or None,
        "amortisation": given.get("amortisation", "annuity"),
        "terms_per_year": given.get("terms_per_year"),
        "isin": given.get("isin"),
    }
    return Answer(loan, line, [*loan.explanation, *today.explanation], (), is_new)


_BONDS = {
    "coupon": COUPON,
    "isin": ISIN,
    "amortisation": dataclasses.replace(
        LOAN_FIELDS["amortisation"], choices=_PROFILES, hint=msg("An annuity unless stated")
    ),
    "terms_per_year": TERMS_PER_YEAR,
    "interest_only_months": Field(
        Type.MONTHS, msg("Interest-only period"), hint=msg("From the payout, if the principal is given")
    ),
    "date": DATE,
}
_PAYOUT = {
    "principal": Field(Type.AMOUNT, msg("Principal")),
    "months": Field(Type.MONTHS, msg("Term at payout"), hint=msg("Years, terms or the end date")),
    "price": Field(Type.PRICE, msg("Price at payout")),
    "price_date": Field(Type.DATE, msg("Paid out on"), hint=msg("For the register's price")),
}
_TODAY = {
    "debt": LOAN_FIELDS["debt"],
    "remaining_months": LOAN_FIELDS["remaining_months"],
    "cash_rate": Field(Type.COUPON, msg("Cash rate, %"), hint=msg("In place of the price")),
}
_SAME = {name: name for name in ("coupon", "isin", "amortisation", "terms_per_year")}

QUESTION = Question(
    name="cash-loan",
    title=msg("Cash loan"),
    purpose=msg("Finds a cash loan's bond debt, payments and cash rate."),
    groups=(
        Group(msg("When it was paid out"), _PAYOUT),
        Group(msg("Or as it stands today"), _TODAY),
        Group(msg("The bonds"), _BONDS),
    ),
    work_out=_work_out,
    from_line=_SAME
    | {"debt": "debt", "remaining_months": "remaining_term", "interest_only_months": "interest_only_term"},
    from_new_line={"principal": "debt"},
)
