"""From an edition's inputs to its tables, with the reason for each table that is left out."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal

from core.errors import InputError, Problem
from core.messages import Message, msg
from tables.engine.averages import Average, AverageKey, averages_of, index_average, mean, round_rate
from tables.engine.catalogue import COUPON_STEP, KINDS, KRONER, LOWEST_COUPON, Group, TableKind
from tables.engine.filling import build_table
from tables.engine.inputs import FX_EUR, INDEX_REAL, LONG_BOND, Inputs
from tables.engine.table import RateKey, Table

U_TERM_YEARS = 30
# An effective rate outside these limits can only be an error in the data.
LOWEST_RATE, HIGHEST_RATE = -20, 100
# The series behind each table that one market rate prices.
RATE_SERIES = {"C": LONG_BOND, "CL": LONG_BOND, "AB-I": INDEX_REAL, "C-I": INDEX_REAL}


@dataclass(frozen=True)
class Build:
    tables: tuple[Table, ...]
    euro_rate: Decimal | None
    averages: Mapping[AverageKey, Average]
    # Why each krone table that is missing was left out.
    left_out: Mapping[str, Message]


def build(inputs: Inputs) -> Build:
    averages = averages_of(inputs)
    by_group: dict[tuple[str, Group], list[Average]] = defaultdict(list)
    for key, average in averages.items():
        by_group[key.currency, key.group].append(average)

    tables, left_out = [], {}
    for currency in (KRONER, *sorted({key.currency for key in averages} - {KRONER})):
        for kind in KINDS.values():
            found = by_group[currency, kind.group] if kind.group else []
            rates: dict[RateKey, Decimal] = {
                (average.key.coupon, average.key.term): average.yield_percent for average in found
            }
            if kind.group is None and currency == KRONER:
                rate = _single_rate(kind, inputs, averages)
                rates = {} if rate is None else {(None, None): rate}
            if rates:
                _check_rates(kind, currency, rates)
                terms_per_year = inputs.parameters.terms_per_year[kind.name]
                table = build_table(kind, currency, rates, terms_per_year, _lowest(found))
                tables.append(replace(table, estimated=_estimated(table, inputs, averages)))
            elif currency == KRONER:
                left_out[kind.name] = _why_left_out(kind, inputs)
    return Build(tuple(tables), euro_rate(inputs), averages, left_out)


def market_rate(readings: Mapping[date, Decimal]) -> Decimal | None:
    """Return the rate in per cent: unrounded if all readings agree, or else their mean to two decimals."""
    values = set(readings.values())
    if len(values) > 1:
        return round_rate(mean(readings.values()))
    return next(iter(values), None)


def euro_rate(inputs: Inputs) -> Decimal | None:
    """Return the mean official rate of the three days, in kroner per 100, where all three are there."""
    readings, days = inputs.rates.get(FX_EUR, {}), inputs.euro_days or inputs.days
    if not all(day in readings for day in days):
        return None
    return mean_euro_rate([readings[day] for day in days])


def mean_euro_rate(readings: Collection[Decimal]) -> Decimal:
    return mean(readings).quantize(Decimal("0.0001"), ROUND_HALF_UP)


def quoted_real_rate(inputs: Inputs) -> Average | None:
    """Return the index series' average, unless a real rate is supplied for one of the edition's own days."""
    is_supplied = any(day in inputs.days for day in inputs.rates.get(INDEX_REAL, {}))
    return None if is_supplied else index_average(inputs)


def u_average_key(inputs: Inputs) -> AverageKey:
    return AverageKey(KRONER, Group.CALLABLE, inputs.parameters.u_coupon, U_TERM_YEARS)


def average_behind(table: Table, rate: RateKey, inputs: Inputs) -> AverageKey:
    """Return the key of the average that gave one of the table's rates. Table U borrows one from table A."""
    if table.kind.group is None:
        return u_average_key(inputs)
    coupon, term = rate
    return AverageKey(table.currency, table.kind.group, coupon, term or 0)


def add_on_points(name: str, inputs: Inputs) -> Decimal:
    add_ons = {"CL": inputs.parameters.cl_add_on_points, "C-I": inputs.parameters.ci_add_on_points}
    return add_ons.get(name, Decimal(0))


def _single_rate(kind: TableKind, inputs: Inputs, averages: Mapping[AverageKey, Average]) -> Decimal | None:
    if kind.name == "U":
        average = averages.get(u_average_key(inputs))
        return average.yield_percent if average and average.yield_percent > 0 else None
    series = RATE_SERIES[kind.name]
    quoted = quoted_real_rate(inputs) if series == INDEX_REAL else None
    rate = quoted.yield_percent if quoted else market_rate(inputs.rates.get(series, {}))
    return None if rate is None else rate + add_on_points(kind.name, inputs)


def _estimated(table: Table, inputs: Inputs, averages: Mapping[AverageKey, Average]) -> frozenset[RateKey]:
    if inputs.rules_version == 1 or table.name in RATE_SERIES:
        return frozenset()
    return frozenset(key for key in table.rates if averages[average_behind(table, key, inputs)].is_estimate)


def _check_rates(kind: TableKind, currency: str, rates: Mapping[RateKey, Decimal]) -> None:
    for (coupon, term), rate in rates.items():
        if LOWEST_RATE <= rate <= HIGHEST_RATE:
            continue
        place: list[object] = [f"{kind.name} ({currency})"]
        if coupon is not None:
            place.append(msg("{value:number} %", value=coupon))
        if term is not None:
            place.append(msg("{term} years", term=term))
        message = msg(
            "Table {place}: an effective rate of {rate:rate} % cannot be right. Check the quotes and rates.",
            place=place,
            rate=rate,
        )
        raise InputError(Problem(message, code="absurd_rate"))


def _lowest(averages: list[Average]) -> Decimal | None:
    """Return the row at or under the lowest quoted coupon.

    It is taken from the bonds, because the averages of table IK have no coupon in their keys.
    """
    coupons = [bond.coupon for average in averages for bond in average.bonds]
    if not coupons:
        return None
    return max((min(coupons) * 2).to_integral_value(ROUND_FLOOR) * COUPON_STEP, LOWEST_COUPON)


def _why_left_out(kind: TableKind, inputs: Inputs) -> Message:
    if kind.group:
        return msg(
            "Table {table} is left out: there are no quotes and no averages for {group}.",
            table=kind.name,
            group=kind.group.label,
        )
    if kind.name == "U":
        return msg(
            "Table U is left out: table A has no average above 0 for {coupon:rate} % and 30 years.",
            coupon=inputs.parameters.u_coupon,
        )
    if RATE_SERIES[kind.name] == INDEX_REAL:
        return msg(
            "Table {table} is left out: no index-linked series is quoted, and no real rate (INDEX_REAL) is "
            "loaded for the period.",
            table=kind.name,
        )
    return msg(
        "Table {table} is left out: no {series} rate is loaded for the period.",
        table=kind.name,
        series=RATE_SERIES[kind.name],
    )
