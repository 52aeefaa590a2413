"""Prepayment as the issuers' debtor distributions show it, term by term, and the pool factor."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from django.db.models import QuerySet

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.debtors import Debtors
from bonds.conventions.repayments import PublishedFlow
from bonds.conventions.schedule import Schedule, drawing_date
from bonds.conventions.terms import Kind, Terms
from bonds.figures.models import Prepayment
from bonds.models import DebtorDistribution, Series
from bonds.pricing.new_loans import is_open
from bonds.pricing.observed import ObservedBand, observed_bands
from bonds.services import market
from core.errors import InputError

# A series' debt only rises while loans are made in it. This much is put down to corrections.
_LARGEST_RISE = 0.001
_SETTLEMENT = timedelta(days=10)


class Span(NamedTuple):
    """The two distributions, by their keys, that lie closest around a term date and no other."""

    term_date: date
    terms: Terms
    start: int
    end: int


@dataclass(frozen=True)
class ObservedTerm:
    isin: str
    term_date: date
    start: date
    end: date
    bands: tuple[ObservedBand, ...]
    end_debt: float
    """It includes any band that was empty at the start."""

    @property
    def prepayment_rate(self) -> float:
        return 1 - self.end_debt / sum(band.start - band.scheduled for band in self.bands)


@dataclass(frozen=True)
class PoolFactor:
    """The debt on `day`, as a share of what scheduled repayments alone would have left since `since`."""

    share: float
    since: date
    day: date


def spans(series: QuerySet[Series], until: date) -> list[Span]:
    """Return the pairs of debtor distributions that have one term date between them, oldest first.

    Only fixed-rate callable series that are closed count.
    """
    series = series.filter(kind=Kind.FIXED, callable=True)
    terms_of = {one.isin: one.terms for one in series}
    rows = DebtorDistribution.objects.filter(isin__in=series.values("isin"), date__lte=until)
    found = []
    for (isin, first, start), (same, last, end) in pairwise(
        rows.order_by("isin", "date").values_list("isin", "date", "pk")
    ):
        schedule = Schedule.of(terms_of[isin])
        number = schedule.number_after(first)
        if isin == same and schedule.number_after(last) == number + 1 and not is_open(terms_of[isin], first):
            found.append(Span(schedule.date_of(number), terms_of[isin], start, end))
    return sorted(found, key=lambda span: span.term_date)


def observed_terms(found: Sequence[Span]) -> Iterator[ObservedTerm]:
    for term_date, of_day in groupby(found, lambda span: span.term_date):
        own = list(of_day)
        rows = DebtorDistribution.objects.in_bulk([key for span in own for key in (span.start, span.end)])
        series = market.series_among(span.terms.isin for span in own)
        published = market.published_flows_on(term_date - timedelta(1), series)
        for _, terms, *keys in own:
            start, end = (rows[key].debtors for key in keys)
            left = _left_by_schedule(terms, start.as_of, end.as_of, published.get(terms.isin))
            if left and _ran_off(start, end):
                bands = observed_bands(start, end, 1 - left, float(terms.coupon_pct))
                yield ObservedTerm(terms.isin, term_date, start.as_of, end.as_of, bands, end.bond_debt)


def as_history(series: QuerySet[Series], until: date) -> list[Prepayment]:
    """Return the observed prepayments as unsaved rows for the estimation.

    Where more debt came into a band than left it, none counts as prepaid.
    """
    return [
        Prepayment(
            isin=term.isin,
            date=term.term_date,
            loan_size=band.borrowers.loan_size,
            prepaid_pct=100 * max(band.prepayment_rate, 0.0),
            outstanding=band.start - band.scheduled,
            cash_rate_pct=None if band.borrowers.cash_rate is None else 100 * band.borrowers.cash_rate,
        )
        for term in observed_terms(spans(series, until))
        for band in term.bands
    ]


def pool_factor(terms: Terms, day: date) -> PoolFactor | None:
    """Return the pool factor from the first distribution after the series closed to the newest by `day`.

    It is None unless those two differ.
    """
    rows = DebtorDistribution.objects.filter(isin=terms.isin, date__lte=day).order_by("date")
    days = [one for one in rows.values_list("date", flat=True) if not is_open(terms, one)]
    if len(days) < 2:
        return None
    start, end = (rows.get(date=one).debtors for one in (days[0], days[-1]))
    published = market.published_flows_on(start.as_of, market.series_among([terms.isin])).get(terms.isin)
    left = _left_by_schedule(terms, start.as_of, end.as_of, published)
    if not (left and _ran_off(start, end)):
        return None
    return PoolFactor(end.bond_debt / (start.bond_debt * left), start.as_of, end.as_of)


def _ran_off(start: Debtors, end: Debtors) -> bool:
    """Return whether no loans were made between the two distributions.

    Equal amounts do not count, as they come from one file that was imported with two dates.
    """
    grew = end.bond_debt > start.bond_debt * (1 + _LARGEST_RISE)
    return start.bond_debt > 0 and not grew and start.groups != end.groups


def _left_by_schedule(terms: Terms, start: date, end: date, published: PublishedFlow | None) -> float | None:
    """Return the share of the debt on `start` that is scheduled to be left on `end`.

    It is None if there is no cash flow.
    """
    schedule = Schedule.of(terms)
    # A buyer's flow lacks the repayments that have been drawn, so it is one bought before that.
    bought = drawing_date(schedule.date_of(schedule.number_after(start)), terms.notice_months) - _SETTLEMENT
    try:
        flow = cash_flow(terms, bought, published=published)
    except InputError:
        return None
    before, after = (flow.repayment[[due > day for due in flow.dates]].sum() for day in (start, end))
    return float(after / before) if before else None
