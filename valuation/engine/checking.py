"""Checks that a sheet or a line gives what its kind needs."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

from core.errors import Problem
from core.messages import msg
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS
from valuation.engine.loan_fields import T as T
from valuation.engine.loan_fields import given as given
from valuation.engine.needs import LINE_NEEDS, SHEET_NEEDS, Need

_FIELDS = SHEET_FIELDS | LINE_FIELDS


class Findings(NamedTuple):
    problems: tuple[Problem, ...]
    unused: tuple[str, ...]


def missing(field: str) -> Problem:
    return _FIELDS[field].missing(field)


def _findings(needs: tuple[Need, ...], names: tuple[str, ...], values: Mapping[str, Any]) -> Findings:
    bearing = {need.field: need for need in needs if need.applies(values)}
    problems = []
    for name in (name for name in _FIELDS if name in bearing):
        need, value = bearing[name], values.get(name)
        if name not in names:
            if need.required and not any(other in names and other in bearing for other in need.waived_by):
                problems.append(_FIELDS[name].missing(name, need.label))
        elif need.only and value is not None and value not in need.only:
            labels = [_FIELDS[name].choices[choice].label for choice in need.only]
            reason = msg("This kind of line takes one of: {choices}.", choices=labels)
            problems.append(Problem(reason, code="invalid_choice", field=name))
    return Findings(tuple(problems), tuple(name for name in names if name not in bearing))


def _deciding(needs: tuple[Need, ...]) -> tuple[str, ...]:
    """Return the fields whose values, and not just whose presence, the needs depend on."""
    names = {name for need in needs for name in (*need.when, *need.unless)}
    return tuple(sorted(names | {need.field for need in needs if need.only}))


_NEEDS: dict[str | None, tuple[Need, ...]] = {None: SHEET_NEEDS} | LINE_NEEDS
_DECIDING = {kind: _deciding(needs) for kind, needs in _NEEDS.items()}


# A line's shape is its kind, the names of its fields and the values that decide its needs.
# A portfolio has many lines but few shapes, so each shape is checked once.
@functools.lru_cache(maxsize=4096)
def _shape(
    kind: str | None, purpose: str | None, names: tuple[str, ...], decided: tuple[Any, ...]
) -> Findings:
    return _findings(_NEEDS[kind], names, dict(zip(_DECIDING[kind], decided, strict=True), purpose=purpose))


def check_line(values: Mapping[str, Any], purpose: str) -> Findings:
    """Check that a line has the fields that its kind needs, and name those that it does not use.

    `values` holds the fields that were given. One that could not be read is there as None.
    """
    kind = values["kind"]
    return _shape(kind, purpose, tuple(values), tuple(map(values.get, _DECIDING[kind])))


def check_sheet(values: Mapping[str, Any]) -> Findings:
    return _shape(None, values.get("purpose"), tuple(values), tuple(map(values.get, _DECIDING[None])))
