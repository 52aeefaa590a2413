"""Numbers that can be read but are probably not what was meant: a fraction for per cent, and the like."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db.models import F, Max, Model

from core.errors import Problem
from core.intake.account import with_count
from core.intake.columns import Column
from core.intake.plausible import History, Plausible, Unit, Values
from core.intake.runs import Row, Run, shown
from core.messages import Message, msg

_LOOKS_BACK = datetime.timedelta(days=400)
_MAX_LISTED_SERIES = 500
_STORED = "\0stored"  # in place of a worksheet's name, on a row that comes from the database
# A misplaced decimal mark gives ten times, give or take the day's move. An amount may truly grow that much.
_TENFOLD, _THOUSANDFOLD = 7, 500
# A rate near zero is easily multiplied, and in a year any rate may have been.
_LEAST_JUMP_POINTS, _RATES_LOOK_BACK = 2, datetime.timedelta(days=100)


def latest_in(model: type[Model], **fields: str) -> Callable[[History, Sequence[Values]], Iterable[Values]]:
    """For `History.stored`: each series' last record. `fields` maps columns to fields of other names."""

    def stored(history: History, rows: Sequence[Values]) -> Iterable[Values]:
        day, first = history.date, min(values[history.date] for values in rows)
        records = model._default_manager.order_by().annotate(**{n: F(f) for n, f in fields.items()})
        records = records.filter(**{f"{day}__range": (first - _LOOKS_BACK, first)})
        if len(names := {values[history.series[0]] for values in rows}) <= _MAX_LISTED_SERIES:
            records = records.filter(**{f"{history.series[0]}__in": names})
        days = set(records.values(*history.series).annotate(last=Max(day)).values_list("last", flat=True))
        return records.filter(**{f"{day}__in": days}).values(day, *history.series, *history.columns)

    return stored


def check(columns: Sequence[Column], history: History | None, rows: Sequence[Row], run: Run) -> None:
    """Hold each column against what is plausible for it, and each series against its own past."""
    if faulty := {(problem.source, problem.row) for problem in run.problems}:
        rows = [row for row in rows if (row.sheet, row.number) not in faulty]  # one fault is enough
    series = _series(history, rows) if history and rows else []
    for column in columns:
        for plausible, own in _by_plausible(column, rows).items():
            _check_range(column.name, plausible, own, run)
            if plausible.unit is Unit.PER_CENT:
                _check_for_fractions(column.name, plausible, own, series, run)
        if history and column.name in history.columns:
            _tell(list(_jumps(column, history, series)), column.name, run)


def _by_plausible(column: Column, rows: Sequence[Row]) -> dict[Plausible, list[Row]]:
    plausible, name = column.plausible, column.name
    if plausible is None:
        return {}
    filled = [row for row in rows if row.values.get(name) is not None]
    if isinstance(plausible, Plausible):
        return {plausible: filled} if filled else {}
    groups = defaultdict(list)
    for row in filled:
        groups[plausible(row.values)].append(row)
    return groups


def _check_range(name: str, plausible: Plausible, rows: list[Row], run: Run) -> None:
    low, high = plausible.low, plausible.high
    if plausible.unit is Unit.AMOUNT and not 0 < max(row.values[name] for row in rows) < low:
        low = 0  # a small amount among large ones is a loan that is nearly repaid
    doubts = []
    for row in rows:
        if low <= (value := row.values[name]) <= high:
            continue
        if plausible.unit is Unit.PER_100 and value < low / Decimal(5) and low <= value * 100 <= high:
            message = msg(
                "{value:number} looks like a fraction or a price per 1. Prices and exchange rates are per "
                "100, so write {meant:number}.",
                value=value,
                meant=Decimal(value).scaleb(2),
            )
            run.refuse(Problem(message, code="per_one"), row, name)
        else:
            doubts.append((row, _unusual(value, plausible)))
    _tell(doubts, name, run)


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


def _check_for_fractions(
    name: str, plausible: Plausible, rows: list[Row], series: list[list[Row]], run: Run
) -> None:
    sizes = sorted(abs(value) for row in rows if (value := row.values[name]))
    limit = plausible.fractions_under
    if not sizes or sizes[len(sizes) // 2] >= limit:
        return
    if sizes[-1] >= limit:
        limit = limit * Decimal("2.5")  # a 12 % bond among the others is 0.12
    # Rates have been that low, and then the stored ones are too.
    own = {id(row) for row in rows}
    before = [one[0].values.get(name) for one in series if one[0].sheet == _STORED and id(one[1]) in own]
    if sizes[-1] < limit and not any(value is not None and abs(value) < 5 * limit for value in before):
        message = msg(
            "All the rates are under {limit:number}. They are read as per cent, so 4 % must be written 4.",
            limit=limit,
        )
        run.remark(message, rows[0]._replace(number=None), name)


def _series(history: History, rows: Sequence[Row]) -> list[list[Row]]:
    """Each series' rows by date, after its last stored record if it has one."""

    def key(values: Values) -> tuple[Any, ...]:
        return tuple(map(values.get, history.series))

    def day(values: Values) -> datetime.date:
        return values[history.date]

    stored = history.stored(history, [row.values for row in rows]) if history.stored else ()
    last = {key(values): values for values in sorted(stored, key=day)}
    series = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.values[history.date]):
        series[key(row.values)].append(row)
    return [[Row(None, dict(last[k]), _STORED), *own] if k in last else own for k, own in series.items()]


def _jumps(column: Column, history: History, series: list[list[Row]]) -> Iterator[tuple[Row, Message]]:
    name = column.name
    for rows in series:
        unit = column.unit_in(rows[-1].values)
        factor = _THOUSANDFOLD if unit is Unit.AMOUNT else _TENFOLD
        for before, row in pairwise(row for row in rows if row.values.get(name)):
            old, new = before.values[name], row.values[name]
            if 1 < factor * (ratio := float(new) / float(old)) < factor * factor or ratio < 0:
                continue
            day = before.values[history.date]
            if unit is Unit.PER_CENT and (
                abs(float(new) - float(old)) < _LEAST_JUMP_POINTS
                or row.values[history.date] - day > _RATES_LOOK_BACK
            ):
                continue
            message = msg(
                "{series} goes from {old} on {day:date} to {new}. Check the decimal mark and the unit.",
                series=[shown(part) for part in map(row.values.get, history.series) if part is not None],
                old=shown(old),
                new=shown(new),
                day=day,
            )
            yield row, message


def _tell(doubts: list[tuple[Row, Message]], name: str, run: Run) -> None:
    """The first one and a count, as a slip is usually made all the way down a column."""
    if doubts:
        row, message = doubts[0]
        run.remark(with_count(message, len(doubts) - 1), row, name)
