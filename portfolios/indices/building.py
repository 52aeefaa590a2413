"""Working the indices out from the stored prices, a quarter at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from django.db.models import FloatField, Max, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Cast

from bonds.conventions.schedule import settlement_date
from bonds.models import DebtorDistribution, Quote, Series
from bonds.services import market
from core.calendars import DANISH
from core.collecting import collecting_seldom
from portfolios.engine import membership
from portfolios.engine.indices import Day, Quarter
from portfolios.engine.membership import Candidate, Index, Verdict, rebalancing_from
from portfolios.engine.prices import ordinals
from portfolios.engine.redemptions import Bond, announced_share
from portfolios.indices.models import IndexDay, Rebalancing
from portfolios.returns.history import History

Chosen = Mapping[Index, Sequence[Verdict]]
_DAY = timedelta(days=1)
# An outstanding amount that is older than this counts as unknown.
OLDEST_AMOUNT = timedelta(days=400)


class Amount(NamedTuple):
    date: date
    outstanding: float


@dataclass
class Built:
    """The indices' days and rebalancings, which replace the stored ones from `since` on."""

    since: date
    days: dict[tuple[Index, date], Day] = field(default_factory=dict)
    rebalancings: dict[tuple[Index, date], Sequence[Verdict]] = field(default_factory=dict)

    @property
    def last_day(self) -> date | None:
        return max((day for _, day in self.days), default=None)

    def store(self, wanting_figures: set[date]) -> None:
        for model in (IndexDay, Rebalancing):
            model.objects.filter(date__gte=self.since).delete()
        IndexDay.objects.bulk_create(
            IndexDay(index=index.value, date=day, wants_figures=day in wanting_figures, **asdict(figures))
            for (index, day), figures in self.days.items()
            if day >= self.since
        )
        Rebalancing.objects.bulk_create(
            (
                Rebalancing(index=index.value, date=day, rows=verdicts)
                for (index, day), verdicts in self.rebalancings.items()
                if day >= self.since
            ),
            batch_size=20,
        )


class Universe:
    """The series that an index may hold, with their history from `since`."""

    def __init__(self, since: date) -> None:
        candidates = Series.objects.filter(currency=membership.CURRENCY)
        terms = [one for series in candidates.order_by("isin") if membership.is_eligible(one := series.terms)]
        self.series = market.series_among(one.isin for one in terms)
        self.history = History(self.series, terms, rebalancing_from(since, -1) - OLDEST_AMOUNT)
        # A quarter's prices are used again when the next quarter's members are chosen.
        self.prices = lru_cache(maxsize=2)(self.history.prices)

    def first_quoted(self, first: date) -> date | None:
        return self._quoted(Quote.objects.filter(date__gte=first).order_by("date"))

    def last_quoted(self) -> date | None:
        return self._quoted(Quote.objects.order_by("-date"))

    def _quoted(self, quotes: QuerySet[Quote]) -> date | None:
        """Return the day of the first of these quotes whose series an index may hold.

        A day on which the exchange is closed is moved to the next trading day.
        """
        if not self.history.terms:
            return None
        rows = quotes.values_list("isin", "date").iterator(500)
        return next((DANISH.on_or_after(day) for isin, day in rows if isin in self.history.terms), None)

    def choose(self, day: date) -> tuple[Chosen, dict[str, Bond]]:
        prices = self.prices(rebalancing_from(day - _DAY), day)
        is_new = prices.quoted_on[:, 1:] > ordinals(prices.days[:-1])
        counts, terms, settlement = is_new.sum(axis=1), self.history.terms, settlement_date(day)
        quoted = {prices.isins[row]: row for row in np.flatnonzero(counts).tolist()}
        running = [isin for isin in quoted if (terms[isin].maturity or date.max) > settlement]
        bonds, amounts = self._bonds(running, day), self._amounts(running, day)

        def candidate(isin: str) -> Candidate:
            bond, known, row = bonds.get(isin), amounts.get(isin), quoted[isin]
            net = known.outstanding * (1 - announced_share(bond, known.date)) if bond and known else None
            return Candidate(
                terms[isin], float(prices.clean[row, -1]), net, int(counts[row]), bond is not None
            )

        candidates = [candidate(isin) for isin in running]
        total = membership.total_members(candidates, int(is_new.any(axis=0).sum()))
        return {Index.MORTGAGE: membership.mortgage_members(candidates), Index.TOTAL: total}, bonds

    def quarter(self, bought: date, first: date, last: date, *, anew: bool) -> Quarter:
        """Return the indices' holdings from `first` to `last`, with the members that were bought on `bought`.

        With `anew` the members are chosen now. Otherwise they are those stored for that day.
        """
        if anew:
            chosen, bonds = self.choose(bought)
        else:
            stored = Rebalancing.objects.filter(date=bought, index__in=[Index.MORTGAGE, Index.TOTAL])
            chosen = {Index(row.index): row.verdicts for row in stored}
            bonds = self._bonds([isin for isin in _held(chosen) if isin in self.history.terms], bought)
        held = [isin for isin in _held(chosen) if isin in bonds]
        return Quarter([bonds[isin] for isin in held], chosen, self.prices(first, last).among(held))

    def _bonds(self, isins: Sequence[str], day: date) -> dict[str, Bond]:
        return {isin: one for isin, one in self.history.bonds(isins, day).items() if isinstance(one, Bond)}

    def _amounts(self, isins: Sequence[str], day: date) -> dict[str, Amount]:
        """Return each series' outstanding amount in kroner, with its date, keyed by ISIN.

        It is the newest amount that came with a price, or else the debt in the newest debtor distribution.
        """
        known = Q(date__range=(day - OLDEST_AMOUNT, day))
        stated = Quote.objects.filter(known, isin=OuterRef("isin"), outstanding__isnull=False).order_by(
            "-date"
        )
        newest = market.series_among(isins).annotate(row=Subquery(stated.values("pk")[:1])).values("row")
        rows = Quote.objects.filter(pk__in=newest).values_list(
            "isin", "date", Cast("outstanding", FloatField())
        )
        amounts = {isin: Amount(*rest) for isin, *rest in rows}
        others = market.series_among(set(isins) - amounts.keys())
        for row in market.newest(DebtorDistribution, others, day).filter(known):
            amounts[row.isin] = Amount(row.date, row.debtors.bond_debt)
        return amounts


