from collections import defaultdict
from itertools import islice
from typing import Any

from django.core.management.base import CommandParser

from bonds.catalogue import all_figures
from bonds.extensions import Row
from bonds.importers.cells import parse_isin
from bonds.importers.notices import some
from bonds.services.key_figures import column_names, price_rows
from core import commands, listings
from core.errors import InputError
from core.intake.dates import parse_date
from core.messages import msg

_MOST_NOTES = 20


def _text_columns() -> dict[str, int | None]:
    """Give the columns that fit a terminal, with their decimals."""
    figures = {one.name: one.terminal_decimals for one in all_figures() if one.terminal_decimals is not None}
    return {"isin": None, "name": None, "price": 3, "accrued": 4, "yield": 4, **figures}


class Command(commands.Command):
    help = "Price, accrued interest, yield and risk figures of every series that has not matured."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--date", required=True, help="The trade date.")
        parser.add_argument("--format", choices=listings.FORMATS, default="text")
        parser.add_argument("--isin", action="append", help="Only this series. May be repeated.")

    def handle(self, *args: Any, **options: Any) -> None:
        isins = options["isin"] and [parse_isin(text) for text in options["isin"]]
        rows = price_rows(parse_date(str(options["date"])), isins)
        if unknown := sorted(set(isins or ()) - {row["isin"] for row in rows}):
            raise InputError(msg("Not in the register: {isins}.", isins=unknown))
        if not rows:
            self.notice(msg("The register has no series that is running on that date."))
        self._tell_notes(rows)
        if options["format"] == "text":
            rows = [row | {"name": " ".join((row["name"] or "").split())[:40]} for row in rows]
        self.stdout.write(listings.written(rows, options["format"], _text_columns(), column_names(rows)))

    def _tell_notes(self, rows: list[Row]) -> None:
        """Print each note once, preceded by the ISINs that it is about."""
        isins_by_note = defaultdict(list)
        for row in rows:
            for note in row["notes"]:
                isins_by_note[str(note)].append(row["isin"])
        for note, isins in islice(isins_by_note.items(), _MOST_NOTES):
            self.notice(note if isins[0] in note else f"{', '.join(some(isins))}: {note}")
        if len(isins_by_note) > _MOST_NOTES:
            self.notice(msg("JSON and CSV hold all {count:number} notes.", count=len(isins_by_note)))
