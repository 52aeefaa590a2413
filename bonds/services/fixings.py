"""Keeps the stored coupon fixings in step with the terms, rates and announcements behind them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from bonds.conventions.fixing import Coupon, MissingFixing, coupon_history, fixing_terms, spliced
from bonds.conventions.terms import Kind
from bonds.models import Fixing, PublishedCoupon, Series
from bonds.services import rates
from bonds.signals import history_changed

History = list[Coupon | MissingFixing]


@dataclass(frozen=True, slots=True)
class Refreshed:
    """The result of refreshing the fixings.

    `changed` counts periods that are new or different. `missing` has each series' periods without a fixing.
    """

    changed: int
    missing: dict[str, list[MissingFixing]]


def floating(series: QuerySet[Series] | None = None) -> QuerySet[Series]:
    return (Series.objects.all() if series is None else series).filter(kind__in=[Kind.FLOATER, Kind.RATCHET])


def histories(
    series: QuerySet[Series], today: date | None = None, arriving: Iterable[PublishedCoupon] = ()
) -> dict[str, History]:
    """Return each floater's periods up to today, or to the newest rate where that is later.

    `arriving` are announcements that are not stored yet.
    """
    today = today or timezone.localdate()
    published: dict[str, dict[date, Coupon]] = defaultdict(dict)
    for row in (*PublishedCoupon.objects.filter(isin__in=floating(series).values("isin")), *arriving):
        published[row.isin][row.date] = row.coupon
    rates_named = cache(rates.history)
    references: dict[object, tuple[dict[date, Decimal], date]] = {}
    found = {}
    for terms in (one.terms for one in floating(series)):
        fixing = fixing_terms(terms)
        if (key := (fixing.reference, fixing.successor)) not in references:
            values = spliced(fixing, {name: rates_named(name) for name in fixing.references()})
            references[key] = values, max([today, *values])
        values, until = references[key]
        found[terms.isin] = coupon_history(terms, values, list(published[terms.isin].values()), until)
    return found


@transaction.atomic
def refresh(series: QuerySet[Series] | None = None, today: date | None = None) -> Refreshed:
    """Derive the fixings of these series, or of all, anew. A corrected rate corrects what followed."""
    series = Series.objects.all() if series is None else series
    # Two imports at once would otherwise both add the same period.
    list(floating(series).select_for_update().order_by("pk").values_list("pk"))
    found = histories(series, today)
    wanted = {
        (isin, period) for isin, periods in found.items() for period in periods if isinstance(period, Coupon)
    }
    stored = {(row.isin, row.coupon): row.pk for row in Fixing.objects.filter(isin__in=series.values("isin"))}
    Fixing.objects.filter(pk__in=[pk for key, pk in stored.items() if key not in wanted]).delete()
    added = Fixing.objects.bulk_create(Fixing.of(*key) for key in wanted - stored.keys())
    if changed := wanted ^ stored.keys():
        since = min(coupon.valid_from or date.min for _, coupon in changed)
        history_changed.send(None, since=since, isins={isin for isin, _ in changed})
    missing = {isin: [p for p in periods if isinstance(p, MissingFixing)] for isin, periods in found.items()}
    return Refreshed(len(added), {isin: periods for isin, periods in missing.items() if periods})
