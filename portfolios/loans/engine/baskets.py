"""An adjustable-rate loan is funded by a basket of bullets, one for each year up to the next reset."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from bonds.conventions.terms import PAR
from core.errors import InputError, Problem
from core.messages import Message, msg
from portfolios.loans.engine.plans import Plan, Term, rounded, solve_rate_pct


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


def _schedule(debt: Decimal, rate_pct: Decimal, plan: Plan, first_years: Decimal) -> list[Term]:
    """Return the loan's terms when `first_years`, a fraction of a year, is left of the first.

    That term has the same fraction of a year's interest and repayment.
    """
    repaid_a_year = plan.schedule(Decimal(1), rate_pct)[0].repayment
    at_start_of_year = debt / (1 - (1 - first_years) * repaid_a_year)
    first, *later = plan.schedule(at_start_of_year, rate_pct)
    return [Term(debt * plan.per_term(rate_pct) * first_years, debt - first.debt, first.debt), *later]


def _payments(schedule: Sequence[Term], years: int) -> list[Decimal]:
    *earlier, last = schedule[:years]
    return [*(term.payment for term in earlier), last.payment + last.debt]


class _Year(NamedTuple):
    """The figures of `nominal = (payment − later_coupons) / factor` for one bullet."""

    payment: Decimal
    later_coupons: Decimal
    factor: Decimal

    @property
    def nominal(self) -> Decimal:
        return (self.payment - self.later_coupons) / self.factor


def _years(schedule: Sequence[Term], bullets: Sequence[Bullet], first_years: Decimal) -> list[_Year]:
    """Find each bullet's nominal. A year's payment pays that year's bullet and the later ones' coupons."""
    years, later_coupons, payments = [], Decimal(0), _payments(schedule, len(bullets))
    for number in reversed(range(len(bullets))):
        length, coupon = 1 if number else first_years, bullets[number].coupon_pct / 100
        years.append(_Year(payments[number], later_coupons * length, 1 + coupon * length))
        later_coupons += years[-1].nominal * coupon
    return years[::-1]


def _loan_rate_pct(debt: Decimal, plan: Plan, bullets: Sequence[Bullet], first_years: Decimal) -> Decimal:
    prices = [bullet.price for bullet in bullets if bullet.price is not None]

    def miss(rate_pct: Decimal) -> Decimal:
        years = _years(_schedule(debt, rate_pct, plan, first_years), bullets, first_years)
        return sum(year.nominal * price for year, price in zip(years, prices, strict=True)) / PAR - debt

    return solve_rate_pct(miss, "bonds")


def basket(
    debt: Decimal,
    plan: Plan,
    bullets: Sequence[Bullet],
    rate_pct: Decimal | None = None,
    first_months: int = 12,
) -> Basket:
    """Work out the bullets that fund a loan with yearly terms, the first of them in `first_months`.

    Without `rate_pct`, the loan rate is found from the bullets' prices.
    """
    first_years = Decimal(first_months) / 12
    if rate_pct is None:
        rate_pct = _loan_rate_pct(debt, plan, bullets, first_years)
        about_rate = msg(
            "At a loan rate of {rate:3f} %, the bonds sell for the debt of {debt:amount}.",
            rate=rate_pct,
            debt=debt,
        )
    else:
        about_rate = msg("The loan rate is given: {rate:rate} %.", rate=rate_pct)
    schedule = _schedule(debt, rate_pct, plan, first_years)
    years = _years(schedule, bullets, first_years)
    shares = tuple(
        Share(bullet, rounded(year.payment), rounded(year.nominal))
        for bullet, year in zip(bullets, years, strict=True)
    )
    bond_debt = sum((share.nominal for share in shares), Decimal(0))
    if bond_debt <= 0 or sum(abs(year.nominal) for year in years) > 3 * bond_debt:
        raise InputError(
            Problem(msg("No basket of these bonds fits the loan. Check the debt and the rates."), "no_basket")
        )
    coupon_pct = sum(share.nominal * share.bullet.coupon_pct for share in shares) / bond_debt
    months = sum(share.nominal * share.bullet.months for share in shares) / bond_debt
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
        *reversed([_about(number, year) for number, year in enumerate(years, 1)]),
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


def _about(number: int, year: _Year) -> Message:
    return msg(
        "Year {year}: (the payment {payment:2f} − later bonds' coupons {later:2f}) / {factor:number} "
        "= a nominal of {nominal:amount}.",
        year=number,
        payment=year.payment,
        later=year.later_coupons,
        factor=rounded(year.factor, 8).normalize(),
        nominal=rounded(year.nominal),
    )
