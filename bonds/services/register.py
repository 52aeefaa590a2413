"""What is known about series on a day, in a fixed number of queries however many they are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING

from django.db.models import Q, QuerySet

from bonds.conventions.fixing import Coupon, first_coupon, observation_days, reset_on_or_before
from bonds.conventions.indexation import DatedFactor, factor_on
from bonds.conventions.published import PublishedFlow
from bonds.conventions.schedule import settlement_date
from bonds.conventions.terms import Kind, Terms
from bonds.models import Fixing, Quote, Series
from bonds.services import market
from core.errors import Problem
from core.messages import Message, msg

if TYPE_CHECKING:
    from bonds.conventions.cashflows import CashFlow, Purchase

# No coupon is fixed further ahead of its period than this.
_FIXED_AHEAD = timedelta(days=92)


@dataclass(frozen=True, slots=True)
class DatedQuote:
    date: date
    price: Decimal
    outstanding: Decimal | None
    given_yield: Decimal | None


@dataclass(frozen=True, slots=True)
class Listing:
    """A series with its newest quote and its coupon on a day.

    `coupon` is None if a floater's fixing is missing, and `next_coupon` is None until it has been fixed.
    """

    terms: Terms
    quote: DatedQuote | None
    coupon: Coupon | None
    next_coupon: Coupon | None

    @property
    def cap_reached(self) -> bool | None:
        """Return whether the coupon is at its cap.

        It is None if there is a cap but the coupon is not known.
        """
        if self.coupon:
            return self.coupon.cap_reached
        fixing = self.terms.fixing
        return None if fixing and fixing.cap_pct is not None else False


@dataclass(frozen=True, slots=True)
class Position(Listing):
    """A purchase of 100 on a trade date, with the coupon in force on settlement.

    Where there is no `flow`, `problem` says why.
    """

    published: PublishedFlow | None
    flow: CashFlow | None
    problem: Message | None
    index_factors: tuple[DatedFactor, ...] = ()

    def index_factor(self, day: date) -> DatedFactor | None:
        return factor_on(self.index_factors, day)


def look_up(isins: Iterable[str], day: date) -> dict[str, Listing]:
    """Return each series' terms, newest quote and coupon in force. Unregistered ISINs are left out."""
    return {found.terms.isin: found for found in _listings(market.series_among(isins), day, day)}


def positions(trade_date: date, isins: Iterable[str] | None = None) -> list[Position]:
    """Return the positions of the series in `isins`, or by default of all that have not matured."""
    from bonds.conventions.cashflows import (  # With NumPy, which `look_up` can do without.
        Purchase,
        cash_flows,
    )

    series = market.series_among(isins)
    if isins is None:
        series = series.exclude(maturity__lte=trade_date)
    published = market.published_flows_on(trade_date, series)
    listings = _listings(series, trade_date, settlement_date(trade_date))
    purchases = [
        Purchase(
            one.terms,
            trade_date,
            one.coupon.coupon_pct if one.coupon else None,
            published.get(one.terms.isin),
        )
        for one in listings
    ]
    factors = market.index_factors(one.terms.isin for one in listings if one.terms.kind == Kind.INDEX)
    return [
        replace(one, index_factors=factors[one.terms.isin]) if one.terms.isin in factors else one
        for one in map(_position, listings, purchases, cash_flows(purchases))
    ]


def _listings(series: QuerySet[Series], day: date, coupon_day: date) -> list[Listing]:
    all_terms = [one.terms for one in series.order_by("isin")]
    rows = market.newest(Quote, series, day).values_list(
        "isin", "date", "price", "outstanding", "given_yield"
    )
    quotes = {
        isin: DatedQuote(dated, price, outstanding, given) for isin, dated, price, outstanding, given in rows
    }
    fixings = defaultdict(list)
    running = Q(valid_to__gte=coupon_day) | Q(valid_to=None)
    for fixing in Fixing.objects.filter(
        running, isin__in=series.values("isin"), valid_from__lte=day + _FIXED_AHEAD
    ).order_by("valid_from"):
        fixings[fixing.isin].append(fixing.coupon)
    return [
        Listing(terms, quotes.get(terms.isin), *_coupons(terms, fixings[terms.isin], day, coupon_day))
        for terms in all_terms
    ]


def _coupons(
    terms: Terms, fixed: Sequence[Coupon], day: date, coupon_day: date
) -> tuple[Coupon | None, Coupon | None]:
    """Return the coupon in force on `coupon_day`, and the next if it had been fixed by `day`."""
    first = first_coupon(terms)
    if terms.fixing is None:
        return first, None
    current = next((coupon for coupon in (*fixed, first) if coupon and coupon.covers(coupon_day)), None)
    for coupon in fixed:
        if coupon.valid_from and coupon.valid_from > coupon_day:
            known = observation_days(terms.fixing, coupon.valid_from)[-1] <= day
            return current, coupon if known else None
    return current, None


def _position(listing: Listing, purchase: Purchase, flow: CashFlow | Problem) -> Position:
    if not isinstance(flow, Problem):
        problem = None
    elif flow.code == "missing_fixing":
        problem = missing_coupon(listing.terms, settlement_date(purchase.trade_date))
    else:
        problem = flow.message
    return Position(
        terms=listing.terms,
        quote=listing.quote,
        coupon=listing.coupon,
        next_coupon=listing.next_coupon,
        published=purchase.published,
        flow=None if isinstance(flow, Problem) else flow,
        problem=problem,
    )


def missing_coupon(terms: Terms, day: date) -> Message:
    """Return why a floater has no coupon on `day`, and what would give it one."""
    if terms.opens and day < terms.opens:
        return msg("{isin} opens on {day:date}.", isin=terms.isin, day=terms.opens)
    assert terms.fixing is not None
    reset = reset_on_or_before(terms.fixing, day)
    if not terms.fixing.reference:
        return msg(
            "The fixing of {isin} from {reset:date} is missing. Import the published coupon.",
            isin=terms.isin,
            reset=reset,
        )
    days = observation_days(terms.fixing, reset)
    return msg(
        "The fixing of {isin} from {reset:date} is missing. Import {reference} from {first:date} to "
        "{last:date} and for any earlier fixing that it builds on, or the published coupon.",
        isin=terms.isin,
        reset=reset,
        reference=", ".join(terms.fixing.references(days)),
        first=days[0],
        last=days[-1],
    )
