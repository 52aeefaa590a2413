"""A file's first rows as they were read, so that a person can see a misreading that no rule would."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from core.intake.columns import Choice, Column
from core.intake.dates import parse_month
from core.intake.plausible import Unit
from core.intake.runs import Row, Run, shown
from core.messages import Message

SHOWN_ROWS = 5

_BY_UNIT = {Unit.PER_CENT: "{value:number} %", Unit.PER_100: "{value:price}", Unit.AMOUNT: "{value:amount}"}


def first_rows(columns: Sequence[Column], rows: Sequence[Row], run: Run) -> dict[str, Any]:
    """Return the first rows as JSON. Call it before the rows are stored, which may change their values."""
    rows = rows[:SHOWN_ROWS]
    used = [c for c in columns if any(row.values.get(c.name) not in (None, "") for row in rows)]
    if not used:
        return {}
    return {
        "columns": [[column.name, run.headers.get((rows[0].sheet, column.name), "")] for column in used],
        "rows": [[row.number, [_cell(column, row).to_json() for column in used]] for row in rows],
    }


def _cell(column: Column, row: Row) -> Message:
    value, plausible = row.values.get(column.name), column.plausible_in(row.values)
    if value is None or value == "":
        return Message("")
    if plausible and isinstance(value, Decimal | int):
        if plausible.counts:
            return Message("{value} {what}", value=shown(value), what=plausible.counts)
        return Message(_BY_UNIT.get(plausible.unit, "{value:number}"), value=value)
    return Message("{value:month}", value=value) if column.parse is parse_month else shown(value)


def in_words(column: Column | None, stored: dict[str, Any]) -> Message | str:
    """Return a stored value in the reader's language, also if it is one of a column's choices."""
    message = Message.from_json(stored)
    if column and isinstance(column.parse, Choice) and message.values.get("value") in column.parse.names:
        return column.parse.word_for(message.values["value"])
    return message


def worded(stored: dict[str, Any], columns: Sequence[Column]) -> dict[str, Any]:
    """Prepare the result of `first_rows` for display.

    A heading has the file's header, and our name if it differs.
    """
    by_name = {column.name: column for column in columns}
    own = [by_name.get(name) for name, _ in stored["columns"]]
    headings = []
    for column, (name, header) in zip(own, stored["columns"], strict=True):
        label = (column.label if column else name).replace("_", " ")
        is_same = not header or header.replace("_", " ").casefold() == label.casefold()
        headings.append((header or label, "" if is_same else label, bool(column and column.plausible)))
    rows = [
        (number, [(in_words(c, cell), head[2]) for c, cell, head in zip(own, cells, headings, strict=True)])
        for number, cells in stored["rows"]
    ]
    return {"headings": headings, "rows": rows}
