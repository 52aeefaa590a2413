"""What a reviewer should know about the data behind a build."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from core.messages import Message, msg
from tables.engine.averages import Average
from tables.engine.building import Build, quoted_real_rate
from tables.engine.catalogue import KRONER, Group
from tables.engine.inputs import FX_EUR, INDEX_REAL, LONG_BOND, Inputs

# The long rate is published weekly, so one this old means that some were not loaded.
OLD_LONG_RATE_DAYS = 14
INDEX_BONDS = msg("index-linked bonds")


def build_notes(inputs: Inputs, built: Build) -> list[Message]:
    by_group: dict[tuple[str, Group], list[Average]] = defaultdict(list)
    for key, average in built.averages.items():
        if average.from_quotes:
            by_group[key.currency, key.group].append(average)
    notes = list(built.left_out.values())
    for (currency, group), averages in by_group.items():
        notes += _about_quotes(currency, group.label, averages, inputs.days)
    if real_rate := quoted_real_rate(inputs):
        notes += _about_quotes(KRONER, INDEX_BONDS, [real_rate], inputs.days)
    return [*notes, *_about_choices(inputs, built), *_about_rates(inputs, built)]


def _about_choices(inputs: Inputs, built: Build) -> Iterator[Message]:
    for isin, day, reason, by in inputs.left_out:
        if day:
            yield msg(
                "The quote of {isin} on {day:date} is left out by {by}: {reason}",
                isin=isin,
                day=day,
                by=by,
                reason=reason,
            )
        else:
            yield msg("The quotes of {isin} are left out by {by}: {reason}", isin=isin, by=by, reason=reason)
    if estimated := [table.name for table in built.tables if table.estimated and table.currency == KRONER]:
        used = [a for key, a in built.averages.items() if a.is_estimate and key.currency == KRONER]
        yield msg(
            "These tables rest wholly or partly on estimates by {reporters}: {tables}.",
            reporters=sorted({estimate.reporter for average in used for estimate in average.estimates}),
            tables=estimated,
        )


def _about_quotes(
    currency: str, group: Message, averages: list[Average], days: tuple[date, ...]
) -> Iterator[Message]:
    quoted = sorted({day.day for average in averages for day in average.days})
    if quoted[0] not in days:
        yield msg(
            "There are no quotes for {group} in {currency} on the edition's three days. The nearest day "
            "with quotes is used: {day:date}.",
            group=group,
            currency=currency,
            day=quoted[0],
        )
    elif len(quoted) < len(days):
        yield msg(
            "There are no quotes for {group} in {currency} on {days:date}.",
            group=group,
            currency=currency,
            days=[day for day in days if day not in quoted],
        )
    equal = sum(any(len(day.quotes) > 1 and not day.by_amount for day in a.days) for a in averages)
    if equal:
        yield msg(
            "Outstanding amounts are missing for {group} in {currency}, so the bonds are weighted equally "
            "in {count} of {total} averages.",
            group=group,
            currency=currency,
            count=equal,
            total=len(averages),
        )


def _about_rates(inputs: Inputs, built: Build) -> Iterator[Message]:
    for day in inputs.rates.get(LONG_BOND, {}):
        if (inputs.days[-1] - day).days > OLD_LONG_RATE_DAYS:
            yield msg("Tables C and CL rest on a long rate from as far back as {day:date}.", day=day)
    for day in inputs.rates.get(INDEX_REAL, {}):
        if day not in inputs.days and not inputs.index_bonds:
            yield msg(
                "There is no real rate on the edition's three days. Tables AB-I and C-I use the nearest: "
                "that of {day:date}.",
                day=day,
            )
    if built.euro_rate is None and (found := inputs.rates.get(FX_EUR)):
        yield msg(
            "The edition has no fixed euro rate: the official rate is missing for {days:date}.",
            days=[day for day in inputs.days if day not in found],
        )
