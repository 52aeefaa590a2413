"""When a series' debt is repaid: by the generic model of its loans, or as its issuer publishes."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bonds.conventions.schedule import Schedule
from bonds.conventions.terms import Amortisation, Terms
from core.errors import InputError, Problem
from core.messages import msg

Floats = NDArray[np.float64]
_DAY = timedelta(days=1)


class Cohort(NamedTuple):
    """Loans made in one term. They repay from one term number to another, both included."""

    weight: float
    first_repayment: int
    last_repayment: int


@dataclass(frozen=True, slots=True)
class PublishedFlow:
    """An issuer's own cash flow (CK94), in the series' currency."""

    as_of: date
    dates: tuple[date, ...]
    repayments: tuple[float, ...]


@lru_cache(maxsize=8192)
def loan_cohorts(terms: Terms) -> tuple[Cohort, ...]:
    """The generic loans of a series that matures. Weights are shares of the amount lent.

    Loans of the full term are made evenly over the opening period. Where that period or the loan
    term is unknown there is one loan, ending at maturity.
    """
    if terms.amortisation == Amortisation.BULLET:
        return (Cohort(1.0, 0, 0),)
    schedule = Schedule.of(terms)
    interest_only = round(terms.interest_only_years * terms.terms_per_year)
    length = round(terms.loan_years * terms.terms_per_year) if terms.loan_years else None
    if not (length and terms.opens and terms.closes):
        return (Cohort(1.0, min(_first_repayment(terms, length, interest_only), 0), 0),)

    earliest = schedule.number_after(terms.first_term - _DAY) if terms.first_term else None
    start, end = terms.opens, terms.closes + _DAY
    all_days = (end - start).days
    number = schedule.number_after(start)
    cohorts = []
    while start < end:
        until = min(schedule.date_of(number), end)
        first_payment = number if earliest is None else max(number, earliest)
        last = min(first_payment + length - 1, 0)
        first = min(first_payment + interest_only, last)
        cohorts.append(Cohort((until - start).days / all_days, first, last))
        start, number = until, number + 1
    return tuple(cohorts)


def _first_repayment(terms: Terms, length: int | None, interest_only: int) -> int:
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


def generic_repayments(terms: Terms, coupon_pct: float, first: int) -> Floats:
    """What the generic loans repay on the terms from number `first` to maturity, in any unit."""
    rate = coupon_pct / 100 / terms.terms_per_year
    growth = 1 + rate if terms.amortisation == Amortisation.ANNUITY else 1.0
    # An annuity's repayments grow by the coupon, so each cohort adds a constant multiple of one
    # geometric series over its own stretch of terms.
    levels = np.zeros(1 - first)
    for weight, start, last in loan_cohorts(terms):
        if last >= first:
            count = last - start + 1
            total = count if growth == 1 else (growth**count - 1) / rate
            level = weight * growth ** (first - start) / total
            levels[max(start - first, 0) : last - first + 1] += level
    return levels * growth ** np.arange(1.0 - first)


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
