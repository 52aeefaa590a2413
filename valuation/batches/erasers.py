"""Erasing names from uploaded files of sheets, and from their jobs. The figures stay."""

import zlib
from pathlib import PurePath

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from core.audit.log import record
from core.errors import InputError, Problem
from core.jobs.models import Job, State
from core.messages import msg
from valuation.batches import services
from valuation.batches.blanking import erase_job, erase_sheets, nameless
from valuation.batches.jobs import VALUE_FILE
from valuation.batches.models import Batch, Part, unpack
from valuation.batches.naming import Names
from valuation.batches.output import Summary
from valuation.cases.erasure.registry import Erasure, eraser


@eraser("batches", msg("Files of sheets"))
def erase_batches(erasure: Erasure) -> int:
    """Erase names from the files of sheets that the erasure covers, and return the number of files.

    A file that failed has no figures and cannot be searched, so it is deleted.
    """
    batches = services.batches_of(erasure.institution).filter(erased_at=None)
    if erasure.before:
        batches = batches.filter(job__created_at__lt=erasure.before)
    elif not erasure.names:
        return 0
    elif under_way := batches.exclude(job__state__in=[State.SUCCEEDED, State.FAILED]).first():
        reason = msg(
            "The file “{name}” is still being valued, and may hold the case. Try again when it is done.",
            name=under_way.file_name,
        )
        raise InputError(Problem(reason, code="not_finished"))
    erase = _erase_all if erasure.before else _erase_named
    valued, failed = (list(batches.filter(job__state=state)) for state in (State.SUCCEEDED, State.FAILED))
    for batch in () if erasure.dry_run else failed:
        services.delete(batch, actor=erasure.actor)
    return len(failed) + sum(erase(batch, erasure) for batch in valued)


@eraser("jobs", msg("Jobs of deleted files"))
def erase_jobs_left_behind(erasure: Erasure) -> int:
    """Erase the file names that release 1.0.0 left in the jobs of deleted files, and count those jobs."""
    if not (erasure.before or erasure.names):
        return 0
    jobs = Job.objects.filter(name=VALUE_FILE, institution=erasure.institution, parent=None, batch=None)
    named = [job for job in jobs if job.params["file_name"] != nameless(job)]
    for job in () if erasure.dry_run else named:
        erase_job(job)
    return len(named)


def _erase_all(batch: Batch, erasure: Erasure) -> bool:
    """Erase the names from every sheet of the batch.

    Each part has its own transaction, so that a large file does not keep other writers waiting.
    """
    if not erasure.dry_run:
        for pk in list(batch.parts.values_list("pk", flat=True)):
            with transaction.atomic():
                for part in Part.objects.select_for_update().filter(pk=pk):
                    erase_sheets(batch, part, range(part.sheets))
        _erase_the_rest(batch, erasure, erased_at=timezone.now())
    return True


def _erase_named(batch: Batch, erasure: Erasure) -> bool:
    names = Names(erasure.names)
    in_file_name = names.is_one(PurePath(batch.file_name).stem) or names.are_in(batch.file_name)
    is_found = in_file_name or names.are_said_in(batch.stored_notices)
    # The notices quote the titles. Among many sheets, a title does not say which are the case's.
    is_named = in_file_name or (is_found and sum(batch.parts.values_list("sheets", flat=True)) == 1)
    for pk, entries in batch.parts.values_list("pk", "entries").iterator(chunk_size=10):
        if is_named or names.may_be_in(zlib.decompress(entries).decode()):
            is_found |= _erase_in_part(batch, pk, names, is_named=is_named, dry_run=erasure.dry_run)
    if is_found and not erasure.dry_run:
        _erase_the_rest(batch, erasure)
    return is_found


def _erase_in_part(batch: Batch, pk: int, names: Names, *, is_named: bool, dry_run: bool) -> bool:
    """Erase the case's sheets in one part, and return whether it had any.

    A sheet with no reference is the case's if its worksheet names the case, or if the file `is_named` for it.
    """
    part = Part.objects.select_for_update().get(pk=pk)
    own, quoting = set(), set()
    for at, (entry, row) in enumerate(zip(unpack(part.entries), unpack(part.summaries or b""), strict=True)):
        if not entry:
            continue
        summary = Summary(*row)
        is_quoting = names.are_said_in([entry.get(key) for key in ("warnings", "problems", "worksheet")])
        if names.own(entry, summary) or (not summary.reference and (is_named or is_quoting)):
            own.add(at)
        elif is_quoting:
            quoting.add(at)
    if (own or quoting) and not dry_run:
        erase_sheets(batch, part, own, quoting)
    return bool(own or quoting)


@transaction.atomic
def _erase_the_rest(batch: Batch, erasure: Erasure, **fields: object) -> None:
    """Erase the file's name, the remarks on it and its workbook, which is made again when next fetched."""
    notice = msg(
        "Names were erased from this file on {day:date}. The figures stay.", day=timezone.localdate()
    )
    Batch.objects.filter(pk=batch.pk).update(
        file_name=nameless(batch.job), stored_notices=[notice.to_json()], erasures=F("erasures") + 1, **fields
    )
    batch.files.all().delete()
    erase_job(batch.job)
    record("batch.erased", actor=erasure.actor, subject=batch, cases=list(erasure.case_ids))
