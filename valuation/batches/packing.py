"""Converts entries to and from JSON, so that they can wait in the database for a worker."""

from decimal import Decimal
from typing import Any

from core.errors import Problem
from core.messages import Message
from valuation.batches.entries import Entry, JsonEntry, TableEntry, layout_of


def _exact(value: Any) -> Any:
    """Tag objects and decimals, so that a number is read back with exactly the digits that it had."""
    if isinstance(value, dict):
        return {"fields": {name: _exact(one) for name, one in value.items()}}
    if isinstance(value, list):
        return [_exact(one) for one in value]
    return {"decimal": str(value)} if isinstance(value, Decimal) else value


def _as_it_was(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_it_was(one) for one in value]
    if not isinstance(value, dict):
        return value
    if "decimal" in value:
        return Decimal(value["decimal"])
    return {name: _as_it_was(one) for name, one in value["fields"].items()}


def entry_to_json(entry: Entry) -> dict[str, Any]:
    if isinstance(entry, JsonEntry):
        return {"data": _exact(entry.data), "row": entry.row}
    return {
        "names": entry.layout.names,
        "worksheet": entry.layout.worksheet,
        "extra": entry.layout.extra,
        "headers": entry.layout.headers,
        "numbers": entry.numbers,
        "rows": entry.rows,
        "problems": [problem.to_json() for problem in entry.problems],
        "warnings": [warning.to_json() for warning in entry.warnings],
        "readable": entry.readable,
    }


def entry_from_json(stored: dict[str, Any]) -> Entry:
    if "data" in stored:
        return JsonEntry(_as_it_was(stored["data"]), stored["row"])
    return TableEntry(
        layout_of(
            tuple(stored["names"]),
            stored["worksheet"],
            tuple(map(tuple, stored.get("extra", ()))),
            tuple(stored.get("headers", ())),
        ),
        stored["numbers"],
        stored["rows"],
        [Problem.from_json(problem) for problem in stored["problems"]],
        [Message.from_json(warning) for warning in stored["warnings"]],
        stored["readable"],
    )
