"""The scheduled payments that the buyer of 100 of a series gets, and the interest accrued."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from bonds.conventions.repayments import (
    Floats,
    PublishedFlow,
    generic_repayments,
    published_repayments,
)
from bonds.conventions.schedule import Schedule, is_ex_drawing, settlement_date, term_dates
from bonds.conventions.terms import Amortisation, Terms
from core.errors import InputError, Problem
from core.messages import msg

PERPETUAL_HORIZON_YEARS = 100


@dataclass(frozen=True, slots=True, eq=False)
class CashFlow:
    """Payments per 100 outstanding, on the unadjusted term dates after settlement.

    A `perpetual` flow is cut off after 100 years with a repayment that stands in for the rest.
    """

    settlement: date
    schedule: Schedule
    first_number: int
    years: Floats  # from settlement, actual/actual
    interest: Floats
    repayment: Floats
    coupon_pct: float
    accrued: float
    ex_drawing: bool = False
    published_as_of: date | None = None
    perpetual: bool = False

    @property
    def dates(self) -> tuple[date, ...]:
        return term_dates(self.schedule, self.first_number, self.first_number + len(self.years) - 1)

    @property
    def payment(self) -> Floats:
        return self.interest + self.repayment

    @property
    def outstanding(self) -> Floats:
        """The debt just before each payment."""
        return _debt_before(self.repayment)

    @property
    def average_life_years(self) -> float | None:
        return None if self.perpetual else float(self.years @ self.repayment) / 100


def cash_flow(
    terms: Terms,
    trade_date: date,
    *,
    coupon_pct: Decimal | float | None = None,
    published: PublishedFlow | None = None,
    settlement: date | None = None,
) -> CashFlow:
    """The flow bought on `trade_date`, with no prepayments.

    A floater or ratchet needs `coupon_pct`, the coupon in force, which is then held to maturity.
    """
    if coupon_pct is None and terms.floats:
        message = msg("The coupon in force for {isin} is not known.", isin=terms.isin)
        raise InputError(Problem(message, code="missing_fixing"))
    coupon = float(terms.coupon_pct if coupon_pct is None else coupon_pct)
    settlement = settlement or settlement_date(trade_date)
    schedule = Schedule.of(terms)
    first, period_start = _running_period(terms, schedule, settlement)
    perpetual = terms.amortisation == Amortisation.PERPETUAL
    if perpetual:
        amounts, as_of = np.zeros(PERPETUAL_HORIZON_YEARS * terms.terms_per_year), None
        amounts[-1] = 1
    else:
        amounts, as_of = _remaining_repayments(terms, coupon, first, published)

    # The last repayment is all there is left to trade, so it stays with the bond.
    ex_drawing = (
        len(amounts) > 1
        and (terms.callable or bool(amounts[0]))
        and is_ex_drawing(trade_date, schedule.date_of(first))
    )
    if ex_drawing:
        amounts[0] = 0
    repayment = amounts * (100 / amounts.sum())
    per_term = coupon / terms.terms_per_year
    interest = _debt_before(repayment) * (per_term / 100)
    interest[0] *= first - period_start
    now = schedule.position(settlement)
    return CashFlow(
        settlement=settlement,
        schedule=schedule,
        first_number=first,
        years=(np.arange(len(repayment)) + (first - now)) / terms.terms_per_year,
        interest=interest,
        repayment=repayment,
        coupon_pct=coupon,
        accrued=per_term * max(now - period_start, 0) + 0.0,  # + 0.0 turns -0.0 into 0.0
        ex_drawing=ex_drawing,
        published_as_of=as_of,
        perpetual=perpetual,
    )


def _debt_before(repayment: Floats) -> Floats:
    return repayment[::-1].cumsum()[::-1]


def _running_period(terms: Terms, schedule: Schedule, settlement: date) -> tuple[int, float]:
    """The number of the next payment, and the position from which its interest runs."""
    following = schedule.number_after(settlement)
    start = terms.interest_start
    if start is None:
        return following, following - 1
    first = schedule.number_after(terms.first_term - timedelta(1) if terms.first_term else start)
    if following > first:
        return following, following - 1
    return first, schedule.position(start)


def _remaining_repayments(
    terms: Terms, coupon_pct: float, first: int, published: PublishedFlow | None
) -> tuple[Floats, date | None]:
    if first > 0:
        message = msg("{isin} matured on {maturity:date}.", isin=terms.isin, maturity=terms.maturity)
        raise InputError(Problem(message, code="matured"))
    if published and (amounts := published_repayments(terms, published, first)).any():
        as_of = published.as_of
    else:
        amounts, as_of = generic_repayments(terms, coupon_pct, first), None
    paying = amounts.nonzero()[0]
    if not len(paying):
        # The generic loans can end a term or two early. What still trades then is due at maturity.
        amounts[-1] = 1
        return amounts, as_of
    return amounts[: paying[-1] + 1], as_of