def _held(chosen: Chosen) -> list[str]:
    return sorted({verdict.isin for verdicts in chosen.values() for verdict in verdicts if verdict.nominal})


def stored_purchase(day: date) -> date | None:
    """Return the day on which the members held at the close of `day` were chosen, or None if not stored."""
    chosen = Rebalancing.objects.filter(index=Index.TOTAL, date__range=(rebalancing_from(day), day))
    return chosen.values_list("date", flat=True).first()


def _quarters(universe: Universe, since: date, last: date) -> Iterator[Quarter]:
    """Yield the quarters up to `last`, starting from the last rebalancing before `since`.

    The return on `since` is that of the members from this rebalancing. After a quarter with no prices the
    indices hold nothing, and they start again with the next price.
    """
    opening = rebalancing_from(since - _DAY)
    while opening <= last:
        closing = rebalancing_from(opening, 1)
        end = min(closing, last)
        if opening < since and (bought := stored_purchase(since - _DAY)):
            # For a finished quarter, all prices are read anyway, since they decide the next members.
            first = bought if end == closing else max(bought, rebalancing_from(since - _DAY, months=1))
            yield universe.quarter(bought, first, end, anew=False)
        else:
            quoted = universe.first_quoted(rebalancing_from(opening, -1) + _DAY)
            if quoted and (first := max(quoted, opening)) < closing:
                yield universe.quarter(first, first, end, anew=True)
        opening = closing


@collecting_seldom()
def build(since: date, progress: Callable[[int, int], None] = lambda done, total: None) -> Built:
    """Work out the days from `since` to the newest price, and any earlier ones that are not stored yet."""
    first_price = Quote.objects.order_by("date").values_list("date", flat=True).first()
    stored_until = IndexDay.objects.aggregate(last=Max("date"))["last"]
    since = min(since, stored_until + _DAY) if stored_until else date.min
    if first_price is None:
        return Built(date.min)
    universe = Universe(max(since, first_price))
    if (last := universe.last_quoted()) is None:
        return Built(date.min)
    built = Built(min(since, last + _DAY))
    start = max(built.since, first_price)
    for quarter in _quarters(universe, start, last):
        quarter.write_days(built.days)
        days = quarter.prices.days
        built.rebalancings |= {(one.index, days[one.first]): one.verdicts for one in quarter.baskets}
        progress(max((days[-1] - start).days, 0), max((last - start).days, 1))
    return built
