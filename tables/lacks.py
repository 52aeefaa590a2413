"""Why data that has been loaded does not reach an edition."""

from collections.abc import Iterator
from datetime import date

from dateutil.relativedelta import relativedelta
from django.db.models import Max, Min

from bonds.models import Quote, Rate, Series
from core.messages import Message, msg
from tables.choosing import fall_back_span
from tables.engine.calendar import Period
from tables.engine.inputs import LONG_BOND
from tables.models import SuppliedAverage


def month_after(day: date) -> date:
    return day + relativedelta(months=1, day=1)


def why_no_bonds(period: Period) -> Iterator[Message]:
    """Explain why an edition has neither quotes nor averages. Yield nothing if none are loaded at all."""
    first, last = fall_back_span(period)
    near = Quote.objects.filter(date__range=(first, last))
    strangers = (near if near.exists() else Quote.objects).exclude(isin__in=Series.objects.values("isin"))
    if count := strangers.values("isin").distinct().count():
        yield msg(
            "There are prices for series that are not in the register ({count:number}). Import the price "
            "list again and let it register its series (--create-series), or import their terms as bonds.",
            count=count,
        )
    elif near.exists():
        yield msg(
            "None of the quoted series counts in a table. That takes a fixed-rate bond with over 2½ and at "
            "most 37½ years to its average maturity, whose quotes are not left out."
        )
    if not near.exists() and (newest := Quote.objects.aggregate(day=Max("date"))["day"]):
        yield msg(
            "This edition takes quotes from {first:date} to {last:date}. The newest are from {newest:date}, "
            "and belong to the edition of {month:month}.",
            first=first,
            last=last,
            newest=newest,
            month=month_after(newest),
        )
    if month := SuppliedAverage.objects.aggregate(month=Max("month"))["month"]:
        yield msg("The newest supplied averages are for {month:month}.", month=month)


def why_no_long_rate(period: Period) -> Iterator[Message]:
    if first := Rate.objects.filter(series=LONG_BOND).aggregate(day=Min("date"))["day"]:
        yield msg(
            "The long rate is loaded from {first:date}, but this edition needs one from {last:date} or "
            "earlier.",
            first=first,
            last=period.last_data_day,
        )
