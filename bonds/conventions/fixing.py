"""Coupon fixing for floaters and ratchets, driven by the series' terms alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from functools import lru_cache
from itertools import pairwise

from bonds.conventions.terms import FixingTerms, Kind, Terms
from core.calendars import DANISH
from core.errors import InputError, Problem
from core.messages import Message, msg

OBSERVATION_DECIMALS = 4
_DAY = timedelta(days=1)
_BANK_DAY_MOVE = timedelta(days=5)


class Source(StrEnum):
    TERMS = "terms"  # a fixed coupon, or the first one of a floater
    COMPUTED = "computed"
    PUBLISHED = "published"


@dataclass(frozen=True, slots=True)
class Coupon:
    """A coupon and the days it covers, both included. Without `valid_to` it runs to maturity."""

    coupon_pct: Decimal
    valid_from: date | None
    valid_to: date | None
    source: Source = Source.TERMS
    cap_reached: bool = False
    locked: bool = False
    reference_pct: Decimal | None = None
    observations: tuple[tuple[date, Decimal], ...] = ()

    def covers(self, day: date) -> bool:
        return (self.valid_from or date.min) <= day <= (self.valid_to or date.max)


@dataclass(frozen=True, slots=True)
class MissingFixing:
    reset: date
    reason: Message


def _resets_around(fixing: FixingTerms, day: date) -> Iterator[date]:
    years = range(day.year - 1, day.year + 2)
    return (date(year, month, 1) for year in years for month in fixing.reset_months)


def reset_on_or_before(fixing: FixingTerms, day: date) -> date:
    return max(reset for reset in _resets_around(fixing, day) if reset <= day)


def reset_after(fixing: FixingTerms, day: date) -> date:
    return min(reset for reset in _resets_around(fixing, day) if reset > day)


@lru_cache(maxsize=4096)
def observation_days(fixing: FixingTerms, reset: date) -> tuple[date, ...]:
    """Return the bank days whose rates set the coupon from `reset`, oldest first."""
    count = fixing.observation_days
    return tuple(DANISH.days_before(reset, count + fixing.observation_lag - 1)[:count])


def spliced(fixing: FixingTerms, by_name: Mapping[str, Mapping[date, Decimal]]) -> dict[date, Decimal]:
    """Return the daily rates in per cent that set the coupons.

    They are the reference's rates until a successor takes over, and then the successor's plus its spread.
    """
    rates = {}
    for name in fixing.references():
        for day, rate in by_name[name].items():
            counting, added = fixing.observed_on(day)
            if counting == name:
                rates[day] = rate + added
    return rates


def coupon_from_reference(fixing: FixingTerms, reference_pct: Decimal) -> Decimal:
    factor = fixing.factor
    raw = (reference_pct + fixing.spread_pct) * factor.numerator / factor.denominator
    coupon = _rounded(raw, fixing.coupon_decimals)
    if fixing.floor_pct is not None:
        coupon = max(coupon, fixing.floor_pct)
    return coupon if fixing.cap_pct is None else min(coupon, fixing.cap_pct)


def first_coupon(terms: Terms) -> Coupon | None:
    """Return the coupon that the terms state. A floater's holds from its opening to the first reset."""
    if not terms.floats:
        return Coupon(terms.coupon_pct, terms.interest_start, None)
    start = terms.opens or terms.interest_from
    if terms.fixing is None or start is None:
        return None
    return _coupon(terms.fixing, terms.coupon_pct, start, Source.TERMS)


def fix_coupon(
    terms: Terms, reset: date, rates: Mapping[date, Decimal], previous: Coupon | None = None
) -> Coupon:
    """Return the coupon from `reset`, given the reference's daily `rates` and the coupon just before."""
    fixing = fixing_terms(terms)
    days = observation_days(fixing, reset)
    if not fixing.reference:
        raise _no_reference(terms)
    if missing := [day for day in days if day not in rates]:
        message = msg(
            "The coupon of {isin} from {reset:date} cannot be fixed: {reference} is missing for "
            "{missing} of its {count} days, the first being {day:date}.",
            isin=terms.isin,
            reset=reset,
            reference=fixing.observed_on(missing[0]).reference,
            missing=len(missing),
            count=len(days),
            day=missing[0],
        )
        raise InputError(Problem(message, code="missing_fixing"))
    observed = tuple((day, _rounded(rates[day], OBSERVATION_DECIMALS)) for day in days)
    mean = sum(rate for _, rate in observed) / Decimal(len(observed))
    reference = _rounded(mean, fixing.reference_decimals)
    coupon = coupon_from_reference(fixing, reference)
    may_have_locked = fixing.locks_at_cap and coupon != fixing.cap_pct
    if previous is None and (terms.kind == Kind.RATCHET or may_have_locked):
        message = msg(
            "The coupon of {isin} from {reset:date} depends on the one before, which is not "
            "known. Import the earlier rates or a published coupon.",
            isin=terms.isin,
            reset=reset,
        )
        raise InputError(Problem(message, code="missing_fixing"))
    if previous and terms.kind == Kind.RATCHET:
        coupon = min(coupon, previous.coupon_pct)
    return _coupon(fixing, coupon, reset, Source.COMPUTED, reference, observed)


