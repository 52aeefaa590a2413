from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from core import commands, listings
from core.intake.dates import parse_date
from core.messages import msg
from portfolios.engine.membership import Index
from portfolios.indices import figures, services, wording

_DAYS = {"value": 4, "return_pct": 4, "duration": 2, "oas_bp": 1, "member_count": 0, "carried_prices": 0}
_DAYS |= {"estimated_drawings": 0}
_MEMBERS = {"nominal": 0, "price": 3, "weight_pct": 2}


class Command(commands.Command):
    help = "The daily value, duration and OAS of a bond index. It is 100 on the first day."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help=", ".join(Index))
        parser.add_argument("--from", dest="first", metavar="DATE", required=True)
        parser.add_argument("--to", dest="last", metavar="DATE", required=True)
        parser.add_argument("--format", choices=listings.FORMATS, default="text")
        parser.add_argument(
            "--values-only",
            action="store_true",
            help="Do not work out the durations and OAS that are missing.",
        )
        parser.add_argument(
            "--members",
            action="store_true",
            help="List the members at each rebalancing instead, with reasons.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        index = services.parse_index(options["name"])
        first, last = parse_date(str(options["first"])), parse_date(str(options["last"]))
        waiting = msg("Working out the missing durations and OAS. --values-only leaves them out.")
        figures_until = date.min if options["values_only"] or options["members"] else last
        figures.catch_up(first, figures_until, lambda: self.notice(waiting))
        found = services.period(index, first, last)
        for note in (wording.NOT_NYKREDITS, *found.notes, *found.last.figure_notes):
            self.notice(note)
        if options["members"]:
            rows = services.member_rows(found)
            names = ["date", "isin", "name", *_MEMBERS, "reason"]
            self.stdout.write(
                listings.written(rows, options["format"], dict.fromkeys(names) | _MEMBERS, names)
            )
            return
        if first < figures.first_curve_day():
            self.notice(wording.NEEDS_CURVE)
        rows = [one.as_row() for one in found.values]
        listed = (
            services.isins_by_day(found) if options["format"] == "json" else (r["member_count"] for r in rows)
        )
        rows = [
            {"date": None, "value": None, "members": own} | row for row, own in zip(rows, listed, strict=True)
        ]
        self.stdout.write(listings.written(rows, options["format"], {"date": None, **_DAYS}))
