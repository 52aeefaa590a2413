"""Parsed rows from a file with declared columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from core.errors import Problem
from core.intake.columns import Column
from core.intake.headers import Table, find_tables
from core.intake.runs import Row, Run, shown
from core.intake.text import quoted
from core.messages import msg

_MAX_KNOWN_TEXTS = 20_000
_SLASHED = re.compile(r"\s*[0-9]{1,2}/[0-9]{1,2}/")


def read_rows(columns: Sequence[Column], run: Run) -> Iterator[Row]:
    """The sound rows. Each fault in the others is noted on the run."""
    for table in find_tables(run.source, columns, chosen=run.chosen, notice=run.notice):
        yield from _table_rows(table, {column.name: column for column in columns}, run)


def _table_rows(table: Table, columns: dict[str, Column], run: Run) -> Iterator[Row]:
    # A column repeats itself a great deal, so each text is parsed once.
    readers: list[tuple[int, str, Column, dict[str, Any]]] = [
        (position, name, columns[name], {}) for name, position in table.positions.items()
    ]
    sheet = table.grid.sheet
    run.headers |= {(sheet, name): table.headers[position] for name, position in table.positions.items()}
    for number, cells in table.rows(lambda problem, _cells: run.refuse(problem)):
        values: dict[str, Any] = {}
        row, faults = Row(number, values, sheet), len(run.problems)
        for position, name, column, known in readers:
            text = cells[position]
            if (value := known.get(text)) is None:
                if (column.optional or column.blank) and (not text or text.isspace()):
                    value = column.default
                else:
                    value = run.parse(column.parse, text, row, name)
                    if len(known) < _MAX_KNOWN_TEXTS:
                        known[text] = value
            values[name] = value
        if len(run.problems) == faults:
            yield row
    _tell_of_doubtful_dates((pair for *_, known in readers for pair in known.items()), run)


def _tell_of_doubtful_dates(parsed: Iterable[tuple[str, Any]], run: Run) -> None:
    """American settings write slashes with the month first, which shows only on a day over 12."""
    dates = {text: day for text, day in parsed if isinstance(day, date) and _SLASHED.match(text)}
    if all(day.day <= 12 for day in dates.values()):
        for text, day in dates.items():
            if day.day != day.month:
                message = msg("The day is read first, so “{text}” is {day:date}.", text=quoted(text), day=day)
                run.notice(message)
                break


def without_duplicates(rows: Iterable[Row], key: Sequence[str], run: Run) -> list[Row]:
    """A row that is repeated counts once. Two with the same key that disagree are a fault."""
    if not key:
        return list(rows)
    firsts: dict[tuple[Any, ...], Row] = {}
    repeats = 0
    for row in rows:
        first = firsts.setdefault(tuple(map(row.values.get, key)), row)
        if first is row:
            continue
        names = first.values | row.values
        name = next((n for n in names if first.values.get(n) != row.values.get(n)), None)
        if name is None:
            repeats += 1
            continue
        place = msg("row {row}", row=first.number)
        message = msg(
            "{key} is {value} here, but {other} in {place}.",
            key=[shown(row.values[part]) for part in key if row.values.get(part) is not None],
            value=shown(row.values.get(name)),
            other=shown(first.values.get(name)),
            place=place if first.sheet == row.sheet else [first.sheet, place],
        )
        run.refuse(Problem(message, code="conflicting_rows"), row, name)
    if repeats:
        run.notice(msg("Rows that repeat an earlier row and count once: {count:number}.", count=repeats))
    return list(firsts.values())
