"""The steps of a run: measure the loans, price the papers in chunks, and test the centres."""

import json
from dataclasses import replace
from datetime import date
from typing import Any

from core.errors import InputError
from core.intake.sources import Source
from core.jobs.context import JobContext
from core.jobs.models import State
from core.messages import msg
from portfolios.cover import packing
from portfolios.cover.analysis import analyse_loans
from portfolios.cover.balancing import with_tests
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.centre import CentreNames
from portfolios.cover.engine.change import Side
from portfolios.cover.files.book import read_book
from portfolios.cover.models import LoanBook, Run
from portfolios.cover.repricing import reprice
from portfolios.cover.results import stored_book
from portfolios.cover.services import centres_of, runs_of

PAPERS_A_CHUNK = 32
_LAST_BOOKS_TRIED = 50


def _run_of(job: JobContext) -> Run:
    assert job.institution is not None
    if run := runs_of(job.institution).filter(job=job.id).first():
        return run
    raise InputError(msg("The file has been deleted."))


def _last(run: Run, book: Book, names: CentreNames) -> tuple[date, Side] | None:
    """Return the date and the loans of the newest run of an earlier book with a centre in common.

    Loans are matched by name, so the result is None if the names in either book are erased.
    """
    earlier = runs_of(run.book.institution).filter(book__date__lt=run.book.date, job__state=State.SUCCEEDED)
    for other in earlier[:_LAST_BOOKS_TRIED]:
        if {names(centre["name"]) for centre in other.job.result["centres"]} & set(book.centres.values):
            if not (other.book.file_name and run.book.file_name):
                return None
            last_book = packing.unpack(other.book.packed).with_centres(names)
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
    book = book.with_centres(names)  # a centre may have been set up, or spelt anew, since it was read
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

    requests = found.plan.requests
    chunks = (requests[first : first + PAPERS_A_CHUNK] for first in range(0, len(requests), PAPERS_A_CHUNK))
    job.fan_out([{"requests": _as_text(chunk)} for chunk in chunks], shared=store)


def _as_text(value: object) -> str:
    """Return the value as JSON text for a job's row.

    PostgreSQL would reorder and round it if stored as JSON.
    """
    return json.dumps(packing.to_json(value))


def price_some(job: JobContext) -> str:
    text = _as_text(reprice(_run_of(job).book.date, packing.from_json(job.params["requests"])))
    return job.commit(lambda: text)


def finish(job: JobContext) -> dict[str, Any]:
    run = _run_of(job)
    valued = (one for text in job.chunk_results() for one in packing.from_json(text))
    result, plan = packing.unpack(run.result), packing.unpack(run.plan)
    if plan.centres:
        book = stored_book(run, (centre["name"] for centre in result["centres"]))
        result = with_tests(result, plan, valued, book, packing.unpack(run.loans))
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
