"""How much of the data for a coming edition is loaded."""

from datetime import date
from typing import NamedTuple

from django.db.models import Count

from bonds.conventions.terms import Kind
from bonds.models import Quote
from bonds.services import rates
from bonds.services.quotes import quoted_days
from core.messages import Message, msg
from tables.engine.calendar import Period
from tables.engine.catalogue import KRONER
from tables.engine.inputs import FX_EUR, INDEX_REAL, LONG_BOND, REFERENCE_AVERAGE
from tables.engine.notes import OLD_LONG_RATE_DAYS
from tables.models import SuppliedAverage


class Item(NamedTuple):
    label: Message
    state: Message
    # None for what an edition does not need, and for what is not yet due.
    ready: bool | None


def readiness(period: Period, today: date) -> list[Item]:
    quotes = Quote.objects.filter(date__in=period.days).aggregate(days=Count("date", distinct=True))
    long_rate = rates.latest(LONG_BOND, period.last_data_day)
    supplied = SuppliedAverage.objects.filter(month=period.month.replace(day=1), extraordinary=False).count()
    real_rate_days = rates.on_days(INDEX_REAL, period.days) or quoted_days(
        period.days[0], period.days[-1], kind=Kind.INDEX, currency=KRONER
    )

    def item(label: Message, state: Message, ready: bool) -> Item:
        return Item(label, state, ready if ready or today > period.days[-1] else None)

    def by_days(label: Message, days: int) -> Item:
        return item(label, msg("{count} of 3 days", count=days), days == len(period.days))

    def series(label: Message, name: str) -> Item:
        return by_days(label, len(rates.on_days(name, period.days)))

    return [
        by_days(msg("Bond quotes"), quotes["days"]),
        item(
            msg("Long rate, for C and CL"),
            msg("from {day:date}", day=long_rate.date) if long_rate else msg("not loaded"),
            long_rate is not None and (period.days[-1] - long_rate.date).days <= OLD_LONG_RATE_DAYS,
        ),
        by_days(msg("Real rate, for AB-I and C-I"), len(real_rate_days)),
        series(msg("Reference average"), REFERENCE_AVERAGE),
        series(msg("Euro exchange rate"), FX_EUR),
        Item(msg("Supplied averages and estimates"), Message("{count:number}", count=supplied), None),
    ]
