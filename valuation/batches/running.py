"""A batch's jobs: split the file and value each part; later, explain them and write the workbook."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Sum
from django.utils import translation

from core.collecting import collecting_seldom
from core.errors import InputError
from core.intake.sources import Source
from core.jobs.context import JobContext
from core.jobs.services import enqueue
from core.messages import msg
from valuation.batches import output, results
from valuation.batches.entries import Entry
from valuation.batches.explaining import can_wait, explained
from valuation.batches.files import open_sheets
from valuation.batches.jobs import EXPLAIN
from valuation.batches.models import Batch, BatchFile, Part, pack, unpack
from valuation.batches.packing import entry_from_json, entry_to_json
from valuation.batches.valuing import pin, value_entries

SHEETS_A_PART = 500
LINES_A_PART = 4000


def _batch_of(job: JobContext) -> Batch:
    batch = Batch.objects.filter(job=job.id).first()
    if batch is None:
        raise InputError(msg("The file has been deleted."))
    return batch


def _in_parts(entries: Iterator[Entry]) -> Iterator[list[Entry]]:
    part: list[Entry] = []
    lines = 0
    for entry in entries:
        part.append(entry)
        lines += entry.size
        if len(part) == SHEETS_A_PART or lines >= LINES_A_PART:
            yield part
            part, lines = [], 0
    if part:
        yield part


@collecting_seldom()
def split(job: JobContext) -> None:
    batch = _batch_of(job)
    upload = batch.files.get(role=BatchFile.Role.UPLOAD)
    found = open_sheets(Source(batch.file_name, bytes(upload.content)))
    parts, first = [], 1
    for entries in _in_parts(found.entries):
        packed = pack([entry_to_json(entry) for entry in entries])
        parts.append(Part(batch=batch, first=first, sheets=len(entries), entries=packed))
        first += len(entries)

    def store() -> dict[str, Any]:
        Part.objects.bulk_create(parts, batch_size=20)
        batch.single, batch.stored_notices = found.single, [notice.to_json() for notice in found.notices]
        batch.save()
        upload.delete()
        return {"pinned": pin()}

    job.fan_out([{"first": part.first} for part in parts], shared=store)


@collecting_seldom()
def value_part(job: JobContext) -> None:
    batch = _batch_of(job)
    part = batch.parts.get(first=job.params["first"])
    outcomes = list(value_entries(map(entry_from_json, unpack(part.entries)), job.params["pinned"]))
    is_one_of_many = batch.job.total > 1
    with translation.override(batch.language):
        summaries = list(output.summarise(outcomes))
        written = [None if is_one_of_many and can_wait(o) else output.outcome_to_json(o) for o in outcomes]
    statuses = [summary.status for summary in summaries]
    part.warned, part.faulty = statuses.count(output.WARNING), statuses.count(output.FAULTY)
    part.summaries, part.results, part.unexplained = pack(summaries), pack(written), written.count(None)
    job.commit(lambda: part.save(update_fields=["warned", "faulty", "summaries", "results", "unexplained"]))


def finish(job: JobContext) -> dict[str, int]:
    batch = _batch_of(job)

    def store() -> dict[str, int]:
        if batch.parts.filter(unexplained__gt=0).exists():
            enqueue(EXPLAIN, {"batch": batch.pk}, user=job.user, institution=batch.institution)
        counts = batch.parts.aggregate(sheets=Sum("sheets"), warned=Sum("warned"), faulty=Sum("faulty"))
        return {"batch": batch.pk, **counts}

    return job.commit(store)


def explain_part(job: JobContext) -> None:
    """Store the explanations, so that they can still be shown after the program is upgraded."""
    waiting = Part.objects.filter(pk=job.params["part"], unexplained__gt=0)
    if part := waiting.select_related("batch__job").first():
        packed = pack(explained(part.batch, part))
        job.commit(lambda: waiting.filter(entries=part.entries).update(results=packed, unexplained=0))


def make_workbook(job: JobContext) -> None:
    batch = Batch.objects.filter(pk=job.params["batch"]).first()
    if batch is None:
        raise InputError(msg("The file has been deleted."))
    content = results.workbook(batch)
    job.commit(lambda: results.keep_workbook(batch, content))
