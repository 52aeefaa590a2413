from collections.abc import Iterator
from typing import Any

from django.core.management.base import CommandParser

from bonds.importers.cells import parse_isin
from core import commands, listings
from core.intake.dates import parse_date
from core.intake.sources import Source
from core.messages import msg
from portfolios.engine.collateral import NATIONALBANKEN
from portfolios.engine.membership import Index
from portfolios.holdings import services
from portfolios.holdings.report import Question, Row, grouped_notes, report, with_total
from portfolios.indices import figures as index_figures
from portfolios.indices.services import parse_index

_VALUES = {"isin": None, "name": None, "nominal": 0, "price": 3, "market_value": 2, "collateral_value": 2}
_RISKS = {"oabpv_kr": 0, "oac_kr": 0, "oa_duration": 2, "oas_bp": 1}
_RETURNS = dict.fromkeys(("coupon_return_pct", "drawings_return_pct", "price_return_pct", "return_pct"), 4)
_MOST_NOTES = 20


class Command(commands.Command):
    help = "Market value, risk, collateral value and return of a file of holdings (isin, nominal), in kroner."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file")
        parser.add_argument("--date", required=True, help="The trade date, and the day of the pledge.")
        parser.add_argument(
            "--from", dest="since", metavar="DATE", help="Give the return from this trade date."
        )
        parser.add_argument("--format", choices=listings.FORMATS, default="text")
        parser.add_argument("--bank", default=NATIONALBANKEN, help="Whose haircuts to use.")
        parser.add_argument("--hedge", action="append", metavar="ISIN", help="Hedge in it. May be repeated.")
        parser.add_argument("--index", help=f"Compare with one of {', '.join(Index)}.")

    def handle(self, *args: Any, **options: Any) -> None:
        question = Question(
            day=parse_date(str(options["date"])),
            since=options["since"] and parse_date(str(options["since"])),
            bank=options["bank"],
            hedges=[parse_isin(text) for text in options["hedge"] or ()],
            index=options["index"] and parse_index(options["index"]),
        )
        held = services.read(Source.from_path(options["file"]))
        if question.index:
            index_figures.catch_up(question.day, question.day)
        figures = report(held.nominals, question).figures
        hedge = figures["hedge"] or {"bonds": [], "notes": []}
        notes = grouped_notes([*figures["holdings"], *hedge["bonds"]])
        for note in (*held.notices, *figures["notes"], *hedge["notes"], *notes[:_MOST_NOTES]):
            self.notice(note)
        if len(notes) > _MOST_NOTES:
            self.notice(msg("JSON and CSV hold all {count:number} notes.", count=len(notes)))
        if options["format"] == "json":
            self.stdout.write(listings.as_json(figures | {"notices": held.notices}))
        elif options["format"] == "csv":
            self.stdout.write(listings.written(with_total(figures), "csv", {}))
        else:
            self.stdout.write("\n\n".join(_tables(figures)))


def _tables(figures: Row) -> Iterator[str]:
    rows, hedge = with_total(figures), figures["hedge"]
    yield listings.as_text(rows, _VALUES | _RISKS)
    if figures["from"]:
        yield listings.as_text(rows, {"isin": None, "name": None, "opening_value": 2, **_RETURNS})
    if comparison := figures["comparison"]:
        own = figures | {"index": "portfolio", "return_pct": figures["reinvested_return_pct"]}
        yield listings.as_text(
            [own, comparison], {"index": None, "return_pct": 4, "oa_duration": 2, "oas_bp": 1}
        )
    if key_rates := figures["key_rates_kr"]:
        left = hedge["remaining_key_rates_kr"] if hedge else {}
        rows = [{"key_rate": key, "oabpv_kr": own, "hedged": left.get(key)} for key, own in key_rates.items()]
        yield listings.as_text(rows, {"key_rate": None, "oabpv_kr": 0} | ({"hedged": 0} if hedge else {}))
    if hedge:
        rows = [bond | {"hedge": bond["isin"]} for bond in hedge["bonds"]]
        yield listings.as_text(rows, {"hedge": None, "name": None, "nominal": 0})
    if payments := figures["expected_payments"]:
        rows = [{"year": year, "expected_payments": amount} for year, amount in payments.items()]
        yield listings.as_text(rows, {"year": None, "expected_payments": 0})
