"""When a series' debt is repaid: by the generic model of its loans, or as its issuer publishes."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bonds.conventions.published import PublishedFlow
from bonds.conventions.schedule import Schedule, month_number
from bonds.conventions.terms import Amortisation, Terms
from core.errors import InputError, Problem
from core.messages import msg

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
_DAY = timedelta(days=1)
_ENDLESS = 10**6


class Lending(NamedTuple):
    """A series' generic loans in whole numbers, so that many series make one matrix.

    Months count from year 0, days are ordinals, and the rest are term numbers or counts of terms.
    """

    maturity_month: int
    term_day: int
    months_per_term: int
    opens: int
    closes: int
    opening_month: int
    closing_month: int
    earliest_first_payment: int
    latest_first_payment: int
    length: int
    interest_only: int


def lending(terms: Terms, schedule: Schedule) -> Lending:
    """Loans of the full term, made evenly over the opening period.

    Where that period or the loan term is unknown there is one loan, ending at maturity.
    """
    if terms.amortisation == Amortisation.BULLET:
        return one_loan(schedule, 0)
    anchor, per_year = schedule.anchor, schedule.terms_per_year
    interest_only = round(terms.interest_only_years * per_year)
    length = round(terms.loan_years * per_year) if terms.loan_years else 0
    opens, closes = terms.opens, terms.closes
    if not (length and opens and closes):
        return one_loan(schedule, min(_first_repayment(terms, length, interest_only), 0))
    earliest = schedule.number_after(terms.first_term - _DAY) if terms.first_term else -_ENDLESS
    dates = month_number(anchor), schedule.term_day, 12 // per_year
    opening = opens.toordinal(), closes.toordinal(), month_number(opens), month_number(closes)
    return Lending(*dates, *opening, earliest, 0, length, interest_only)


@lru_cache(maxsize=4096)
def one_loan(schedule: Schedule, first_repayment: int) -> Lending:
    month, day = month_number(schedule.anchor), schedule.anchor.toordinal()
    dates = month, schedule.term_day, 12 // schedule.terms_per_year
    return Lending(*dates, day, day, month, month, first_repayment, first_repayment, _ENDLESS, 0)


def _first_repayment(terms: Terms, length: int, interest_only: int) -> int:
    if not interest_only:
        # A level loan's remaining repayments do not depend on when it began.
        return -100 * terms.terms_per_year
    if length:
        return 1 - length + interest_only
    if terms.opens:
        return Schedule.of(terms).number_after(terms.opens) + interest_only
    message = msg(
        "{isin} has interest-only years, but neither a loan term nor an opening date to count them from.",
        isin=terms.isin,
    )
    raise InputError(Problem(message, code="incomplete_terms", field="loan_years"))


def cohorts(lendings: Sequence[Lending]) -> tuple[Floats, Integers, Integers]:
    """Weights, first and last repayments: a row for each series, a column for each term's new loans."""
    columns = np.array(lendings).T[:, :, None]
    anchor, term_day, step, opens, closes, opening, closing, earliest, latest, length, deferred = columns
    # Term dates from one before the opening to one after the closing; the spare ones get no weight.
    before = (opening - anchor) // step - 1
    numbers = before + np.arange(((closing - opening) // step).max() + 4)
    months = anchor + numbers * step
    days = np.minimum(_first_days(months) + term_day, _first_days(months + 1)) - 1
    weights = np.diff(np.clip(days, opens, closes + 1)) / (closes + 1 - opens)
    first_payment = np.clip(numbers[:, 1:], earliest, latest)
    last = np.minimum(first_payment + length - 1, 0)
    return weights, np.minimum(first_payment + deferred, last), last


def _first_days(months: Integers) -> Integers:
    since_1970 = (months - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]")
    return since_1970.astype(np.int64) + date(1970, 1, 1).toordinal()


def generic_repayments(lendings: Sequence[Lending], rates: Floats, firsts: Integers, width: int) -> Floats:
    """What the generic loans repay on `width` terms from number `firsts`: a row a series, in any unit.

    `rates` is how much a repayment grows each term: the coupon's share for an annuity, else 0.
    """
    weights, start, last = cohorts(lendings)
    rate, start, end = rates[:, None], start - firsts[:, None], last + 1 - firsts[:, None]
    log_growth = np.log1p(rate)
    count = (end - start).astype(float)
    total = np.divide(np.expm1(log_growth * count), rate, out=count, where=rate != 0)
    # Each cohort adds a constant multiple of one geometric series over its own stretch of terms,
    # so it is enough to note where the multiple steps up and down.
    levels = np.where(end > 0, weights * np.exp(-log_growth * start) / total, 0)
    steps = np.zeros((len(rates), width + 1))
    rows = np.arange(len(rates))[:, None]
    np.add.at(steps, (rows, np.clip(start, 0, width)), levels)
    np.add.at(steps, (rows, np.clip(end, 0, width)), -levels)
    terms = np.arange(width)
    amounts = steps[:, :-1].cumsum(axis=1) * np.exp(log_growth * terms)
    # The steps cancel only to within rounding.
    amounts[terms >= np.where(weights > 0, end, 0).max(axis=1, keepdims=True)] = 0
    return amounts


def published_repayments(terms: Terms, published: PublishedFlow, first: int) -> Floats:
    """The published repayments on the terms from number `first` to maturity."""
    schedule = Schedule.of(terms)
    amounts = np.zeros(1 - first)
    for day, amount in zip(published.dates, published.repayments, strict=True):
        number = schedule.number_in_month_of(day)
        if number is None or number > 0:
            if not amount:
                continue
            message = msg(
                "The published cash flow of {isin} has a repayment on {day:date}, which is not "
                "one of the series' term dates. Check its maturity and terms per year.",
                isin=terms.isin,
                day=day,
            )
            raise InputError(Problem(message, code="cash_flow_mismatch"))
        if number >= first:
            amounts[number - first] += amount
    return amounts
