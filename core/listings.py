"""Rows of figures as a command prints them: as a table, as JSON or as CSV."""

import json
import math
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from core import formats
from core.messages import active_language
from core.spreadsheets import csv_bytes

FORMATS = ("text", "json", "csv")
Rows = Sequence[Mapping[str, Any]]
# The columns that fit a terminal, each with its decimals, or with None if it holds text.
TextColumns = Mapping[str, int | None]


def plain(value: Any) -> Any:
    """Make a value fit for JSON. A `Decimal` becomes text, and a float is rounded to eight decimals."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return round(float(value), 8) + 0.0 if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def as_json(value: Any) -> str:
    return json.dumps(plain(value), indent=2, ensure_ascii=False)


def as_cells(rows: Rows, names: Sequence[str]) -> list[list[Any]]:
    """Return the rows as spreadsheet cells under a header. Messages in the column `notes` are joined."""

    def cell(name: str, value: Any) -> Any:
        if name == "notes":
            return " ".join(map(str, value or ()))
        if isinstance(value, dict | list | tuple):
            return json.dumps(plain(value))
        return value if isinstance(value, Decimal | date) else plain(value)

    return [list(names), *([cell(name, row.get(name)) for name in names] for row in rows)]


def as_text(rows: Rows, columns: TextColumns) -> str:
    def cell(value: Any, decimals: int | None) -> str:
        if decimals is None:
            return " ".join(str(value or "").split())
        return "-" if value is None else formats.fixed(value, decimals, active_language())

    table = [list(columns), *([cell(row.get(name), columns[name]) for name in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    aligners = [str.ljust if decimals is None else str.rjust for decimals in columns.values()]
    return "\n".join(
        "  ".join(
            align(text, width) for text, width, align in zip(line, widths, aligners, strict=True)
        ).rstrip()
        for line in table
    )


def written(rows: Rows, file_format: str, columns: TextColumns, names: Sequence[str] | None = None) -> str:
    """Write the rows in a format. `names` are the CSV columns, by default those of the first row."""
    if file_format == "csv":
        return csv_bytes(as_cells(rows, list(rows[0]) if names is None else names)).decode()
    return as_json(rows) if file_format == "json" else as_text(rows, columns)
