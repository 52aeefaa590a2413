"""Numbers that can be read but are probably not what was meant: a fraction for per cent, and the like."""

import datetime
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from django.db.models import F, Max, Model

from core.errors import Problem
from core.intake.account import with_count
from core.intake.columns import Column
from core.intake.packed import PackedRows, floats_in, places_by, values_in
from core.intake.plausible import History, Plausible, Unit, Values
from core.intake.runs import Row, Run, shown
from core.messages import Message, msg

_LOOKS_BACK = datetime.timedelta(days=400)
_MAX_LISTED_SERIES = 500
# A misplaced decimal mark gives ten times, give or take the day's move. An amount may truly grow that much.
_TENFOLD, _THOUSANDFOLD = 7, 500
# A rate near zero is easily multiplied, and in a year any rate may have been.
_LEAST_JUMP_POINTS, _RATES_LOOK_BACK = 2, datetime.timedelta(days=100)


def latest_in(model: type[Model], **fields: str) -> Callable[[History, Sequence[Values]], Iterable[Values]]:
    """Return a function for `History.stored` that finds each series' last record.

    `fields` maps columns to fields of other names.
    """

    def stored(history: History, rows: Sequence[Values]) -> Iterable[Values]:
        day, first = history.date, min(values[history.date] for values in rows)
        records = model._default_manager.order_by().annotate(**{n: F(f) for n, f in fields.items()})
        records = records.filter(**{f"{day}__range": (first - _LOOKS_BACK, first)})
        if len(names := {values[history.series[0]] for values in rows}) <= _MAX_LISTED_SERIES:
            records = records.filter(**{f"{history.series[0]}__in": names})
        days = set(records.values(*history.series).annotate(last=Max(day)).values_list("last", flat=True))
        return records.filter(**{f"{day}__in": days}).values(day, *history.series, *history.columns)

    return stored


class _Series(NamedTuple):
    """The places of a series' rows in the order of their dates, and its last stored record if it has one."""

    places: Sequence[int]
    stored: Values | None


@dataclass
class _Figures:
    """One column of some rows. Its `floats` are quick to search, and have 0 for an empty cell."""

    name: str
    rows: Sequence[Row]

    @cached_property
    def floats(self) -> Sequence[float]:
        return floats_in(self.rows, self.name)


def check(columns: Sequence[Column], history: History | None, rows: Sequence[Row], run: Run) -> None:
    """Hold each column against what is plausible for it, and each series against its own past."""
    if faulty := {(problem.source, problem.row) for problem in run.problems}:
        sound = (row for row in rows if (row.sheet, row.number) not in faulty)  # one fault is enough
        rows = PackedRows.of(sound) if isinstance(rows, PackedRows) else list(sound)
    series = _series(history, rows) if history and rows else []
    for column in columns:
        whole = _Figures(column.name, rows)
        for plausible, own in _by_plausible(column, rows).items():
            figures = whole if own is rows else _Figures(column.name, own)
            _check_range(figures, plausible, run)
            if plausible.unit is Unit.PER_CENT:
                before = _stored_before(column, plausible, series, rows)
                _check_for_fractions(figures, plausible, before, run)
        if history and column.name in history.columns:
            _check_for_jumps(column, history, series, whole, run)


def _by_plausible(column: Column, rows: Sequence[Row]) -> dict[Plausible, Sequence[Row]]:
    """Return the rows that each range holds for. Some of them may have no value in the column."""
    plausible, name = column.plausible, column.name
    if plausible is None or all(value is None for value in values_in(rows, name)):
        return {}
    if isinstance(plausible, Plausible):
        return {plausible: rows}
    groups = defaultdict(list)
    for row in rows:
        if row.values.get(name) is not None:
            groups[plausible(row.values)].append(row)
    return dict(groups)


def _check_range(figures: _Figures, plausible: Plausible, run: Run) -> None:
    name, rows, largest = figures.name, figures.rows, max(figures.floats)
    low, high = Decimal(plausible.low), Decimal(plausible.high)
    if plausible.unit is Unit.AMOUNT and not 0 < largest < float(low):
        low = Decimal(0)  # a small amount among large ones is a loan that is nearly repaid
    if float(low) <= min(figures.floats) and largest <= float(high):
        return
    doubted = array("I")
    for place, value in enumerate(values_in(rows, name)):
        if value is None or low <= value <= high:
            continue
        if plausible.unit is Unit.PER_100 and value < low / 5 and low <= value * 100 <= high:
            message = msg(
                "{value:number} looks like a fraction or a price per 1. Prices and exchange rates are per "
                "100, so write {meant:number}.",
                value=value,
                meant=Decimal(value).scaleb(2),
            )
            run.refuse(Problem(message, code="per_one"), rows[place], name)
        else:
            doubted.append(place)
    if doubted:
        first = rows[doubted[0]]
        run.remark(with_count(_unusual(first.values[name], plausible), len(doubted) - 1), first, name)


