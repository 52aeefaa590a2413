"""The columns of a file of sheets: every field of a sheet and of a line, by its English or Danish name."""

import functools
from collections.abc import Callable

from django.conf import settings
from django.utils import translation

from core.intake.columns import Column, parse_currency, parse_text
from core.intake.dates import parse_file_date
from core.messages import active_language
from valuation.editor import input_name
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TWIN_DANISH

_FIELDS = SHEET_FIELDS | LINE_FIELDS
DANISH = {name: field.danish for name, field in _FIELDS.items()} | TWIN_DANISH
REQUIRED = ("date", "property_type", "kind", "debt")


@functools.cache
def columns(required: tuple[str, ...] = REQUIRED) -> tuple[Column, ...]:
    """The form's labels are headers too. A term's label means years, as it does on the form."""
    aliases = {name: list(danish[1:]) for name, danish in DANISH.items()}
    for language, _ in settings.LANGUAGES:
        with translation.override(language):
            for name, field in _FIELDS.items():
                aliases[input_name(name)].append(str(field.label))
    return tuple(
        Column(name, danish=danish[0], aliases=tuple(aliases[name]), optional=name not in required)
        for name, danish in DANISH.items()
    )


def header_of(name: str) -> str:
    """In the active language."""
    return DANISH[name][0] if active_language() == "da" and name in DANISH and name != "reference" else name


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
