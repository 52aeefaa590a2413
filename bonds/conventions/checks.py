"""Terms that contradict each other."""

from collections.abc import Iterator

from bonds.conventions.schedule import Schedule, is_month_end
from bonds.conventions.terms import Amortisation, FixingTerms, Terms
from core.errors import Problem
from core.messages import Message, msg


def contradictions(terms: Terms) -> list[Problem]:
    """Return a problem for each contradiction in the terms, naming the column to correct."""
    faults = [*_in_dates(terms), *_in_loans(terms)]
    if terms.fixing:
        faults.extend(_in_fixing(terms, terms.fixing))
    return [Problem(message, code="contradictory_terms", field=column) for column, message in faults]


def _in_dates(terms: Terms) -> Iterator[tuple[str, Message]]:
    if terms.maturity is None and terms.amortisation != Amortisation.PERPETUAL:
        yield "maturity", msg("Only a perpetual series may lack a maturity.")
        return
    if terms.opens and terms.closes and terms.closes < terms.opens:
        yield "closes", msg("The series closes before it opens.")
    if terms.maturity:
        starts = {"opens": terms.opens, "interest_from": terms.interest_from}
        ends = {
            "closes": terms.closes,
            "average_maturity": terms.stated_average_maturity,
            "first_term": terms.first_term,
        }
        for column, day in (starts | ends).items():
            if day and (day > terms.maturity or (day == terms.maturity and column in starts)):
                message = msg(
                    "{day:date} is too late for a series that matures on {maturity:date}.",
                    day=day,
                    maturity=terms.maturity,
                )
                yield column, message
    if terms.month_end and not is_month_end(Schedule.of(terms).anchor):
        yield "month_end", msg("A series that pays at months' ends must mature on a month's last day.")
    if terms.first_term:
        if terms.interest_start is None or terms.interest_start >= terms.first_term:
            yield "first_term", msg("A first term date needs an earlier day for interest to run from.")
        elif Schedule.of(terms).position(terms.first_term) % 1:
            yield "first_term", msg("The first term date is not a whole number of terms before maturity.")


def _in_loans(terms: Terms) -> Iterator[tuple[str, Message]]:
    for column, years in (
        ("loan_years", terms.loan_years),
        ("interest_only_years", terms.interest_only_years),
    ):
        count = float(years or 0) * terms.terms_per_year
        if abs(count - round(count)) > 0.05:
            yield column, msg("{years:number} years is not a whole number of terms.", years=years)
    if terms.loan_years and terms.interest_only_years > terms.loan_years:
        yield "interest_only_years", msg("The interest-only years are more than the loan term.")


def _in_fixing(terms: Terms, fixing: FixingTerms) -> Iterator[tuple[str, Message]]:
    if fixing.cap_pct is None:
        if fixing.locks_at_cap:
            yield "cap", msg("A series that locks at its cap needs a cap.")
        return
    if terms.coupon_pct > fixing.cap_pct:
        yield "coupon", above_cap(fixing)
    if fixing.floor_pct is not None and fixing.floor_pct > fixing.cap_pct:
        yield "floor", above_cap(fixing)


def above_cap(fixing: FixingTerms) -> Message:
    return msg("This is above the series' cap of {cap:rate} %.", cap=fixing.cap_pct)
