"""Which series each index holds from a rebalancing, and why."""

from calendar import TUESDAY, monthrange
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from bonds.conventions.terms import Amortisation, Kind, Terms
from core.calendars import DANISH
from core.messages import Message, msg
from portfolios.engine.collateral import years_left

CURRENCY = "DKK"
LEAST_OUTSTANDING = 5_000_000_000
GROUPS = 10
SHORT_FROM_YEARS, LONG_FROM_YEARS = 1, 12
PAR_FROM, PAR_TO = 98, 102


class Index(StrEnum):
    MORTGAGE = "mortgage"
    TOTAL = "total"
    SHORT = "short"
    LONG_MINUS = "long-"
    PAR = "par"
    LONG_PLUS = "long+"


SUB_INDICES = (Index.SHORT, Index.LONG_MINUS, Index.PAR, Index.LONG_PLUS)


class Candidate(NamedTuple):
    """A series with a price since the last rebalancing. `amount` is net of announced prepayments."""

    terms: Terms
    price: float
    amount: float | None
    quoted_days: int
    has_cash_flow: bool = True


class Verdict(NamedTuple):
    """Whether an index holds a series, and why.

    A series that is left out has a `nominal` of 0. `explain` makes a sentence of `reason` and `facts`.
    """

    isin: str
    nominal: float
    price: float
    reason: str
    facts: Sequence[float] = ()


_REASONS = {
    "active": (msg("Quoted on {days:number} of {of:number} days."), ("days", "of")),
    "equal": (
        msg(
            "Quoted on {days:number} of {of:number} days. No amounts are known, so each series counts alike."
        ),
        ("days", "of"),
    ),
    "inactive": (msg("Quoted on only {days:number} of {of:number} days."), ("days", "of")),
    "group": (
        msg("Its group is number {rank:number} in size, with {billions:1f} billion kr."),
        ("rank", "billions"),
    ),
    "small": (msg("Only {billions:2f} billion kr is outstanding."), ("billions",)),
    "no_amount": (msg("The outstanding amount is not known."), ()),
    "no_cash_flow": (msg("Its payments cannot be worked out. The series' page says why."), ()),
    "short": (msg("{years:2f} years are left."), ("years",)),
    "long": (msg("{years:2f} years are left, and the price is {price:price}."), ("years", "price")),
}


def explain(verdict: Verdict) -> Message:
    sentence, names = _REASONS[verdict.reason]
    return Message(sentence.text, **dict(zip(names, verdict.facts, strict=True)))


@lru_cache(maxsize=1024)
def rebalancing_day(year: int, month: int) -> date:
    """Return the month's second Tuesday on which the exchange is open."""
    days = DANISH.days_between(date(year, month, 1), date(year, month, monthrange(year, month)[1]))
    return [day for day in days if day.weekday() == TUESDAY][1]


def rebalancing_from(day: date, steps: int = 0, *, months: int = 3) -> date:
    """Return the last rebalancing day on or before `day`, or the one that is `steps` rebalancings later.

    The rebalancings are `months` months apart.
    """
    month = date(day.year, day.month - (day.month - 1) % months, 1)
    if day < rebalancing_day(month.year, month.month):
        month -= relativedelta(months=months)
    month += relativedelta(months=months * steps)
    return rebalancing_day(month.year, month.month)


def is_fixed_callable(terms: Terms) -> bool:
    return terms.kind == Kind.FIXED and terms.callable


def is_eligible(terms: Terms) -> bool:
    """Return whether the series is of a kind that some index holds."""
    is_bullet = terms.kind == Kind.FIXED and terms.amortisation == Amortisation.BULLET
    is_capped = terms.kind == Kind.FLOATER and terms.fixing is not None and terms.fixing.cap_pct is not None
    return terms.currency == CURRENCY and (is_fixed_callable(terms) or is_bullet or is_capped)


def _verdict(candidate: Candidate, nominal: float, reason: str, *facts: float) -> Verdict:
    return Verdict(candidate.terms.isin, nominal, candidate.price, reason, facts)


def total_members(candidates: Iterable[Candidate], days: int) -> list[Verdict]:
    """Decide for each fixed-rate callable whether the Total index holds it.

    `days` is the number of days with prices since the last rebalancing.
    """
    callables = [one for one in candidates if is_fixed_callable(one.terms)]
    has_amounts = any(one.amount is not None for one in callables)

    def judge(one: Candidate) -> Verdict:
        if not one.has_cash_flow:
            return _verdict(one, 0, "no_cash_flow")
        if 2 * one.quoted_days < days:
            return _verdict(one, 0, "inactive", one.quoted_days, days)
        if not has_amounts:
            return _verdict(one, 100, "equal", one.quoted_days, days)
        if one.amount is None:
            return _verdict(one, 0, "no_amount")
        if not one.amount:
            return _verdict(one, 0, "small", 0)
        return _verdict(one, one.amount, "active", one.quoted_days, days)

    return [judge(one) for one in callables]


def _group(terms: Terms) -> tuple[object, ...]:
    """Return what a group's series share: coupon, maturity and profile. A floater's cap is its coupon."""
    coupon = terms.fixing.cap_pct if terms.fixing else terms.coupon_pct
    return coupon, terms.maturity, terms.kind, terms.amortisation, terms.callable, terms.interest_only_years


def mortgage_members(candidates: Iterable[Candidate]) -> list[Verdict]:
    groups, left_out = defaultdict(list), []
    for one in candidates:
        if not one.has_cash_flow:
            left_out.append(_verdict(one, 0, "no_cash_flow"))
        elif one.amount is None:
            left_out.append(_verdict(one, 0, "no_amount"))
        elif one.amount < LEAST_OUTSTANDING:
            billions = one.amount // 1e7 / 100  # rounded down, so that it is never shown as 5.00
            left_out.append(_verdict(one, 0, "small", billions))
        else:
            groups[_group(one.terms)].append(one)
    sizes = {key: sum(one.amount or 0 for one in group) for key, group in groups.items()}
    ranked = []
    for rank, key in enumerate(sorted(sizes, key=lambda key: -sizes[key]), 1):
        is_among_largest = rank <= GROUPS
        for one in groups[key]:
            nominal = (one.amount or 0.0) if is_among_largest else 0.0
            ranked.append(_verdict(one, nominal, "group", rank, sizes[key] / 1e9))
    return ranked + left_out


def sub_index(terms: Terms, nominal: float, price: float, day: date) -> tuple[Index, Verdict] | None:
    """Return the sub-index that a member of Total belongs in, and why, or None with a year or less left."""
    # A perpetual counts as 100 years, because JSON cannot store infinity.
    years = min(years_left(day, terms.maturity), 100)
    if years <= SHORT_FROM_YEARS:
        return None
    if years <= LONG_FROM_YEARS:
        return Index.SHORT, Verdict(terms.isin, nominal, price, "short", (round(years, 2),))
    index = Index.LONG_MINUS if price <= PAR_FROM else Index.PAR if price <= PAR_TO else Index.LONG_PLUS
    return index, Verdict(terms.isin, nominal, price, "long", (round(years, 2), price))
