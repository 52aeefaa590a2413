"""Reading a finished run: its result, its loans and its files."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.http import StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone

from core.messages import Message, msg
from core.spreadsheets import download
from portfolios.cover import packing, reports
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.centre import CentreNames
from portfolios.cover.listing import Listing
from portfolios.cover.models import Run
from portfolios.workbooks import DEMO_WARNING

FORMATS = ("json", "csv", "xlsx", "pdf")


def result_of(run: Run) -> dict[str, Any]:
    return packing.unpack(run.result)


def stored_book(run: Run, centres: Iterable[str]) -> Book:
    """Return the run's book, with its centres spelt as in `centres`."""
    return packing.unpack(run.book.packed).with_centres(CentreNames(centres, run.book.default_centre))


def listing_of(run: Run) -> Listing:
    book = stored_book(run, (centre["name"] for centre in run.job.result["centres"]))
    return Listing(book, packing.unpack(run.loans))


def about(run: Run) -> list[Message]:
    book = run.book
    lines = [
        msg(
            "Run {number} of {day:date} by {name}, {institution}.",
            number=run.pk,
            day=timezone.localdate(run.job.created_at),
            name=run.started_by_name,
            institution=book.institution.name,
        ),
        msg("Loan book: {file}", file=f"{book.file_name} (SHA-256 {book.digest[:16]}…)"),
    ]
    if book.positions_file_name:
        lines.append(msg("Positions: {file}", file=book.positions_file_name))
    return lines + [DEMO_WARNING] * settings.DEMO


def result_file(run: Run, file_format: str, *, danish_csv: bool = False) -> HttpResponseBase:
    result = result_of(run)
    caution = f" ({msg('loans left out')})" if result["incomplete"] else ""
    name = f"{msg('Cover')} {run.book.date}{caution}.{file_format}"
    if file_format == "pdf":
        return download(reports.pdf(result, about(run), DEMO_WARNING if settings.DEMO else ""), name)
    listing = listing_of(run)
    if file_format == "xlsx":
        return download(reports.workbook(result, listing, about(run)), name)
    if file_format == "json":
        pieces = reports.json_pieces(reports.plain(result), listing)
    else:
        pieces = listing.csv_pieces(listing.places(), danish=danish_csv)
    return StreamingHttpResponse(pieces, headers=dict(download(b"", name).items()))
