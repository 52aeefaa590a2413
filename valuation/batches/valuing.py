"""Values a file's sheets, all against the editions and parameters of one moment."""

import bisect
import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from operator import call, methodcaller
from typing import Any, NamedTuple, TypeVar

from django.utils import timezone

from core.errors import InputError, Problem
from core.messages import msg
from core.parameters import store
from core.parameters.dated import DatedValue, ParameterValues
from tables import editions
from tables.engine.edition import EditionTables
from tables.models import Edition
from valuation.batches.doubts import total_as_a_line
from valuation.batches.entries import Entry, Extra, TableEntry
from valuation.engine.results import Result
from valuation.services import Valuer

T = TypeVar("T")

# What a whole batch is valued against, as JSON for the workers: the day, the editions as [first day, id],
# and the entered parameter values.
Pinned = dict[str, Any]
# So many sheets go through each step before the next. The CPU runs a short loop much faster than a long one.
_BLOCK = 32


class Outcome(NamedTuple):
    """One sheet's result, or else the problems that kept it from being valued."""

    reference: str
    row: int | None
    result: Result | None
    problems: Sequence[Problem] = ()
    extra: Extra = ()
    header_of: Mapping[str, str] | None = None  # by field, the file's own header, for naming a fault's column


def pin() -> Pinned:
    current = Edition.objects.current().order_by("valid_from").values_list("valid_from", "id")
    return {
        "today": timezone.localdate().isoformat(),
        "editions": [[day.isoformat(), number] for day, number in current],
        "parameters": {
            name: [[one.valid_from.isoformat(), str(one.value), str(one.source)] for one in values]
            for name, values in store.load().entered.items()
        },
    }


def pinned_valuer(pinned: Pinned) -> Valuer:
    first_days = [day for day, _ in pinned["editions"]]
    loaded: dict[int, EditionTables] = {}

    def edition_on(day: datetime.date) -> EditionTables:
        place = bisect.bisect_right(first_days, day.isoformat())
        if not place:
            reason = msg("No edition of the tables is in force on {day:date}.", day=day)
            raise InputError(Problem(reason, code="no_edition", field="date"))
        if place not in loaded:
            loaded[place] = editions.snapshot(pinned["editions"][place - 1][1])
        return loaded[place]

    entered = {
        name: tuple(DatedValue(datetime.date.fromisoformat(d), Decimal(v), source) for d, v, source in values)
        for name, values in pinned["parameters"].items()
    }
    today = datetime.date.fromisoformat(pinned["today"]) if "today" in pinned else None
    return Valuer(edition_on, ParameterValues(entered), today)


def _each(step: Callable[[Any], T], inputs: Iterable[Any]) -> list[T | InputError]:
    """Apply the step to each input. An error takes the place of a result, and is passed on by later steps."""
    results: list[T | InputError] = []
    for one in inputs:
        try:
            results.append(one if isinstance(one, InputError) else step(one))
        except InputError as error:
            results.append(error)
    return results


def _outcome(entry: Entry, result: Result | InputError) -> Outcome:
    if isinstance(result, InputError):
        problems = [entry.place(problem) for problem in result.problems]
        return Outcome(entry.reference, entry.row, None, problems, entry.extra, entry.header_of)
    warnings, sheet = entry.warnings, result.sheet
    if isinstance(entry, TableEntry) and (doubt := total_as_a_line(sheet.lines)):
        warnings = [*warnings, doubt]
    if warnings:
        result = result._replace(warnings=[*warnings, *result.warnings])
    return Outcome(sheet.reference, entry.row, result, (), entry.extra)


def value_entries(entries: Iterable[Entry], pinned: Pinned) -> Iterator[Outcome]:
    return value_with(pinned_valuer(pinned), entries)


def value_with(valuer: Valuer, entries: Iterable[Entry]) -> Iterator[Outcome]:
    entries = iter(entries)
    while block := list(islice(entries, _BLOCK)):
        sheets = _each(methodcaller("read"), block)
        results = _each(call, _each(valuer.begin, sheets))
        yield from list(map(_outcome, block, results))
