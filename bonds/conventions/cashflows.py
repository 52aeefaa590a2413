"""The scheduled payments that the buyer of 100 of a series gets, and the interest accrued."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bonds.conventions.repayments import (
    Floats,
    Lending,
    PublishedFlow,
    generic_repayments,
    lending,
    one_loan,
    published_repayments,
)
from bonds.conventions.schedule import Schedule, is_ex_drawing, settlement_date, term_dates
from bonds.conventions.terms import Amortisation, Terms
from core.errors import InputError, Problem
from core.messages import msg

PERPETUAL_HORIZON_YEARS = 100
_BLOCK = 256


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
    second_is_drawn: bool = False
    """With five months' notice, the drawing after the next can be published too."""

    @property
    def drawn_terms(self) -> int:
        """Return how many of the first term dates are already drawn, and bring the buyer no repayment."""
        if not self.ex_drawing:
            return 0
        return 2 if self.second_is_drawn else 1

    @property
    def dates(self) -> tuple[date, ...]:
        return term_dates(self.schedule, self.first_number, self.first_number + len(self.years) - 1)

    @property
    def payment(self) -> Floats:
        return self.interest + self.repayment

    @property
    def outstanding(self) -> Floats:
        """Return the debt just before each payment."""
        return _debt_before(self.repayment)

    @property
    def average_life_years(self) -> float | None:
        return None if self.perpetual else float(self.years @ self.repayment) / 100


class Purchase(NamedTuple):
    """A purchase of 100 of a series on a day.

    A floater or ratchet needs `coupon_pct`, the coupon in force, which is then assumed until maturity.
    """

    terms: Terms
    trade_date: date
    coupon_pct: Decimal | float | None = None
    published: PublishedFlow | None = None
    settlement: date | None = None


def cash_flow(
    terms: Terms,
    trade_date: date,
    *,
    coupon_pct: Decimal | float | None = None,
    published: PublishedFlow | None = None,
    settlement: date | None = None,
) -> CashFlow:
    """Return the cash flow of one purchase. For many, `cash_flows` is far quicker."""
    (flow,) = cash_flows([Purchase(terms, trade_date, coupon_pct, published, settlement)])
    if isinstance(flow, Problem):
        raise InputError(flow)
    return flow


def cash_flows(purchases: Sequence[Purchase]) -> list[CashFlow | Problem]:
    """Return each purchase's cash flow without prepayments, or the problem that prevents it."""
    results: dict[int, CashFlow | Problem] = {}
    outlines = {}
    for row, purchase in enumerate(purchases):
        try:
            outlines[row] = _outline(purchase)
        except InputError as error:
            results[row] = error.problems[0]
    # Flows of like length go together: little padding, and a matrix that stays in the processor's cache.
    order = sorted(outlines, key=lambda row: outlines[row].length)
    for start in range(0, len(order), _BLOCK):
        rows = order[start : start + _BLOCK]
        results.update(zip(rows, _filled_in([outlines[row] for row in rows]), strict=True))
    return [results[row] for row in range(len(purchases))]


class _RunningTerm(NamedTuple):
    """The term in which a trade settles. Positions are on the schedule's scale of term numbers."""

    next_payment: int
    settlement_position: float
    interest_from_position: float
    published_drawings: int


class _Outline(NamedTuple):
    """What must be worked out for each series alone, before `_filled_in` computes many flows at once."""

    terms: Terms
    settlement: date
    schedule: Schedule
    running: _RunningTerm
    length: int  # the number of payments left
    lending: Lending
    given: Floats | None  # repayments that replace the generic ones
    coupon_pct: float
    published_as_of: date | None
    perpetual: bool


def _outline(purchase: Purchase) -> _Outline:
    terms, trade_date = purchase.terms, purchase.trade_date
    coupon_pct, published = purchase.coupon_pct, purchase.published
    coupon = float(terms.coupon_pct if coupon_pct is None else coupon_pct)
    settlement = purchase.settlement or settlement_date(trade_date)
    schedule = Schedule.of(terms)
    running = _running_term(terms, schedule, trade_date, settlement)
    first = running.next_payment
    given = as_of = None
    if perpetual := terms.amortisation == Amortisation.PERPETUAL:
        given = np.zeros(PERPETUAL_HORIZON_YEARS * terms.terms_per_year)
    elif first > 0:
        message = msg(
            "{isin} is repaid on {maturity:date}, and a trade would settle on {settlement:date}.",
            isin=terms.isin,
            maturity=terms.maturity,
            settlement=settlement,
        )
        if schedule.anchor <= trade_date:
            message = msg("{isin} matured on {maturity:date}.", isin=terms.isin, maturity=terms.maturity)
        raise InputError(Problem(message, code="matured"))
    elif published and (amounts := published_repayments(terms, published, first)).any():
        given, as_of = amounts, published.as_of
    loans = lending(terms, schedule) if given is None else one_loan(schedule, 0)
    if coupon_pct is None and terms.floats:
        message = msg("The coupon in force for {isin} is not known.", isin=terms.isin)
        raise InputError(Problem(message, code="missing_fixing"))
    length = 1 - first if given is None else len(given)
    return _Outline(terms, settlement, schedule, running, length, loans, given, coupon, as_of, perpetual)


