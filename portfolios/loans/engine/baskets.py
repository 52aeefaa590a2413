"""An adjustable-rate loan is funded by a basket of bullets, one for each year up to the next reset."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from bonds.conventions.terms import PAR
from core.errors import InputError, Problem
from core.messages import Message, msg
from portfolios.loans.engine.plans import Plan, rounded, solve_rate_pct


class Bullet(NamedTuple):
    """A bond with yearly terms that matures in `months`. A price is needed only to find the loan rate."""

    months: int
    coupon_pct: Decimal
    price: Decimal | None = None


class Share(NamedTuple):
    """One bullet's part of the basket, and the loan's payment when it matures, in whole kroner."""

    bullet: Bullet
    payment: Decimal
    nominal: Decimal


@dataclass(frozen=True, slots=True)
class Basket:
    """The bullets that fund a loan, and the loan's figures.

    The coupon and the term are weighted by the nominals, whose sum is the bond debt.
    """

    loan_rate_pct: Decimal
    payment: Decimal
    debt_at_reset: Decimal
    bond_debt: Decimal
    weighted_coupon_pct: Decimal
    weighted_years: Decimal
    weighted_months: int
    shares: tuple[Share, ...]
    explanation: tuple[Message, ...]
    warnings: tuple[Message, ...]


def _payments(debt: Decimal, rate_pct: Decimal, plan: Plan, years: int) -> list[Decimal]:
    *earlier, last = plan.schedule(debt, rate_pct)[:years]
    return [*(term.payment for term in earlier), last.payment + last.debt]


def _nominals(payments: Sequence[Decimal], bullets: Sequence[Bullet]) -> list[Decimal]:
    """Return each bullet's nominal. A year's payment pays that year's bullet and the later ones' coupons."""
    nominals, later_coupons = [], Decimal(0)
    for payment, bullet in zip(reversed(payments), reversed(bullets), strict=True):
        nominals.append((payment - later_coupons) / (1 + bullet.coupon_pct / 100))
        later_coupons += nominals[-1] * bullet.coupon_pct / 100
    return nominals[::-1]


def _loan_rate_pct(debt: Decimal, plan: Plan, bullets: Sequence[Bullet]) -> Decimal:
    prices = [bullet.price for bullet in bullets if bullet.price is not None]

    def miss(rate_pct: Decimal) -> Decimal:
        nominals = _nominals(_payments(debt, rate_pct, plan, len(bullets)), bullets)
        return sum(nominal * price for nominal, price in zip(nominals, prices, strict=True)) / PAR - debt

    return solve_rate_pct(miss, "bonds")


def basket(debt: Decimal, plan: Plan, bullets: Sequence[Bullet], rate_pct: Decimal | None = None) -> Basket:
    """Work out the bullets that fund a loan with yearly terms.

    Without `rate_pct`, the loan rate is found from the bullets' prices.
    """
    if rate_pct is None:
        rate_pct = _loan_rate_pct(debt, plan, bullets)
        about_rate = msg(
            "At a loan rate of {rate:3f} %, the bonds sell for the debt of {debt:amount}.",
            rate=rate_pct,
            debt=debt,
        )
    else:
        about_rate = msg("The loan rate is given: {rate:rate} %.", rate=rate_pct)
    payments = _payments(debt, rate_pct, plan, len(bullets))
    nominals = _nominals(payments, bullets)
    shares = tuple(map(Share, bullets, map(rounded, payments), map(rounded, nominals)))
    bond_debt = sum((share.nominal for share in shares), Decimal(0))
    if bond_debt <= 0 or sum(map(abs, nominals)) > 3 * bond_debt:
        raise InputError(
            Problem(msg("No basket of these bonds fits the loan. Check the debt and the rates."), "no_basket")
        )
    coupon_pct = sum(share.nominal * share.bullet.coupon_pct for share in shares) / bond_debt
    months = sum(share.nominal * share.bullet.months for share in shares) / bond_debt
    schedule = plan.schedule(debt, rate_pct)
    payment, left = rounded(schedule[0].payment), rounded(schedule[len(bullets) - 1].debt)
    explanation = (
        about_rate,
        msg(
            "The loan is an annuity with {terms} yearly terms, of which {waiting} are interest-only, and no "
            "margin. The first payment is {payment:amount}. The payment at the reset also holds the debt "
            "then left, {left:amount}.",
            terms=plan.terms,
            waiting=plan.terms - plan.repaying_terms,
            payment=payment,
            left=left,
        ),
        *_about_nominals(shares, payments, nominals),
        msg(
            "The bond debt is their sum, {bond_debt:amount}. Weighted by the nominals, the coupon is "
            "{coupon:rate} % and the term {years:2f} years, or {months} months. Table SIK is read at these "
            "(II.A.2).",
            bond_debt=bond_debt,
            coupon=rounded(coupon_pct, 4),
            years=months / 12,
            months=int(rounded(months)),
        ),
    )
    negative = msg(
        "The later bonds' coupons are more than a year's payment, so a nominal is negative. No lender can "
        "issue that. Use the bond debt and the weighted term on the lender's statement.",
        code="negative_nominal",
    )
    return Basket(
        loan_rate_pct=rounded(rate_pct, 6),
        payment=payment,
        debt_at_reset=left,
        bond_debt=bond_debt,
        weighted_coupon_pct=rounded(coupon_pct, 4),
        weighted_years=rounded(months / 12, 4),
        weighted_months=int(rounded(months)),
        shares=shares,
        explanation=explanation,
        warnings=(negative,) if any(share.nominal < 0 for share in shares) else (),
    )


def _about_nominals(
    shares: Sequence[Share], payments: list[Decimal], nominals: list[Decimal]
) -> list[Message]:
    steps = []
    for year in reversed(range(len(shares))):
        factor = 1 + shares[year].bullet.coupon_pct / 100
        steps.append(
            msg(
                "Year {year}: (the payment {payment:2f} − later bonds' coupons {later:2f}) / {factor:number} "
                "= a nominal of {nominal:amount}.",
                year=year + 1,
                payment=payments[year],
                later=payments[year] - nominals[year] * factor,
                factor=factor,
                nominal=shares[year].nominal,
            )
        )
    return steps