def fixing_terms(terms: Terms) -> FixingTerms:
    if terms.fixing is None:
        raise _no_reference(terms)
    return terms.fixing


def _no_reference(terms: Terms) -> InputError:
    message = msg("{isin} has no reference rate among its terms.", isin=terms.isin)
    return InputError(Problem(message, code="missing_fixing"))


def coupon_history(
    terms: Terms, rates: Mapping[date, Decimal], published: Sequence[Coupon], until: date
) -> list[Coupon | MissingFixing]:
    """Return every period whose observations end by `until`, oldest first.

    A published coupon stands in place of the computed one, and later ones build on it.
    """
    fixing = fixing_terms(terms)
    announced = _by_reset(fixing, [coupon for coupon in published if fits_resets(terms, coupon)], until)
    previous = first_coupon(terms)
    history: list[Coupon | MissingFixing] = []
    if previous and previous.valid_from:
        if opening := announced.get(reset_on_or_before(fixing, previous.valid_from)):
            previous = _coupon(fixing, opening.coupon_pct, previous.valid_from, Source.PUBLISHED)
        history.append(previous)
        reset = reset_after(fixing, previous.valid_from or until)
    else:
        known = [*announced, *([reset_after(fixing, min(rates))] if rates else [])]
        reset = min(known, default=reset_on_or_before(fixing, until))

    last_announced = max(announced, default=date.min)
    while not (previous and previous.locked) and reset < (terms.maturity or date.max):
        if reset > last_announced and observation_days(fixing, reset)[-1] > until:
            break
        given = announced.get(reset)
        try:
            previous = fix_coupon(terms, reset, rates, previous)
        except InputError as error:
            previous = None
            if given is None:
                history.append(MissingFixing(reset, error.problems[0].message))
        if given:
            previous = _coupon(
                fixing,
                given.coupon_pct,
                reset,
                Source.PUBLISHED,
                reference_pct=previous.reference_pct if previous else None,
                observations=previous.observations if previous else (),
                locked=given.locked,
            )
        if previous:
            history.append(previous)
        reset = reset_after(fixing, reset)
    return history


def ratchet_rises(terms: Terms, history: Sequence[Coupon | MissingFixing]) -> list[Message]:
    """Return a warning for each published coupon above the last known before it."""
    known = [period for period in history if isinstance(period, Coupon)] if terms.kind == Kind.RATCHET else []
    return [
        msg(
            "The published coupon of {isin} rises from {before:rate} % to {after:rate} % on {day:date}, but "
            "a ratchet's coupon can only fall. It is used as published; check both coupons.",
            isin=terms.isin,
            before=before.coupon_pct,
            after=coupon.coupon_pct,
            day=coupon.valid_from,
        )
        for before, coupon in pairwise(known)
        if coupon.coupon_pct > before.coupon_pct
    ]


def fits_resets(terms: Terms, published: Coupon) -> bool:
    """Return whether an announcement covers whole periods, give or take a move to a bank day."""
    fixing = fixing_terms(terms)
    start, end = published.valid_from, published.valid_to
    opening = start in (terms.opens, terms.interest_from)
    if start and not opening and start - reset_on_or_before(fixing, start) > _BANK_DAY_MOVE:
        return False
    if end is None or (terms.maturity and end >= terms.maturity - _DAY):
        return True
    return reset_after(fixing, end - _BANK_DAY_MOVE - _DAY) <= end + _DAY


def _by_reset(fixing: FixingTerms, published: Sequence[Coupon], until: date) -> dict[date, Coupon]:
    """Map each reset date to the published coupon that covers it. One without a start covers one period."""
    by_reset = {}
    for coupon in sorted(published, key=lambda c: c.valid_from or c.valid_to or until):
        # Some announcements end on the next period's first bank day, which they do not cover.
        inside = coupon.valid_to - _BANK_DAY_MOVE - _DAY if coupon.valid_to else None
        reset = reset_on_or_before(fixing, coupon.valid_from or inside or until)
        by_reset[reset] = coupon
        while inside and (reset := reset_after(fixing, reset)) <= inside:
            by_reset[reset] = coupon
    return by_reset


def _coupon(
    fixing: FixingTerms,
    coupon_pct: Decimal,
    start: date,
    source: Source,
    reference_pct: Decimal | None = None,
    observations: tuple[tuple[date, Decimal], ...] = (),
    *,
    locked: bool = False,
) -> Coupon:
    at_cap = locked or (fixing.cap_pct is not None and coupon_pct >= fixing.cap_pct)
    locked = locked or (at_cap and fixing.locks_at_cap)
    end = None if locked else reset_after(fixing, start) - _DAY
    return Coupon(coupon_pct, start, end, source, at_cap, locked, reference_pct, observations)


def _rounded(value: Decimal, decimals: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
