"""Reference rates and exchange rates."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Subquery

from bonds.models import Rate

FX_PREFIX = "FX_"


@dataclass(frozen=True, slots=True)
class DatedRate:
    name: str
    date: date
    value: Decimal


def latest(name: str, day: date) -> DatedRate | None:
    """Return the newest value on or before `day`."""
    return latest_of([name], day).get(name)


def latest_of(names: Iterable[str], day: date) -> dict[str, DatedRate]:
    """Return `latest` for several series in one query. Those without a value are left out."""
    known = Rate.objects.filter(date__lte=day).order_by("-date").values("pk")
    newest = [Subquery(known.filter(series=name)[:1]) for name in set(names)]
    found = Rate.objects.filter(pk__in=newest).values_list("series", "date", "value")
    return {name: DatedRate(name, dated, value) for name, dated, value in found}


def on_days(name: str, days: Iterable[date]) -> dict[date, Decimal]:
    """Return the values on exactly these days. Days without one are left out."""
    return dict(Rate.objects.filter(series=name, date__in=list(days)).values_list("date", "value"))


def history(name: str) -> dict[date, Decimal]:
    return dict(Rate.objects.filter(series=name).order_by("date").values_list("date", "value"))


def exchange_rates(currencies: Iterable[str], day: date) -> dict[str, DatedRate]:
    """Return the newest rate of each currency on or before `day`, in kroner per 100."""
    found = latest_of((FX_PREFIX + currency for currency in currencies), day)
    return {name.removeprefix(FX_PREFIX): rate for name, rate in found.items()}
