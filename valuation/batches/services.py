"""Starting a batch, and fetching its results. The page and the API both use these functions."""

from itertools import chain
from pathlib import PurePath

from django.db import transaction
from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from django.http.response import HttpResponseBase

from core.accounts.models import Institution, User
from core.audit.log import Actor, record
from core.errors import InputError, Problem
from core.intake.sources import Source
from core.jobs.models import Job, State
from core.jobs.services import enqueue
from core.messages import active_language, msg
from core.spreadsheets import csv_bytes, download
from valuation.batches import output, results
from valuation.batches.blanking import erase_job
from valuation.batches.files import tables_in
from valuation.batches.jobs import MAKE_WORKBOOK, VALUE_FILE
from valuation.batches.models import Batch, BatchFile
from valuation.cases.locking import name_of

FORMATS = ("csv", "xlsx", "json")
MOST_SHEETS_TO_WAIT_FOR = 2000  # a workbook takes about a second for each thousand


def batches_of(institution: Institution) -> QuerySet[Batch]:
    return Batch.objects.filter(institution=institution).select_related("job").order_by("-pk")


def start(institution: Institution, source: Source, *, actor: Actor) -> Batch:
    """Queue the file. Its sentences will be in the active language.

    Raises InputError at once for faults that are quick to find: a wrong kind of file, or a wrong CSV header.
    """
    if source.format not in ("json", "xlsx"):
        tables_in(source)
    user = actor if isinstance(actor, User) else None
    with transaction.atomic():
        batch = Batch.objects.create(
            institution=institution,
            job=enqueue(VALUE_FILE, {"file_name": source.name}, user=user, institution=institution),
            file_name=source.name,
            digest=source.digest,
            language=active_language(),
            uploaded_by_name=name_of(actor),
        )
        batch.files.create(role=BatchFile.Role.UPLOAD, content=source.data)
        record("batch.uploaded", actor=actor, subject=batch, digest=source.digest)
    return batch


def result_file(batch: Batch, file_format: str, *, danish_csv: bool = False) -> HttpResponseBase:
    """Return the results as a download. `danish_csv` gives Danish Excel's semicolons and decimal commas."""
    if not batch.job.succeeded:
        raise InputError(Problem(msg("The file has not been valued yet."), code="not_finished"))
    name = f"{PurePath(batch.file_name).stem}-{msg('results')}.{file_format}"
    if file_format == "xlsx":
        return download(_workbook(batch), name)
    if file_format == "json":
        return StreamingHttpResponse(results.json_pieces(batch), headers=dict(download(b"", name).items()))
    if danish_csv:
        header, rows = results.table(batch, danish=True)
        return download(csv_bytes(chain([header], rows), danish=True), name)
    pieces = output.csv_pieces(results.summaries(batch), results.has_principal(batch))
    return download("".join(pieces).encode(), name)


def _workbook(batch: Batch) -> bytes:
    """Return the workbook of results. It is made and stored when it is first fetched."""
    if stored := batch.files.filter(role=BatchFile.Role.WORKBOOK).first():
        return bytes(stored.content)
    content = results.workbook(batch)
    results.keep_workbook(batch, content)
    return content


def workbook_job(batch: Batch, user: User) -> Job | None:
    """Return the job that makes a valued batch's workbook, and queue it if none is under way.

    Return None if the workbook is made already, or is quick to make.
    """
    is_made = batch.files.filter(role=BatchFile.Role.WORKBOOK).exists()
    if is_made or batch.job.result["sheets"] <= MOST_SHEETS_TO_WAIT_FOR:
        return None
    under_way = Job.objects.filter(
        name=MAKE_WORKBOOK, params__batch=batch.pk, state__in=[State.QUEUED, State.RUNNING]
    )
    params = {"batch": batch.pk}
    return under_way.first() or enqueue(MAKE_WORKBOOK, params, user=user, institution=batch.institution)


@transaction.atomic
def delete(batch: Batch, *, actor: Actor) -> None:
    if not batch.job.finished:
        raise InputError(Problem(msg("The file has not been valued yet."), code="not_finished"))
    record("batch.deleted", actor=actor, subject=batch, digest=batch.digest)
    erase_job(batch.job)
    batch.delete()
