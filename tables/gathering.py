"""Collecting an edition's inputs from the stored quotes, rates, averages and parameters."""

from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db.models import Min

from bonds.models import Quote, Rate, Series
from bonds.services import rates
from core.messages import Message, msg
from core.parameters import store as parameter_store
from tables import lacks
from tables.choosing import FALL_BACK, Chooser, fall_back_span
from tables.engine.averages import nearest_first
from tables.engine.calendar import Period
from tables.engine.catalogue import KRONER, Group
from tables.engine.inputs import (
    FX_EUR,
    INDEX_REAL,
    LONG_BOND,
    REFERENCE_AVERAGE,
    Inputs,
    QuotedBond,
    SuppliedYield,
)
from tables.models import LeftOutQuote, SuppliedAverage
from tables.parameters import table_parameters

__all__ = ["ESTIMATE_MONTHS", "FALL_BACK", "gather", "rate_readings"]

ESTIMATE_MONTHS = 3
_SKIPPED_SHOWN = 5


def gather(period: Period) -> tuple[Inputs, list[Message]]:
    """Return the inputs, and notes on what was passed over or taken in place of something missing."""
    left_out = tuple(row.as_input for row in LeftOutQuote.objects.filter(valid_from=period.valid_from))
    chooser = Chooser(period, left_out)
    bonds, index_bonds = chooser.nominal_bonds(), chooser.index_bonds()
    supplied, notes = _supplied(period, bonds)
    if chooser.skipped:
        skipped = msg(
            "Quotes that give no yield are left out ({count}): {reasons}",
            count=len(chooser.skipped),
            reasons=chooser.skipped[:_SKIPPED_SHOWN],
        )
        notes.append(skipped)
    days = {*period.days, *(quote.day for bond in bonds for quote in bond.quotes)}
    strangers = Quote.objects.filter(date__in=days).exclude(isin__in=Series.objects.values("isin"))
    if (bonds or supplied) and (count := strangers.values("isin").distinct().count()):
        notes.append(msg("Quoted series that are not in the register are left out: {count}.", count=count))
    long_rate = rates.latest(LONG_BOND, period.last_data_day)
    inputs = Inputs(
        days=period.days,
        parameters=table_parameters(parameter_store.load(), period.valid_from),
        bonds=tuple(sorted(bonds, key=lambda bond: bond.isin)),
        supplied=tuple(supplied),
        rates={
            LONG_BOND: {long_rate.date: long_rate.value} if long_rate else {},
            INDEX_REAL: rate_readings(INDEX_REAL, period),
            REFERENCE_AVERAGE: rate_readings(REFERENCE_AVERAGE, period),
            FX_EUR: rates.on_days(FX_EUR, period.days),
        },
        index_bonds=tuple(sorted(index_bonds, key=lambda bond: bond.isin)),
        left_out=left_out,
    )
    if not (bonds or supplied):
        notes += lacks.why_no_bonds(period)
    if not long_rate:
        notes += lacks.why_no_long_rate(period)
    return inputs, notes


def rate_readings(series: str, period: Period) -> dict[date, Decimal]:
    """Return the series' values on the edition's days or, if it has none of them, on the nearest day."""
    if found := rates.on_days(series, period.days):
        return found
    near = Rate.objects.filter(series=series, date__range=fall_back_span(period))
    return rates.on_days(series, nearest_first(near.values_list("date", flat=True), period.days)[:1])


def _supplied(period: Period, bonds: list[QuotedBond]) -> tuple[list[SuppliedYield], list[Message]]:
    month = period.month.replace(day=1)
    stored = list(SuppliedAverage.objects.filter(month=month))
    rows = [row for row in stored if row.extraordinary == period.extraordinary]
    notes = []
    if period.extraordinary:
        # Without this a table that has no quotes would vanish for the second half of the month.
        fresh = {(row.currency, row.group) for row in rows}
        fresh |= {(bond.currency, bond.group.value) for bond in bonds if bond.quotes[-1].day >= month}
        kept = [row for row in stored if (row.currency, row.group) not in fresh]
        rows += kept
        notes += [
            msg(
                "There is nothing from mid-month for {group} in {currency}, so the averages supplied for "
                "the ordinary edition are used again.",
                group=Group(group).label,
                currency=currency,
            )
            for currency, group in dict.fromkeys((row.currency, row.group) for row in kept)
        ]
    for currency in sorted({row.currency for row in rows if row.reporter} - {KRONER}):
        estimates = SuppliedAverage.objects.filter(currency=currency).exclude(reporter="")
        first = estimates.aggregate(first=Min("month"))["first"]
        if month >= first + relativedelta(months=ESTIMATE_MONTHS):
            late = msg(
                "Estimates are meant for a new currency's first three months (IIX), but {currency} has had "
                "them since {first:month}.",
                currency=currency,
                first=first,
            )
            notes.append(late)
    return [row.as_input for row in rows], notes
