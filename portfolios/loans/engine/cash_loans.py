"""A cash loan is paid out in cash. Its payments are those of the bonds that were sold to raise the cash."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from bonds.conventions.terms import PAR, Amortisation
from core.errors import InputError, Problem
from core.messages import Message, msg
from portfolios.loans.engine.plans import Plan, Term, rounded, solve_rate_pct, values_left


class Payment(NamedTuple):
    """One term, to the øre. The interest is at the cash rate, and the debts are those after the term."""

    term: int
    payment: Decimal
    interest: Decimal
    repayment: Decimal
    debt: Decimal
    bond_debt: Decimal


@dataclass(frozen=True, slots=True)
class CashLoan:
    """A cash loan's figures.

    The bond debt and the first payment are in whole kroner. The cash rate is nominal, in per cent a year.
    """

    principal: Decimal
    price: Decimal
    bond_debt: Decimal
    payment: Decimal
    cash_rate_pct: Decimal
    payments: tuple[Payment, ...]
    explanation: tuple[Message, ...]


def cash_loan_at_price(principal: Decimal, coupon_pct: Decimal, price: Decimal, plan: Plan) -> CashLoan:
    """Work out the loan from the price at which its bonds were sold."""
    bond_debt = principal * PAR / price
    bonds = plan.schedule(bond_debt, coupon_pct)
    payments = [term.payment for term in bonds]
    rate_pct = solve_rate_pct(lambda rate: values_left(payments, plan.per_term(rate))[0] - principal, "price")
    explanation = (
        msg(
            "The bond debt is {principal:amount} × 100 / {price:price} = {bond_debt:amount}.",
            principal=principal,
            price=price,
            bond_debt=rounded(bond_debt),
        ),
        *_about_payments(bonds, coupon_pct, plan),
        msg(
            "At {per_term:4f} % a term the payments are worth {principal:amount}. The cash rate is "
            "{terms_per_year} × {per_term:4f} = {rate:3f} %.",
            per_term=rate_pct / plan.terms_per_year,
            principal=principal,
            terms_per_year=plan.terms_per_year,
            rate=rate_pct,
        ),
    )
    return _loan(principal, price, rate_pct, bonds, plan, explanation)


def cash_loan_at_rate(debt: Decimal, coupon_pct: Decimal, cash_rate_pct: Decimal, plan: Plan) -> CashLoan:
    """Work out the loan from its cash rate. This holds on any term date, with the debt and terms left."""
    per_100 = [term.payment for term in plan.schedule(PAR, coupon_pct)]
    price = values_left(per_100, plan.per_term(cash_rate_pct))[0]
    if not 1 <= price <= 1000:
        reason = msg("The rate is too far from the coupon. Check both.")
        raise InputError(Problem(reason, code="out_of_range", field="cash_rate"))
    bond_debt = debt * PAR / price
    bonds = plan.schedule(bond_debt, coupon_pct)
    explanation = (
        msg(
            "At the cash rate of {rate:rate} %, the payments on 100 of bonds are worth {price:6f}. The bond "
            "debt is {debt:amount} × 100 / {price:6f} = {bond_debt:amount}.",
            rate=cash_rate_pct,
            price=price,
            debt=debt,
            bond_debt=rounded(bond_debt),
        ),
        *_about_payments(bonds, coupon_pct, plan),
    )
    return _loan(debt, rounded(price, 6), cash_rate_pct, bonds, plan, explanation)


def _about_payments(bonds: list[Term], coupon_pct: Decimal, plan: Plan) -> list[Message]:
    waiting = plan.terms - plan.repaying_terms
    steps = [
        msg(
            "The payments are the bonds': {terms} terms at {coupon:rate} / {terms_per_year} % a term.",
            terms=plan.terms,
            coupon=coupon_pct,
            terms_per_year=plan.terms_per_year,
        )
    ]
    first, last = rounded(bonds[waiting].payment), rounded(bonds[-1].payment)
    if waiting:
        interest = rounded(bonds[0].payment)
        steps.append(
            msg(
                "Up to term {terms} the payment is the coupon alone, {payment:amount}.",
                terms=waiting,
                payment=interest,
            )
        )
    if plan.repaying_terms == 1:
        steps.append(msg("The last payment repays the whole bond debt, and is {last:amount}.", last=last))
    elif plan.amortisation is Amortisation.SERIAL:
        steps.append(
            msg(
                "With equal repayments, the payment goes from {first:amount} to {last:amount}.",
                first=first,
                last=last,
            )
        )
    else:
        steps.append(
            msg(
                "As an annuity over {terms} terms, the payment is {payment:amount}.",
                terms=plan.repaying_terms,
                payment=first,
            )
        )
    return steps


def _loan(
    principal: Decimal,
    price: Decimal,
    rate_pct: Decimal,
    bonds: list[Term],
    plan: Plan,
    explanation: tuple[Message, ...],
) -> CashLoan:
    debts = values_left([term.payment for term in bonds], plan.per_term(rate_pct))
    payments = []
    for number, term in enumerate(bonds, 1):
        payment, debt = rounded(term.payment, 2), rounded(debts[number], 2)
        repayment = rounded(debts[number - 1], 2) - debt
        payments.append(Payment(number, payment, payment - repayment, repayment, debt, rounded(term.debt, 2)))
    return CashLoan(
        principal=principal,
        price=price,
        bond_debt=rounded(bonds[0].debt + bonds[0].repayment),
        payment=rounded(bonds[0].payment),
        cash_rate_pct=rounded(rate_pct, 6),
        payments=tuple(payments),
        explanation=explanation,
    )
