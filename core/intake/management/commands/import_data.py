from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import InputError
from core.intake.dates import parse_date
from core.intake.registry import importer_of, importers
from core.intake.services import import_file
from core.intake.text import quoted
from core.messages import msg


class Command(commands.Command):
    help = "Import a CSV, XLSX or XML file: all of it, or nothing and a list of the faults."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(importers()))
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--date", help="The date that the file is for, if it does not say.")
        parser.add_argument("--publish", action="store_true", help="Publish imported tables at once.")
        parser.add_argument("--dry-run", action="store_true", help="Show what would change; store nothing.")
        parser.add_argument(
            "--create-series",
            action="store_true",
            help="With quotes: also register the series whose terms the price list gives.",
        )
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="HEADER=COLUMN",
            help="Read a header as this column, or leave it out with HEADER=. May be repeated.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            date = None if options["date"] is None else parse_date(options["date"])
        except InputError as error:
            raise error.at(field="--date") from None
        done = import_file(
            options["kind"],
            options["file"],
            date=date,
            publish=options["publish"],
            dry_run=options["dry_run"],
            chosen=_chosen(options["kind"], options["column"]),
            create_series=options["create_series"],
        )
        for notice in done.notices:
            self.notice(notice)
        self.stdout.write(f"{done.kind}: {done.summary}")
        if options["dry_run"]:
            if table := done.first_rows:
                self.notice(msg("The first rows, as they were read"))
                self.notice("  " + " | ".join(header for header, _, _ in table["headings"]))
                for _, cells in table["rows"]:
                    self.notice("  " + " | ".join(str(text) for text, _ in cells))
            for example in done.examples:
                if example["state"] == "changed":
                    changes = "; ".join(f"{name} {old} → {new}" for name, old, new in example["fields"])
                    self.stdout.write(f"  {', '.join(map(str, example['key']))}: {changes}")
            self.notice(msg("This was a dry run. Nothing is stored."))


def _chosen(kind: str, pairs: list[str]) -> dict[str, str]:
    names = [column.name for column in importer_of(kind).columns]
    chosen = {}
    for pair in pairs:
        header, _, name = pair.rpartition("=")
        if not header or name not in ("", *names):
            message = msg(
                "Write --column “{text}” as HEADER=COLUMN. The columns are: {names}.",
                text=quoted(pair),
                names=names,
            )
            raise InputError(message)
        chosen[header] = name
    return chosen
