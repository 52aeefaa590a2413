"""When a series' debt is repaid: by the generic model of its loans, or as its issuer publishes."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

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
    """Model the series as loans of the full term, made evenly over the opening period.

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
    return Lending(
        maturity_month=month_number(anchor),
        term_day=schedule.term_day,
        months_per_term=12 // per_year,
        opens=opens.toordinal(),
        closes=closes.toordinal(),
        opening_month=month_number(opens),
        closing_month=month_number(closes),
        earliest_first_payment=earliest,
        latest_first_payment=0,
        length=length,
        interest_only=interest_only,
    )


@lru_cache(maxsize=4096)
def one_loan(schedule: Schedule, first_repayment: int) -> Lending:
    """Return a single loan that is repaid from the term numbered `first_repayment` until maturity."""
    month, day = month_number(schedule.anchor), schedule.anchor.toordinal()
    return Lending(
        maturity_month=month,
        term_day=schedule.term_day,
        months_per_term=12 // schedule.terms_per_year,
        opens=day,
        closes=day,
        opening_month=month,
        closing_month=month,
        earliest_first_payment=first_repayment,
        latest_first_payment=first_repayment,
        length=_ENDLESS,
        interest_only=0,
    )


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
    """Return each cohort's share of the lending, and the term numbers of its first and last repayment.

    A cohort is the loans made in one term. Each matrix has a row for each series and a column for each
    cohort.
    """
    # The same record, but each field is now a column with a row for each series.
    loans: Any = Lending._make(np.array(lendings).T[:, :, None])
    step, opens, closes = loans.months_per_term, loans.opens, loans.closes
    # Term dates from one before the opening to one after the closing; the spare ones get no weight.
    before = (loans.opening_month - loans.maturity_month) // step - 1
    numbers = before + np.arange(((loans.closing_month - loans.opening_month) // step).max() + 4)
    months = loans.maturity_month + numbers * step
    days = np.minimum(_first_days(months) + loans.term_day, _first_days(months + 1)) - 1
    weights = np.diff(np.clip(days, opens, closes + 1)) / (closes + 1 - opens)
    first_payment = np.clip(numbers[:, 1:], loans.earliest_first_payment, loans.latest_first_payment)
    last = np.minimum(first_payment + loans.length - 1, 0)
    return weights, np.minimum(first_payment + loans.interest_only, last), last


def _first_days(months: Integers) -> Integers:
    since_1970 = (months - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]")
    return since_1970.astype(np.int64) + date(1970, 1, 1).toordinal()


def generic_repayments(lendings: Sequence[Lending], rates: Floats, firsts: Integers, width: int) -> Floats:
    """Return the generic loans' repayments on `width` terms, starting at the term numbers `firsts`.

    There is a row for each series. Only the proportions within a row have meaning.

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
    """Return the published repayments on the terms from number `first` to maturity."""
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