def _running_term(terms: Terms, schedule: Schedule, trade_date: date, settlement: date) -> _RunningTerm:
    """Return the term in which the trade settles, which may be the series' odd first term."""
    regular, began = _regular_term(schedule, trade_date, settlement, terms.notice_months)
    start = terms.interest_start
    if start is None or (terms.first_term or start) <= began:
        return regular
    first = schedule.number_after(terms.first_term - timedelta(1) if terms.first_term else start)
    drawn = _drawn_terms(schedule, first, trade_date, terms.notice_months)
    return _RunningTerm(first, regular.settlement_position, schedule.position(start), drawn)


@lru_cache(maxsize=4096)
def _regular_term(
    schedule: Schedule, trade_date: date, settlement: date, notice_months: int
) -> tuple[_RunningTerm, date]:
    """Return the regular term in which the trade settles, and the day on which that term began."""
    number = schedule.number_after(settlement)
    drawn = _drawn_terms(schedule, number, trade_date, notice_months)
    return _RunningTerm(number, schedule.position(settlement), number - 1, drawn), schedule.date_of(
        number - 1
    )


def _drawn_terms(schedule: Schedule, first: int, trade_date: date, notice_months: int) -> int:
    def is_drawn(number: int) -> bool:
        return is_ex_drawing(trade_date, schedule.date_of(number), notice_months)

    if not is_drawn(first):
        return 0
    return 2 if is_drawn(first + 1) else 1


def _filled_in(outlines: Sequence[_Outline]) -> list[CashFlow]:
    """Compute the flows in matrices with a row for each series and a column for each term."""
    first = np.array([o.running.next_payment for o in outlines], np.int64)
    now = np.array([o.running.settlement_position for o in outlines])
    interest_from = np.array([o.running.interest_from_position for o in outlines], float)
    drawn = np.array([o.running.published_drawings for o in outlines])
    per_year = np.array([o.terms.terms_per_year for o in outlines])
    is_annuity = np.array([o.terms.amortisation == Amortisation.ANNUITY for o in outlines])
    is_callable = np.array([o.terms.callable for o in outlines], bool)
    to_maturity = np.array([o.length for o in outlines])
    rate = np.array([o.coupon_pct for o in outlines]) / per_year / 100
    width = int(to_maturity.max())
    growth = np.where(is_annuity, rate, 0.0)
    amounts = generic_repayments([o.lending for o in outlines], growth, first, width)
    for row, outline in enumerate(outlines):
        if outline.given is not None:
            amounts[row] = 0
            amounts[row, : outline.length] = outline.given
    # The generic loans can end a term or two early, and what still trades then is due at maturity.
    # This is also the repayment that closes a perpetual's horizon.
    unpaid = ~amounts.any(axis=1)
    amounts[unpaid, to_maturity[unpaid] - 1] = 1
    lengths = width - (amounts[:, ::-1] > 0).argmax(axis=1)

    # The last repayment is all there is left to trade, so it stays with the bond.
    ex_drawing = (drawn > 0) & (lengths > 1) & (is_callable | (amounts[:, 0] > 0))
    second_is_drawn = ex_drawing & (drawn > 1) & (lengths > 2)
    amounts[ex_drawing, 0] = amounts[second_is_drawn, 1:2] = 0
    repayment = amounts * (100 / amounts.sum(axis=1, keepdims=True))
    interest = _debt_before(repayment) * rate[:, None]
    interest[:, 0] *= first - interest_from
    years = (np.arange(width) + (first - now)[:, None]) / per_year[:, None]
    accrued = 100 * rate * np.maximum(now - interest_from, 0) + 0.0  # + 0.0 turns -0.0 into 0.0
    scalars = zip(
        outlines,
        lengths.tolist(),
        accrued.tolist(),
        ex_drawing.tolist(),
        second_is_drawn.tolist(),
        strict=True,
    )
    return [
        CashFlow(
            outline.settlement,
            outline.schedule,
            outline.running.next_payment,
            years[row, :length],
            interest[row, :length],
            repayment[row, :length],
            outline.coupon_pct,
            accrued_interest,
            is_ex_first,
            outline.published_as_of,
            outline.perpetual,
            is_ex_second,
        )
        for row, (outline, length, accrued_interest, is_ex_first, is_ex_second) in enumerate(scalars)
    ]


def _debt_before(repayment: Floats) -> Floats:
    return repayment[..., ::-1].cumsum(axis=-1)[..., ::-1]
