"""Rates by year and week, and tables that have a column for each rate."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from bonds.importers.cells import DATE, INTEREST_RATES, parse_rate_name
from bonds.importers.nationalbank import parse_observation, tell_of_missing
from bonds.importers.periods import friday_of, parse_period_end
from bonds.importers.usual_rates import usual_rate
from bonds.rate_names import OTHER_NAMES
from core.errors import InputError
from core.intake.columns import Column, between
from core.intake.dates import FIRST_YEAR, LAST_YEAR
from core.intake.numbers import parse_integer, parse_rate
from core.intake.registry import Format, has_columns
from core.intake.rows import read_rows
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import refusal
from core.messages import msg

PERIOD = replace(
    DATE, parse=parse_period_end, aliases=(*DATE.aliases, "periode", "kvartal", "quarter"), dated=True
)
SERIES = Column("series", parse_rate_name, danish="serie", aliases=("renteserie",))
VALUE = Column("value", parse_rate, danish="værdi", aliases=("kurs", "sats", "rente"), plausible=usual_rate)

_HALF_A_YEAR_WEEKS = 26
_PERIOD_CODE = re.compile(r" *[0-9]{4}[MKQU][0-9]{1,2}(?:D[0-9]{2})? *")


def _parse_week(text: str) -> int:
    return between(parse_integer, 1, 53)(re.sub(r"^\s*(?:uge|week)", "", text, flags=re.I))


_WEEKS = (
    Column("year", between(parse_integer, FIRST_YEAR, LAST_YEAR), danish="år", blank=True),
    Column("week", _parse_week, danish="uge", aliases=("ugenr", "ugenummer", "week number")),
)
_BY_NAME = tuple(
    Column(name, parse_observation, aliases=OTHER_NAMES.get(name, ()), optional=True)
    for name in dict.fromkeys([*INTEREST_RATES, *OTHER_NAMES])
)


def _names_a_rate(source: Source, when: Sequence[Column]) -> bool:
    return has_columns(when)(source) and any(
        has_columns([*when, replace(column, optional=False)])(source) for column in _BY_NAME
    )


def _is_weekly(source: Source) -> bool:
    return has_columns([*_WEEKS, SERIES, VALUE])(source) or _names_a_rate(source, _WEEKS)


def _read_weeks(run: Run) -> Iterator[Row]:
    if has_columns([*_WEEKS, SERIES, VALUE])(run.source):
        yield from _dated(read_rows([*_WEEKS, SERIES, VALUE], run), run)
    else:
        yield from _one_for_each_rate(_dated(read_rows([*_WEEKS, *_BY_NAME], run), run), run)


def _dated(rows: Iterator[Row], run: Run) -> Iterator[Row]:
    """Give each row the date of its week's Friday.

    A table may write the year on its first row alone, as long as the weeks stay within that year.
    """
    last: date | None = None
    for row in rows:
        year, week = row.values.pop("year"), row.values.pop("week")
        if year is None and last and abs(week - last.isocalendar().week) < _HALF_A_YEAR_WEEKS:
            year = last.isocalendar().year
        if year is None:
            run.refuse(msg("The row needs a year."), row, "year")
            continue
        try:
            last = row.values["date"] = friday_of(year, week)
        except InputError as error:
            run.refuse(error, row, "week")
        else:
            yield row


def _one_for_each_rate(rows: Iterator[Row], run: Run) -> Iterator[Row]:
    missing = 0
    for row in rows:
        for name, value in row.values.items():
            if value == "":
                missing += 1
            elif name != "date" and value is not None:
                yield row._replace(values={"date": row.values["date"], "series": name, "value": value})
    tell_of_missing(missing, run)


def refuse_periods_across(source: Source) -> None:
    """Refuse a table with a column for each period.

    The statistics bank's pages can save one, but then only free text says which rate each row holds.
    """
    for grid in source.grids if source.format in ("csv", "xlsx") else ():
        if any(sum(bool(_PERIOD_CODE.fullmatch(cell)) for cell in cells) > 2 for _, cells in grid.top()):
            message = msg(
                "The periods run across the file. It needs a row for each period: with the statistics "
                "bank's columns TID and INDHOLD, or with a column of dates and one headed by the rate's name."
            )
            raise refusal(message, "periods_across")


WEEKLY = Format(msg("Rates by year and week, each dated its Friday"), _is_weekly, _read_weeks)
SIDE_BY_SIDE = Format(
    msg("A column for each rate"),
    lambda source: _names_a_rate(source, [PERIOD]),
    lambda run: _one_for_each_rate(read_rows([PERIOD, *_BY_NAME], run), run),
)