def _unusual(value: Decimal | int, plausible: Plausible) -> Message:
    unit, low, high = plausible.unit, plausible.low, plausible.high
    if unit is Unit.AMOUNT and value < low:
        return msg(
            "The amounts are as small as {value:number}, and are read as they stand. If they are thousands "
            "or millions, say so in the header, like “(mio. kr.)”.",
            value=value,
        )
    outside = msg(
        "{value:number} is outside the usual {low:number} to {high:number}.", value=value, low=low, high=high
    )
    if unit is Unit.PER_CENT and low <= value * 100 <= high:
        return msg("{outside} It is read as per cent, and not as a fraction.", outside=outside)
    if unit is Unit.PER_CENT and low <= value / 100 <= high:
        return msg("{outside} It is read as per cent, and not as basis points.", outside=outside)
    return outside


def _stored_before(
    column: Column, plausible: Plausible, series: list[_Series], rows: Sequence[Row]
) -> Iterator[Any]:
    """Yield the last stored value of each series that begins with a value in this range's rows."""
    for places, stored in series:
        first = rows[places[0]].values
        if stored and first.get(column.name) is not None and column.plausible_in(first) == plausible:
            yield stored.get(column.name)


def _check_for_fractions(figures: _Figures, plausible: Plausible, before: Iterable[Any], run: Run) -> None:
    name, rows, limit = figures.name, figures.rows, plausible.fractions_under
    sizes, under = array("d", map(abs, filter(None, figures.floats))), float(limit)
    if 2 * sum(1 for size in sizes if size < under) <= len(sizes):
        return
    largest = max(abs(value) for value in values_in(rows, name) if value)
    if largest >= limit:
        limit = limit * Decimal("2.5")  # a 12 % bond among the others is 0.12
    # Rates have been that low, and then the stored ones are too.
    if largest < limit and not any(value is not None and abs(value) < 5 * limit for value in before):
        message = msg(
            "All the rates are under {limit:number}. They are read as per cent, so 4 % must be written 4.",
            limit=limit,
        )
        first = next(row for row in rows if row.values.get(name) is not None)
        run.remark(message, first._replace(number=None), name)


def _series(history: History, rows: Sequence[Row]) -> list[_Series]:
    """Group the rows into series, and return those in the order of their first dates."""
    days = list(values_in(rows, history.date))
    by_key = places_by(zip(*(values_in(rows, name) for name in history.series), strict=True))
    for key, places in by_key.items():
        by_key[key] = array("I", sorted(places, key=days.__getitem__))
    keys = sorted(by_key, key=lambda key: (days[by_key[key][0]], by_key[key][0]))
    stored = history.stored(history, [rows[by_key[key][0]].values for key in keys]) if history.stored else ()
    by_date = sorted(stored, key=lambda values: values[history.date])
    last = {tuple(map(values.get, history.series)): values for values in by_date}
    return [_Series(by_key[key], last.get(key)) for key in keys]


def _check_for_jumps(
    column: Column, history: History, series: list[_Series], figures: _Figures, run: Run
) -> None:
    """Tell of the first jump and count the others, as a slip is usually made all the way down a column."""
    jumps = _jumps(column, history, series, figures)
    for before, row in islice(jumps, 1):
        message = msg(
            "{series} goes from {old} on {day:date} to {new}. Check the decimal mark and the unit.",
            series=[shown(part) for part in map(row.values.get, history.series) if part is not None],
            old=shown(before[column.name]),
            new=shown(row.values[column.name]),
            day=before[history.date],
        )
        run.remark(with_count(message, sum(1 for _ in jumps)), row, column.name)


def _jumps(
    column: Column, history: History, series: list[_Series], figures: _Figures
) -> Iterator[tuple[Values, Row]]:
    """Yield the earlier values and the row for each jump. Empty cells and zeros are passed over."""
    name, rows, floats = figures.name, figures.rows, figures.floats
    for places, stored in series:
        unit = column.unit_in(rows[places[-1]].values)
        factor = _THOUSANDFOLD if unit is Unit.AMOUNT else _TENFOLD
        stored = stored or {}
        old, old_place = float(stored.get(name) or 0), None
        for place in places:
            if not (new := floats[place]):
                continue
            if old and not (1 < factor * (ratio := new / old) < factor * factor or ratio < 0):
                before, row = stored if old_place is None else rows[old_place].values, rows[place]
                if unit is not Unit.PER_CENT or (
                    abs(new - old) >= _LEAST_JUMP_POINTS
                    and row.values[history.date] - before[history.date] <= _RATES_LOOK_BACK
                ):
                    yield before, row
            old, old_place = new, place
