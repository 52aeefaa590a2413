"""The steps of a run: measure the loans, price the papers in chunks, and test the centres."""

import json
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

from core.errors import InputError
from core.intake.sources import Source
from core.jobs.context import JobContext
from core.jobs.models import State
from core.messages import msg
from portfolios.cover import packing
from portfolios.cover.analysis import analyse_loans, with_tests
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.centre import CentreNames
from portfolios.cover.engine.change import Side
from portfolios.cover.files.book import read_book
from portfolios.cover.models import LoanBook, Run
from portfolios.cover.repricing import reprice
from portfolios.cover.services import centres_of, runs_of

PAPERS_A_CHUNK = 32
_LAST_BOOKS_TRIED = 50


def _run_of(job: JobContext) -> Run:
    assert job.institution is not None
    if run := runs_of(job.institution).filter(job=job.id).first():
        return run
    raise InputError(msg("The file has been deleted."))


def in_centres(book: Book, centre_of: Callable[[str], str]) -> Book:
    """A centre may have been set up, or spelt anew, since the book was read."""
    return replace(book, centres=book.centres.changed(centre_of))


def _last(run: Run, book: Book, names: CentreNames) -> tuple[date, Side] | None:
    """The newest run of an earlier book that has a centre in common with this one."""
    earlier = runs_of(run.book.institution).filter(book__date__lt=run.book.date, job__state=State.SUCCEEDED)
    for other in earlier[:_LAST_BOOKS_TRIED]:
        if {names(centre["name"]) for centre in other.job.result["centres"]} & set(book.centres.values):
            last_book = in_centres(packing.unpack(other.book.packed), names)
            return other.book.date, Side(last_book, packing.unpack(other.loans))
    return None


def measure(job: JobContext) -> None:
    run = _run_of(job)
    stored, centres = run.book, [row.centre for row in centres_of(run.book.institution)]
    names = CentreNames((centre.name for centre in centres), stored.default_centre)
    is_new = stored.packed is None
    book = (
        read_book(Source(stored.file_name, bytes(stored.upload))) if is_new else packing.unpack(stored.packed)
    )
    packed_book = packing.pack(book) if is_new else None
    book = in_centres(book, names)
    positions, notices = packing.unpack(stored.positions)
    found = analyse_loans(
        book,
        stored.date,
        centres=centres,
        positions=[replace(position, centre=names(position.centre)) for position in positions],
        last=_last(run, book, names),
        indexed=run.indexed,
    )
    found.result["notices"] += notices
    packed = {name: packing.pack(getattr(found, name)) for name in ("loans", "plan", "result")}

    def store() -> dict[str, Any]:
        LoanBook.objects.filter(pk=stored.pk, packed=None).update(packed=packed_book, upload=None)
        Run.objects.filter(pk=run.pk).update(**packed)
        return {}

    firsts = range(0, len(found.plan.requests), PAPERS_A_CHUNK)
    job.fan_out([{"first": first} for first in firsts], shared=store)


def price_some(job: JobContext) -> str:
    run, first = _run_of(job), job.params["first"]
    requests = packing.unpack(run.plan).requests[first : first + PAPERS_A_CHUNK]
    # As text, since PostgreSQL would reorder and round the JSON itself.
    text = json.dumps(packing.to_json(reprice(run.book.date, requests)))
    return job.commit(lambda: text)


def finish(job: JobContext) -> dict[str, Any]:
    run = _run_of(job)
    valued = (one for text in job.chunk_results() for one in packing.from_json(text))
    result = with_tests(packing.unpack(run.result), packing.unpack(run.plan), valued)
    packed = packing.pack(result)

    def store() -> dict[str, Any]:
        Run.objects.filter(pk=run.pk).update(result=packed, plan=None)
        return {
            **{name: result[name] for name in ("loans_counted", "loans_left_out")},
            **{name: f"{result[name]:f}" for name in ("debt", "supplementary_collateral")},
            "centres": [
                {"name": c["name"], "state": c["pool"] and c["pool"]["state"]} for c in result["centres"]
            ],
        }

    return job.commit(store)
