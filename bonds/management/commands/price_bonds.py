import json
import math
from collections import defaultdict
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from django.core.management.base import CommandParser

from bonds.catalogue import MODELLED, SCHEDULED
from bonds.extensions import Row
from bonds.importers.cells import parse_isin
from bonds.importers.notices import some
from bonds.services.key_figures import column_names, price_rows
from core import commands, formats
from core.errors import InputError
from core.intake.dates import parse_date
from core.messages import active_language, msg
from core.spreadsheets import csv_bytes

_MOST_NOTES = 20


class Command(commands.Command):
    help = "Price, accrued interest, yield and risk figures of every series that has not matured."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--date", required=True, help="The trade date.")
        parser.add_argument("--format", choices=["text", "json", "csv"], default="text")
        parser.add_argument("--isin", action="append", help="Only this series. May be repeated.")

    def handle(self, *args: Any, **options: Any) -> None:
        isins = options["isin"] and [parse_isin(text) for text in options["isin"]]
        rows = price_rows(parse_date(str(options["date"])), isins)
        if unknown := sorted(set(isins or ()) - {row["isin"] for row in rows}):
            raise InputError(msg("Not in the register: {isins}.", isins=unknown))
        if not rows:
            self.notice(msg("The register has no series that is running on that date."))
        self._tell_notes(rows)
        self.stdout.write({"text": _as_text, "json": _as_json, "csv": _as_csv}[options["format"]](rows))

    def _tell_notes(self, rows: list[Row]) -> None:
        """Each once, after the series that it is about."""
        isins_by_note = defaultdict(list)
        for row in rows:
            for note in row["notes"]:
                isins_by_note[str(note)].append(row["isin"])
        for note, isins in islice(isins_by_note.items(), _MOST_NOTES):
            self.notice(note if isins[0] in note else f"{', '.join(some(isins))}: {note}")
        if len(isins_by_note) > _MOST_NOTES:
            self.notice(msg("JSON and CSV hold all {count:number} notes.", count=len(isins_by_note)))


def _plain(value: Any) -> Any:
    """Given prices and coupons are decimal strings, as in a sheet's result. Computed figures are numbers."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return round(float(value), 8) + 0.0 if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _as_json(rows: list[Row]) -> str:
    return json.dumps(_plain(rows), indent=2, ensure_ascii=False)


def _as_csv(rows: list[Row]) -> str:
    def cell(name: str, value: Any) -> Any:
        if name == "notes":
            return " ".join(map(str, value))
        if isinstance(value, dict | list | tuple):
            return json.dumps(_plain(value))
        return value if isinstance(value, Decimal | date) else _plain(value)

    names = column_names(rows)
    return csv_bytes([names, *([cell(name, row[name]) for name in names] for row in rows)]).decode()


def _as_text(rows: list[Row]) -> str:
    def cell(value: Any, decimals: int) -> str:
        return "-" if value is None else formats.fixed(value, decimals, active_language())

    # The columns that fit a terminal, with their decimals.
    columns = {"price": 3, "accrued": 4, "yield": 4} | {
        figure.name: figure.terminal_decimals
        for figure in (*SCHEDULED, *MODELLED)
        if figure.terminal_decimals is not None
    }
    table = [["isin", "name", *columns]]
    for row in rows:
        name = " ".join((row["name"] or "").split())[:40]
        table.append([row["isin"], name, *(cell(row[n], decimals) for n, decimals in columns.items())])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join(
            text.ljust(widths[at]) if at < 2 else text.rjust(widths[at]) for at, text in enumerate(line)
        )
        for line in table
    )
