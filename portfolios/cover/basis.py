"""Loads what a book is measured against, and describes it for keeping with a run."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from bonds.figures.market import Market
from bonds.services import rates, register
from core.errors import InputError
from core.parameters import store
from portfolios.cover.engine import parameters
from portfolios.cover.engine.book import KRONER, Book
from portfolios.cover.engine.loans import Basis, Dated, Listed, limit_of
from portfolios.cover.models import PriceIndex
from valuation.engine.property_types import is_long_loan


def load_basis(
    book: Book,
    day: date,
    *,
    currencies: Iterable[str] = (),
    indexed: bool = False,
    price_fall_pct: Decimal = Decimal(0),
) -> Basis:
    """Load the limits, prices, exchange rates and price indices that the book is measured against.

    `currencies` are those that are needed besides the book's.
    """
    papers = book.papers.values
    series = {
        isin: Listed(
            one.terms.currency,
            Dated(one.quote.date, one.quote.price) if one.quote else None,
            is_long_loan(one.terms.loan_years, one.terms.interest_only_years),
        )
        for isin, one in register.look_up({paper.isin for paper in papers}, day).items()
    }
    wanted = {*currencies, *(paper.currency for paper in papers)} - {KRONER}
    exchange = {
        name: Dated(rate.date, rate.value) for name, rate in rates.exchange_rates(wanted, day).items()
    }
    indices = _price_indices(book.price_indices.values, day) if indexed else None
    return Basis(day, store.load(), series, exchange, indices, price_fall_pct)


def _price_indices(names: list[str], day: date) -> dict[str, list[Dated]]:
    found: dict[str, list[Dated]] = {}
    for point in PriceIndex.objects.filter(date__lte=day).order_by("date"):
        found.setdefault(point.name, []).append(Dated(point.date, point.value))
    return {name: found[name] for name in names if name in found}


def described(book: Book, basis: Basis) -> dict[str, Any]:
    """Return the limits, prices and rates that were used, each with its date or its source."""
    limits = dict.fromkeys(limit_of(one) for one in book.lendings.values if one.property_type)
    dated = {one: basis.parameters.on(one, basis.date) for one in (*limits, *parameters.ALL)}
    figures = {
        "prices": {isin: one.price for isin, one in basis.series.items() if one.price},
        "exchange_rates": basis.exchange_rates,
        "price_indices": {name: points[-1] for name, points in (basis.price_indices or {}).items()},
    }
    return {
        "parameters": [
            {"name": one.name, "label": one.label, "value": one.describe(found.value), "source": found.source}
            for one, found in dated.items()
        ],
        **{kind: [{"name": n, **one._asdict()} for n, one in own.items()] for kind, own in figures.items()},
    }


def described_market(currency: str, day: date) -> dict[str, Any]:
    """Return a currency's curve, volatilities and prepayment parameters, as far as there are any."""
    market = Market(currency, day)
    found: dict[str, Any] = {"currency": currency, "digest": market.fingerprint}
    try:
        curve = market.curve
        found["curve"] = {"date": curve.date, "years": curve.years, "zero_rates_pct": curve.zero_rates_pct}
        found["volatilities"] = [asdict(quote) for quote in market.quotes]
        found["prepayment"] = {"name": market.parameter_set.name, **market.parameter_set.values}
    except InputError:
        pass  # the positions that lack it say so
    return found
