"""Writing CSV and XLSX in which text stays text, and handing a file to the browser.

A cell's type says what it is: `str` is text and is never run as a formula; `int`, `Decimal` and
`float` are numbers; `date`, `bool` and None are what they seem. Anything else is shown with `str`.
"""

import csv
import datetime
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import IO, TYPE_CHECKING, Any

from core.errors import InputError
from core.messages import msg

if TYPE_CHECKING:
    from django.http import HttpResponse

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
}

# Text that already starts with the guard is guarded again, so that reading it back is exact.
_looks_like_formula = re.compile(r"['\s]*[=+\-@\uff1d\uff0b\uff0d\uff20]").match
_XLSX_ROWS = 1_048_576
_WIDTH_SAMPLE_ROWS = 200


def guard_text(text: str) -> str:
    """Return the text for a CSV cell, with an apostrophe before it if it looks like a formula.

    `core.intake.columns.parse_text` takes the apostrophe off again.
    """
    return "'" + text if _looks_like_formula(text) else text


def write_csv(stream: IO[str], rows: Iterable[Sequence[object]], *, danish: bool = False) -> None:
    """Write CSV with commas and decimal points or, for Danish Excel, semicolons and decimal commas."""
    writer = csv.writer(stream, delimiter=";" if danish else ",", lineterminator="\r\n")
    mark = "," if danish else "."
    writer.writerows([_csv_cell(value, mark) for value in row] for row in rows)


def csv_bytes(rows: Iterable[Sequence[object]], *, danish: bool = False) -> bytes:
    """Return CSV in UTF-8. The Danish form has a byte-order mark, or Excel would garble æ, ø and å."""
    stream = io.StringIO(newline="")
    write_csv(stream, rows, danish=danish)
    return stream.getvalue().encode("utf-8-sig" if danish else "utf-8", "replace")


def _csv_cell(value: object, decimal_mark: str) -> str:
    if isinstance(value, str):
        return guard_text(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Decimal | float):
        return f"{Decimal(str(value)):f}".replace(".", decimal_mark) if math.isfinite(value) else ""
    return guard_text(str(value))


@dataclass(frozen=True)
class Worksheet:
    """Titles, a header that stays in view, and rows.

    `number_formats` are Excel's, by column from 0. Without one, a Decimal shows its own decimals.
    """

    name: str
    header: Sequence[object]
    rows: Iterable[Sequence[object]]
    titles: Sequence[object] = ()
    number_formats: Mapping[int, str] = field(default_factory=dict)
    frozen_columns: int = 0


def xlsx_bytes(sheets: Iterable[Worksheet]) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"constant_memory": True, "remove_timezone": True}) as workbook:
        writer = _XlsxWriter(workbook)
        for sheet in sheets:
            writer.add(sheet)
    return stream.getvalue()


class _XlsxWriter:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.title = workbook.add_format({"bold": True, "font_size": 13})
        self.header = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF2F6"})
        self.formats: dict[str, Any] = {}
        self.names: set[str] = {"history"}  # which Excel keeps for itself

    def add(self, sheet: Worksheet) -> None:
        page = self.workbook.add_worksheet(self.free_name(sheet.name))
        for number, title in enumerate(sheet.titles):
            self.write(page, number, 0, title, style=None if number else self.title)
        top = len(sheet.titles) + 1 if sheet.titles else 0
        widths = {}
        for column, value in enumerate(sheet.header):
            self.write(page, top, column, value, style=self.header)
            widths[column] = len(str(value))
        if sheet.header:
            top += 1
            page.freeze_panes(top, sheet.frozen_columns)
        for number, row in enumerate(sheet.rows, top):
            if number >= _XLSX_ROWS:
                raise InputError(msg("There are more rows than Excel can hold. Choose CSV."))
            for column, value in enumerate(row):
                if value is not None:
                    self.write(page, number, column, value, sheet.number_formats.get(column))
                    if number < _WIDTH_SAMPLE_ROWS:
                        widths[column] = max(widths.get(column, 0), len(str(value)))
        for column, width in widths.items():
            page.set_column(column, column, min(width + 4, 70))

    def write(
        self, page: Any, row: int, column: int, value: object, code: str | None = None, style: Any = None
    ) -> None:
        if isinstance(value, bool):
            page.write_boolean(row, column, value, style)
        elif isinstance(value, int | Decimal | float):
            if not math.isfinite(value):
                return
            if not code and isinstance(value, Decimal):
                code = ("0." + "0" * min(len(f"{value:f}".partition(".")[2]), 10)).rstrip(".")
            page.write_number(row, column, float(value), style or self.format(code))
        elif isinstance(value, datetime.date) and value.year > 1900:
            usual = "dd-mm-yyyy hh:mm" if isinstance(value, datetime.datetime) else "dd-mm-yyyy"
            page.write_datetime(row, column, value, style or self.format(code or usual))
        elif value is not None:
            # A string cell is never a formula, so only what would pass for the guard is guarded.
            text = str(value)
            text = guard_text(text) if text.lstrip().startswith("'") else text
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "  # or XlsxWriter would take it for its own markup and not escape it
            page.write_string(row, column, text, style)

    def format(self, code: str | None) -> Any:
        if code and code not in self.formats:
            self.formats[code] = self.workbook.add_format({"num_format": code})
        return self.formats.get(code or "")

    def free_name(self, wanted: str) -> str:
        base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:31].strip(" '") or "Sheet"
        name, copies = base, 1
        while name.lower() in self.names:
            copies += 1
            name = f"{base[:25]} ({copies})"
        self.names.add(name.lower())
        return name


def download(content: bytes, file_name: str) -> "HttpResponse":
    """Return a response that the browser saves as a file.

    The name may hold anything that a user has typed.
    """
    from django.http import HttpResponse
    from django.utils.http import content_disposition_header

    stem, _, extension = file_name.rpartition(".")
    stem = re.sub(r"[^\w .,()+-]+", "_", stem)[:120].strip(" .-") or "download"
    response = HttpResponse(content, content_type=CONTENT_TYPES[extension])
    response["Content-Disposition"] = content_disposition_header(True, f"{stem}.{extension}") or ""
    response["X-Content-Type-Options"] = "nosniff"
    return response
