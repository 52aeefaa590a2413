"""The files to start from: the rules' worked example and a made-up list of prior charges."""

import json
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.conf import settings

from core.intake.jsonfiles import read_json
from core.messages import Message, active_language, msg
from core.spreadsheets import Worksheet, csv_bytes, xlsx_bytes
from valuation.batches.columns import header_of
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, TERMS_LEFT
from valuation.engine.output import sheet_to_json
from valuation.engine.reading import read_sheet
from valuation.engine.sheet import PRIOR_CHARGES, Line, Sheet

_FIELDS = SHEET_FIELDS | LINE_FIELDS
_SHOWN = (
    *(
        "reference",
        "date",
        "property_type",
        "purpose",
        "assessed_value",
        "kind",
        "debt",
        "bond_debt",
        "coupon",
    ),
    *("remaining_months", "amortisation", "rate_type", "callable", "redeemable_at_par", "forced_sale_clause"),
)


def _sheets() -> list[Sheet]:
    worked = read_sheet(read_json((settings.EXAMPLES_DIR / "worked" / "sheet.json").read_bytes()))
    charges = worked._replace(
        reference=str(msg("Example {number}", number=2)),
        purpose=PRIOR_CHARGES,
        assessed_value=Decimal(900_000),
        lines=(worked.lines[0], Line("owners_mortgage", Decimal(50_000))),
    )
    return [worked._replace(reference=str(msg("Example {number}", number=1))), charges]


def _spelled(name: str, value: str) -> str:
    return str(_FIELDS[name].choices[value].label) if active_language() == "da" else value


def _cell(name: str, value: Any) -> object:
    if isinstance(value, bool):
        return msg("yes") if value else msg("no")
    return _spelled(name, value) if value and _FIELDS[name].choices else value


def _rows() -> Iterator[list[object]]:
    for sheet in _sheets():
        for line in sheet.lines:
            values = sheet._asdict() | line._asdict()
            yield [_cell(name, values[name]) for name in _SHOWN]


def column_guide() -> Iterator[tuple[str, Message, Message | str]]:
    """Yield each column's header, its label and the values that it accepts."""
    by_type = {"flag": msg("yes or no"), "months": msg("In months"), "date": msg("Day first, or ISO")}
    for name in (*_FIELDS, *TERM_TWINS):
        field = _FIELDS[TERM_TWINS.get(name, name)]
        takes = ", ".join(_spelled(name, value) for value in field.choices) or by_type.get(
            field.type, field.hint
        )
        if name in TERM_TWINS:
            takes = msg("Terms left") if name == TERMS_LEFT else msg("Years, terms or the end date")
        yield header_of(name), field.label, takes or ""


def example_file(file_format: str) -> bytes:
    """Return an example file. A spreadsheet has its headers and values in the active language.

    In Danish, CSV is written as Danish Excel saves it.
    """
    if file_format == "json":
        return json.dumps(
            [sheet_to_json(sheet) for sheet in _sheets()], indent=2, ensure_ascii=False
        ).encode()
    header = [header_of(name) for name in _SHOWN]
    if file_format == "csv":
        return csv_bytes([header, *_rows()], danish=active_language() == "da")
    formats = {0: "@"} | dict.fromkeys((4, 6, 7), "#,##0")
    return xlsx_bytes([Worksheet(str(msg("Sales sheets")), header, _rows(), number_formats=formats)])
