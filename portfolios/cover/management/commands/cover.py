import io
import sys
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import commands
from core.collecting import collecting_seldom
from core.errors import InputError
from core.intake.columns import between
from core.intake.dates import parse_date
from core.intake.numbers import parse_amount, parse_rate
from core.intake.sources import Source
from core.intake.text import quoted
from core.messages import msg
from portfolios.cover import reports
from portfolios.cover.analysis import Analysed, analyse_loans, positions_in
from portfolios.cover.balancing import with_tests
from portfolios.cover.basis import load_basis
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.centre import (
    BOND_TYPES,
    ISSUER_TYPES,
    NO_CENTRE,
    PRINCIPLES,
    Centre,
    CentreNames,
)
from portfolios.cover.engine.change import Side
from portfolios.cover.engine.explaining import explain
from portfolios.cover.engine.loans import measure
from portfolios.cover.engine.positions import Position
from portfolios.cover.files.book import read_book
from portfolios.cover.listing import Listing
from portfolios.cover.repricing import reprice

_RATES = {
    "residential_weight": "The risk weight of loans on housing.",
    "commercial_weight": "The risk weight of other loans.",
    "margin": "What the borrowers pay a year on top of their interest.",
}


def _typed(options: dict[str, Any], name: str, parse: Any) -> Any:
    try:
        return None if options[name] is None else parse(options[name])
    except InputError as error:
        raise error.at(field="--" + name.replace("_", "-")) from None


class Command(commands.Command):
    help = "LTV and supplementary collateral for a loan book in CSV or XLSX. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="The loan book, or - for standard input.")
        parser.add_argument("--date", required=True, help="The day of the book.")
        parser.add_argument("--price-fall", default="0", metavar="PCT", help="Lower all property values.")
        parser.add_argument("--format", choices=["text", "json", "csv", "xlsx", "pdf"], default="text")
        parser.add_argument(
            "--indexed", action="store_true", help="Bring values up to date by a price index."
        )
        parser.add_argument("--explain", metavar="LOAN", help="Explain this loan alone.")
        parser.add_argument("--last", type=Path, metavar="FILE", help="The last book, to explain the change.")
        parser.add_argument("--last-date", metavar="DATE", help="The day of the last book.")
        tests = parser.add_argument_group("testing the centres, which are all taken to be of one kind")
        tests.add_argument("--positions", type=Path, metavar="FILE", help="Issued bonds, swaps and reserves.")
        tests.add_argument("--issuer-type", choices=ISSUER_TYPES, default=Centre.issuer_type)
        tests.add_argument("--bond-type", choices=BOND_TYPES, default=Centre.bond_type)
        tests.add_argument("--principle", choices=PRINCIPLES, default=Centre.principle)
        tests.add_argument(
            "--capital-base", metavar="KR", help="By default the centre's overcollateralisation."
        )
        for name, text in _RATES.items():
            default = str(getattr(Centre, f"{name}_pct"))
            tests.add_argument("--" + name.replace("_", "-"), default=default, metavar="PCT", help=text)

    @collecting_seldom()
    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        day, names = _typed(options, "date", parse_date), CentreNames()
        fall = _typed(options, "price_fall", between(parse_rate, 0, 100))
        source = Source.from_stream("-", sys.stdin.buffer) if str(file) == "-" else Source.from_path(file)
        book, about = read_book(source, names), [msg("Loan book: {file}", file=source.name)]
        del source  # up to 100 MB that are no longer needed
        positions, notices = (
            positions_in(Source.from_path(options["positions"]), day, names)
            if options["positions"]
            else ([], [])
        )
        # Rows that name no centre go to the only one that the files name.
        named = {*book.centres.values, *(position.centre for position in positions)} - {NO_CENTRE}
        names = CentreNames(named, default=min(named) if len(named) == 1 else NO_CENTRE)
        book = book.with_centres(names)
        positions = [replace(position, centre=names(position.centre)) for position in positions]
        found = self._analysed(book, positions, day, fall, names, options)
        found.result["notices"] += notices
        result = with_tests(found.result, found.plan, reprice(day, found.plan.requests), book, found.loans)
        listing, file_format = Listing(book, found.loans), options["format"]
        if options["explain"] is not None:
            self._write(f"{step}\n" for step in self._explained(listing, options["explain"]))
        elif file_format == "text":
            self._write([reports.text(result)])
        elif file_format in ("json", "csv"):
            self._write(
                reports.json_pieces(result, listing)
                if file_format == "json"
                else listing.csv_pieces(listing.places())
            )
        else:
            sys.stdout.buffer.write(
                reports.pdf(result, about)
                if file_format == "pdf"
                else reports.workbook(result, listing, about)
            )
        if file_format != "text" or options["explain"] is not None:
            for notice in result["notices"]:
                self.notice(notice)
        if result["incomplete"]:
            raise InputError(*found.loans.faults, result["incomplete"])

    def _analysed(
        self,
        book: Book,
        positions: list[Position],
        day: date,
        fall: Decimal,
        names: CentreNames,
        options: dict[str, Any],
    ) -> Analysed:
        kind = {name: options[name] for name in ("issuer_type", "bond_type", "principle")}
        kind["capital_base"] = _typed(options, "capital_base", parse_amount)
        for name in _RATES:
            kind[f"{name}_pct"] = _typed(options, name, parse_rate)
        Centre("", **kind).check()
        centres = [
            Centre(name, **kind)
            for name in sorted({*book.centres.values, *(one.centre for one in positions)})
        ]
        last = self._last(day, names, options)
        found = analyse_loans(
            book,
            day,
            centres=centres,
            positions=positions,
            last=last,
            indexed=options["indexed"],
            price_fall_pct=fall,
        )
        if 0 < fall < 1:
            found.result["notices"].append(msg("The fall of {fall:number} is read as per cent.", fall=fall))
        return found

    def _last(self, day: date, names: CentreNames, options: dict[str, Any]) -> tuple[date, Side] | None:
        last_day = _typed(options, "last_date", parse_date)
        if not (options["last"] or last_day):
            return None
        if not (options["last"] and last_day and last_day < day):
            raise InputError(msg("--last needs a --last-date that is before --date."))
        book = read_book(Source.from_path(options["last"]), names)
        return last_day, Side(book, measure(book, load_basis(book, last_day, indexed=options["indexed"])))

    def _explained(self, listing: Listing, loan: str) -> Iterable[object]:
        if loan not in listing.book.loans:
            raise InputError(msg("The book has no loan “{loan}”.", loan=quoted(loan)))
        return explain(listing.book, listing.loans, listing.book.loans.index(loan))

    def _write(self, pieces: Iterable[str]) -> None:
        self.stdout.ending = ""
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        for piece in pieces:
            self.stdout.write(piece)
