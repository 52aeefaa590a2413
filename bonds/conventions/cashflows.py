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
        """How many of the first term dates have had their drawing, and bring the buyer no repayment."""
        return self.ex_drawing + self.second_is_drawn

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


class Purchase(NamedTuple):
    """A floater or ratchet needs `coupon_pct`, the coupon in force, which is then held to maturity."""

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
    """The flow of one `Purchase`. For many, `cash_flows` is far quicker."""
    (flow,) = cash_flows([Purchase(terms, trade_date, coupon_pct, published, settlement)])
    if isinstance(flow, Problem):
        raise InputError(flow)
    return flow


def cash_flows(purchases: Sequence[Purchase]) -> list[CashFlow | Problem]:
    """Each purchase's flow with no prepayments, or why it has none."""
    results: dict[int, CashFlow | Problem] = {}
    outlines = {}
    for row, purchase in enumerate(purchases):
        try:
            outlines[row] = _outline(*purchase)
        except InputError as error:
            results[row] = error.problems[0]
    # Flows of like length go together: little padding, and a matrix that stays in the processor's cache.
    order = sorted(outlines, key=lambda row: outlines[row].length)
    for start in range(0, len(order), _BLOCK):
        rows = order[start : start + _BLOCK]
        results.update(zip(rows, _filled_in([outlines[row] for row in rows]), strict=True))
    return [results[row] for row in range(len(purchases))]


class _Outline(NamedTuple):
    """What is settled series by series."""

    numbers: tuple[float, ...]  # those that `_filled_in` makes columns of
    length: int
    lending: Lending
    given: Floats | None  # repayments that replace the generic ones
    head: tuple[date, Schedule, int]
    coupon_pct: float
    published_as_of: date | None
    perpetual: bool


def _outline(
    terms: Terms,
    trade_date: date,
    coupon_pct: Decimal | float | None,
    published: PublishedFlow | None,
    settlement: date | None,
) -> _Outline:
    coupon = float(terms.coupon_pct if coupon_pct is None else coupon_pct)
    settlement = settlement or settlement_date(trade_date)
    schedule = Schedule.of(terms)
    first, now, interest_from, drawn = _running_term(terms, schedule, trade_date, settlement)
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
    annuity = terms.amortisation == Amortisation.ANNUITY
    numbers = first, now, interest_from, coupon, terms.terms_per_year, length, annuity, drawn, terms.callable
    return _Outline(numbers, length, loans, given, (settlement, schedule, first), coupon, as_of, perpetual)


def _running_term(
    terms: Terms, schedule: Schedule, trade_date: date, settlement: date
) -> tuple[int, float, float, int]:
    """The next payment's number, the positions of settlement and of the day from which its interest
    runs, and how many drawings have been published."""
    following, now, began, drawn = _regular_term(schedule, trade_date, settlement, terms.notice_months)
    start = terms.interest_start
    if start is None or (terms.first_term or start) <= began:
        return following, now, following - 1, drawn
    first = schedule.number_after(terms.first_term - timedelta(1) if terms.first_term else start)
    return (
        first,
        now,
        schedule.position(start),
        _drawn_terms(schedule, first, trade_date, terms.notice_months),
    )


@lru_cache(maxsize=4096)
def _regular_term(
    schedule: Schedule, trade_date: date, settlement: date, notice_months: int
) -> tuple[int, float, date, int]:
    number = schedule.number_after(settlement)
    drawn = _drawn_terms(schedule, number, trade_date, notice_months)
    return number, schedule.position(settlement), schedule.date_of(number - 1), drawn


def _drawn_terms(schedule: Schedule, first: int, trade_date: date, notice_months: int) -> int:
    def is_drawn(number: int) -> bool:
        return is_ex_drawing(trade_date, schedule.date_of(number), notice_months)

    return 1 + is_drawn(first + 1) if is_drawn(first) else 0


def _filled_in(outlines: Sequence[_Outline]) -> list[CashFlow]:
    columns = np.array([outline.numbers for outline in outlines]).T
    first, now, interest_from, coupon, per_year, to_maturity, annuity, drawn, callable_ = columns
    rate, width = coupon / per_year / 100, int(to_maturity.max())
    amounts = generic_repayments([o.lending for o in outlines], rate * annuity, first.astype(np.int64), width)
    for row, outline in enumerate(outlines):
        if outline.given is not None:
            amounts[row] = 0
            amounts[row, : outline.length] = outline.given
    # The generic loans can end a term or two early, and what still trades then is due at maturity.
    # This is also the repayment that closes a perpetual's horizon.
    unpaid = ~amounts.any(axis=1)
    amounts[unpaid, to_maturity[unpaid].astype(int) - 1] = 1
    lengths = width - (amounts[:, ::-1] > 0).argmax(axis=1)

    # The last repayment is all there is left to trade, so it stays with the bond.
    ex_drawing = (drawn > 0) & (lengths > 1) & ((callable_ > 0) | (amounts[:, 0] > 0))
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
            *outline.head,
            years[row, :length],
            interest[row, :length],
            repayment[row, :length],
            outline.coupon_pct,
            accrued_interest,
            is_ex,
            outline.published_as_of,
            outline.perpetual,
            second,
        )
        for row, (outline, length, accrued_interest, is_ex, second) in enumerate(scalars)
    ]


def _debt_before(repayment: Floats) -> Floats:
    return repayment[..., ::-1].cumsum(axis=-1)[..., ::-1]
