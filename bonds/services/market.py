"""The curves, debtor distributions and published cash flows that were current on a day."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import TypeVar

from django.db.models import Min, OuterRef, QuerySet, Subquery

from bonds.conventions.debtors import Debtors
from bonds.conventions.indexation import DatedFactor
from bonds.conventions.published import PublishedFlow
from bonds.models import Curve, DebtorDistribution, IndexFactor, PublishedCashFlow, Quote, Series

Dated = TypeVar("Dated", Quote, DebtorDistribution, PublishedCashFlow)


def series_among(isins: Iterable[str] | None) -> QuerySet[Series]:
    """Return the registered series with these ISINs, or all."""
    return Series.objects.all() if isins is None else Series.objects.filter(isin__in=list(isins))


def newest(model: type[Dated], series: QuerySet[Series], day: date) -> QuerySet[Dated]:
    """Return each series' newest row on or before `day`.

    It takes one index look-up for each series, however long the history is.
    """
    rows = model.objects.filter(isin=OuterRef("isin"), date__lte=day).order_by("-date")
    return model.objects.filter(pk__in=series.annotate(row=Subquery(rows.values("pk")[:1])).values("row"))


def curve_on(currency: str, day: date) -> Curve | None:
    return Curve.objects.filter(currency=currency, date__lte=day).order_by("-date").first()


def debtors_on(day: date, isins: Iterable[str] | None = None) -> dict[str, Debtors]:
    return {row.isin: row.debtors for row in newest(DebtorDistribution, series_among(isins), day)}


def first_debtor_dates(isins: Iterable[str]) -> dict[str, date]:
    rows = DebtorDistribution.objects.filter(isin__in=list(isins))
    return dict(rows.values_list("isin").annotate(Min("date")))


def published_flows_on(day: date, series: QuerySet[Series]) -> dict[str, PublishedFlow]:
    return {row.isin: row.flow for row in newest(PublishedCashFlow, series, day)}


def index_factors(isins: Iterable[str]) -> dict[str, tuple[DatedFactor, ...]]:
    """Return all of each series' factors, oldest first. They are published ahead, so later ones count too."""
    rows = IndexFactor.objects.filter(isin__in=list(isins)).order_by("isin", "date")
    by_isin = groupby(rows.values_list("isin", "date", "factor"), itemgetter(0))
    return {isin: tuple(DatedFactor(day, factor) for _, day, factor in own) for isin, own in by_isin}
