"""Quotes of the fixed-rate nominal series, with their yields.

The filter `kind=Kind.INDEX` gives the index-linked series instead. Their prices are per 100 of indexed
debt, so their yields are real rates.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from bonds.conventions.cashflows import Purchase, cash_flows
from bonds.conventions.repayments import PublishedFlow
from bonds.conventions.terms import Kind, Terms
from bonds.conventions.yields import yield_figures
from bonds.models import PublishedCashFlow, Quote, Series
from bonds.services import market
from core.errors import Problem
from core.messages import Message, msg


@dataclass(frozen=True, slots=True)
class QuotedYield:
    terms: Terms
    date: date
    price: Decimal
    outstanding: Decimal | None
    yield_pct: float
    given: bool


@dataclass(frozen=True, slots=True)
class Yields:
    """Quotes with their yields. `skipped` says which quotes have no yield, and why."""

    quotes: list[QuotedYield]
    skipped: list[Message]


def quoted_days(first: date | None = None, last: date | None = None, **series_filters: Any) -> list[date]:
    """Return the days from `first` to `last` with a quote of a fixed-rate series that passes the filters."""
    series = Series.objects.filter(**{"kind": Kind.FIXED} | series_filters)
    quotes = Quote.objects.filter(date__range=(first or date.min, last or date.max))
    days = quotes.filter(isin__in=series.values("isin")).values_list("date", flat=True)
    return list(days.order_by("date").distinct())


def yields_on(days: Iterable[date], **series_filters: Any) -> Yields:
    """Return the yield of every fixed-rate quote on these trade dates. A given yield is used as it is."""
    quotes = Quote.objects.filter(date__in=list(days))
    series = Series.objects.filter(isin__in=quotes.values("isin"), **{"kind": Kind.FIXED} | series_filters)
    terms_of = {one.isin: one.terms for one in series}
    fields = ("isin", "date", "price", "outstanding", "given_yield")
    rows = list(quotes.order_by("date", "isin").values_list(*fields, named=True))
    published = _published_flows(series, rows[0].date, rows[-1].date) if rows else {}
    found, skipped, purchases, prices = [], [], [], []
    for isin, day, price, outstanding, given in rows:
        if (terms := terms_of.get(isin)) is None:
            continue
        if given is not None:
            found.append(QuotedYield(terms, day, price, outstanding, float(given), given=True))
            continue
        current = next((flow for flow in published.get(isin, ()) if flow.as_of <= day), None)
        purchases.append(Purchase(terms, day, published=current))
        prices.append((terms, day, price, outstanding))

    flows, unsolved = [], []
    for quote, flow in zip(prices, cash_flows(purchases), strict=True):
        if isinstance(flow, Problem):
            skipped.append(flow.message)
        else:
            flows.append(flow)
            unsolved.append(quote)
    solved = yield_figures(flows, [float(price) for _, _, price, _ in unsolved]).yield_pct.tolist()
    for (terms, day, price, outstanding), yield_pct in zip(unsolved, solved, strict=True):
        if math.isfinite(yield_pct):
            found.append(QuotedYield(terms, day, price, outstanding, yield_pct, given=False))
        else:
            skipped.append(no_yield(terms, price))
    return Yields(found, list(dict.fromkeys(skipped)))


def no_yield(terms: Terms, price: Decimal) -> Message:
    return msg("No yield gives {isin} the price {price:price}.", isin=terms.isin, price=price)


def _published_flows(series: QuerySet[Series], first: date, last: date) -> dict[str, list[PublishedFlow]]:
    """Return the published cash flows that were current at some time from `first` to `last`, newest first."""
    later = PublishedCashFlow.objects.filter(date__gt=first, date__lte=last).order_by("-date")
    flows = defaultdict(list)
    for row in (*later, *market.newest(PublishedCashFlow, series, first)):
        flows[row.isin].append(row.flow)
    return flows
