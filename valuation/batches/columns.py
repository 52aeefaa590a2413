"""The columns of a file of sheets: every field of a sheet and of a line, by its English or Danish name."""

import functools
from collections.abc import Callable

from core.intake.columns import Column, parse_currency, parse_text
from core.intake.dates import parse_file_date
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TWIN_DANISH

DANISH = {name: field.danish for name, field in (SHEET_FIELDS | LINE_FIELDS).items()} | TWIN_DANISH


def _columns(required: tuple[str, ...]) -> tuple[Column, ...]:
    return tuple(
        Column(name, danish="".join(danish[:1]), aliases=danish[1:], optional=name not in required)
        for name, danish in DANISH.items()
    )


COLUMNS = _columns(required=("date", "property_type", "kind", "debt"))
PASTED_COLUMNS = _columns(required=())


@functools.lru_cache(maxsize=8192)
def _date(text: str) -> str:
    return parse_file_date(text).isoformat()


# What only spreadsheets do to a value (day numbers, formula guards, "kr."), undone for the sheet reader.
UNDO_SPREADSHEET: dict[str, Callable[[str], str]] = {
    "reference": parse_text,
    "date": _date,
    "label": parse_text,
    "currency": parse_currency,
}
