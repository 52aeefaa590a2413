"""Collecting an edition's inputs from the stored quotes, rates, averages and parameters."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db.models import Min

from bonds.conventions.terms import Amortisation, Kind, Terms
from bonds.models import Quote, Rate, Series
from bonds.services import quotes, rates
from core.messages import Message, msg
from core.parameters import store as parameter_store
from tables.engine.averages import key_of, nearest_first
from tables.engine.calendar import Period
from tables.engine.catalogue import KRONER, Group
from tables.engine.inputs import (
    FX_EUR,
    INDEX_REAL,
    LONG_BOND,
    REFERENCE_AVERAGE,
    BondQuote,
    Inputs,
    QuotedBond,
    SuppliedYield,
)
from tables.models import SuppliedAverage
from tables.parameters import table_parameters

# How far back the nearest day with data may lie.
FALL_BACK = timedelta(days=365)
ESTIMATE_MONTHS = 3
_SKIPPED_SHOWN = 5
# By whether the bonds are callable, and whether they are bullets.
_GROUPS = {
    (True, False): Group.CALLABLE,
    (False, False): Group.NONCALLABLE,
    (True, True): Group.CALLABLE_BULLET,
    (False, True): Group.NONCALLABLE_BULLET,
}


def gather(period: Period) -> tuple[Inputs, list[Message]]:
    """The inputs, and notes on what was passed over or taken in place of something missing."""
    yields = quotes.yields_on(period.days)
    bonds = _counted(yields.quotes)
    bonds += _fall_back_bonds(period, quoted={(bond.currency, bond.group) for bond in bonds})
    supplied, notes = _supplied(period, bonds)
    if yields.skipped:
        skipped = msg(
            "Quotes that give no yield are left out ({count}): {reasons}",
            count=len(yields.skipped),
            reasons=yields.skipped[:_SKIPPED_SHOWN],
        )
        notes.append(skipped)
    strangers = Quote.objects.filter(date__in=period.days).exclude(isin__in=Series.objects.values("isin"))
    if count := strangers.values("isin").distinct().count():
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
    )
    return inputs, notes


def rate_readings(series: str, period: Period) -> dict[date, Decimal]:
    """The series on the edition's days or, if it has none of them, on the nearest day."""
    if found := rates.on_days(series, period.days):
        return found
    near = Rate.objects.filter(series=series, date__range=_fall_back_span(period))
    return rates.on_days(series, nearest_first(near.values_list("date", flat=True), period.days)[:1])


def _fall_back_span(period: Period) -> tuple[date, date]:
    return period.days[0] - FALL_BACK, period.valid_from - timedelta(days=1)


def _as_bond(terms: Terms) -> QuotedBond | None:
    average_maturity = terms.average_maturity
    if average_maturity is None or terms.amortisation == Amortisation.PERPETUAL:
        return None
    group = _GROUPS[terms.callable, terms.amortisation == Amortisation.BULLET]
    return QuotedBond(terms.isin, terms.name, terms.currency, group, terms.coupon_pct, average_maturity)


def _counted(found: Iterable[quotes.QuotedYield]) -> list[QuotedBond]:
    """The bonds with those of their quotes that fall in a cell."""
    by_isin: dict[str, list[quotes.QuotedYield]] = defaultdict(list)
    for quote in found:
        by_isin[quote.terms.isin].append(quote)
    bonds = []
    for own in by_isin.values():
        if bond := _as_bond(own[0].terms):
            counted = [
                BondQuote(quote.date, quote.price, Decimal(f"{quote.yield_pct:.8f}"), quote.outstanding)
                for quote in own
                if key_of(bond, quote.date)
            ]
            if counted:
                bonds.append(replace(bond, quotes=tuple(sorted(counted))))
    return bonds


def _fall_back_bonds(period: Period, quoted: set[tuple[str, Group]]) -> list[QuotedBond]:
    """For each table with no quote on the three days, the quotes of the nearest day that has any."""
    fixed = Series.objects.filter(kind=Kind.FIXED)
    waiting: dict[tuple[str, Group], list[Series]] = defaultdict(list)
    for currency, can_call, shape in fixed.values_list("currency", "callable", "amortisation").distinct():
        table = currency, _GROUPS[can_call, shape == Amortisation.BULLET]
        if table not in quoted:
            waiting[table] += fixed.filter(currency=currency, callable=can_call, amortisation=shape)
    return [bond for series in waiting.values() for bond in _on_nearest_day(period, series)]


def _on_nearest_day(period: Period, series: list[Series]) -> list[QuotedBond]:
    # Bonds that have since run out of the columns do not keep a table alive, but on the day that is
    # chosen they count like any other.
    current = [one.pk for one in series if (bond := _as_bond(one.terms)) and key_of(bond, period.days[-1])]
    for day in nearest_first(quotes.quoted_days(*_fall_back_span(period), pk__in=current), period.days):
        if found := _counted(quotes.yields_on([day], pk__in=[one.pk for one in series]).quotes):
            return found
    return []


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
