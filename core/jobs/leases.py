"""How a job changes state.

Every change is one conditional UPDATE, so of two workers only one can win, and a worker whose
lease was taken away changes nothing. Times are the database's, since workers' clocks may differ.
"""

import logging
import uuid
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce, Now

from core.errors import Problem
from core.jobs import dispatch
from core.jobs.models import Job, Stage, State
from core.jobs.registry import HANDLERS
from core.messages import msg

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
MAX_STORED_PROBLEMS = 100
FRESH: dict[str, Any] = {"state": State.QUEUED, "attempts": 0, "sent_at": None}


class LeaseLostError(Exception):
    """The job now belongs to another worker, which will finish it."""


def claim(job_id: int) -> Job | None:
    """Take a queued job, or return None if someone else has it or it is over."""
    lease = uuid.uuid4()
    Job.objects.filter(pk=job_id, state=State.QUEUED).update(
        state=State.RUNNING,
        lease=lease,
        attempts=F("attempts") + 1,
        heartbeat_at=Now(),
        started_at=Coalesce("started_at", Now()),
    )
    return Job.objects.filter(pk=job_id, lease=lease).first()


def held(job: Job) -> QuerySet[Job]:
    """Return the job's row, for as long as this claim on it lasts."""
    return Job.objects.filter(pk=job.pk, state=State.RUNNING, lease=job.lease)


def renew(job: Job, **changes: Any) -> bool:
    return bool(held(job).update(heartbeat_at=Now(), **changes))


def release(job: Job, **changes: Any) -> None:
    """Give up the lease. Raising here rolls back whatever the caller's transaction stored."""
    if not held(job).update(lease=None, **changes):
        raise LeaseLostError


def succeed(job: Job, result: Any) -> None:
    """Mark the job as done. Call it in the transaction that stores the job's work."""
    release(job, state=State.SUCCEEDED, result=result, done=F("total"), finished_at=Now())
    if job.stage == Stage.FINISH:
        # Chunks can be large, and the finishing step has kept what it wanted from them.
        job.chunks.only("pk").delete()
    elif job.parent_id:
        parent = Job.objects.filter(pk=job.parent_id)
        # This locks the parent, so exactly one chunk sees the count reach the total.
        parent.update(done=F("done") + 1)
        if parent.filter(state=State.WAITING, done=F("total")).update(**FRESH):
            dispatch.send_on_commit([job.parent_id])
    if not job.parent_id:
        _tell_of_end(job)


def fail(job: Job, problems: Sequence[Problem]) -> None:
    """Fail the job. A failed chunk fails its parent, and the chunks not yet begun."""
    failure = {
        "state": State.FAILED,
        "stored_problems": [p.to_json() for p in problems[:MAX_STORED_PROBLEMS]],
        "finished_at": Now(),
    }
    with transaction.atomic():
        release(job, **failure)
        if job.parent_id:
            parent = Job.objects.filter(pk=job.parent_id)
            parent.update(done=F("done"))  # Locks it, so that a retry cannot overlook this chunk.
            if parent.filter(state=State.WAITING).update(**failure):
                _tell_of_end(job)
            Job.objects.filter(parent=job.parent_id, state=State.QUEUED).update(state=State.FAILED)
        else:
            _tell_of_end(job)


def _tell_of_end(job: Job) -> None:
    """Call the handler's `ended` with the job, or with its parent if it is a chunk."""
    if (handler := HANDLERS.get(job.name)) and handler.ended:
        handler.ended(Job.objects.get(pk=job.parent_id or job.pk))


def reopen(job: Job) -> bool:
    """Queue a failed job again; of one that fanned out, only the chunks that did not succeed."""
    # `mailed_at` stays: whoever tries again sees the outcome, and needs no second mail.
    cleared: dict[str, Any] = {
        "stored_problems": [],
        "started_at": None,
        "finished_at": None,
        "dismissed_at": None,
    }
    row = Job.objects.filter(pk=job.pk)
    with transaction.atomic():
        if not row.filter(state=State.FAILED).update(**FRESH, **cleared):
            return False
        if row.filter(stage=Stage.FINISH, done__lt=F("total")).update(state=State.WAITING):
            job.chunks.filter(state=State.FAILED).update(**FRESH, **cleared)
            queued = job.chunks.filter(state=State.QUEUED).values_list("pk", flat=True)
            dispatch.send_on_commit(list(queued), chunks=True)
        else:
            dispatch.send_on_commit([job.pk])
    return True


def reclaim_lapsed() -> None:
    """Take back the jobs of workers that have stopped giving signs of life."""
    lapsed = Job.objects.filter(
        state=State.RUNNING, heartbeat_at__lt=Now() - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    )
    for job in lapsed.defer("params"):
        logger.warning("Job %s lost its worker on attempt %d", job, job.attempts)
        try:
            if job.attempts < MAX_ATTEMPTS:
                release(job, state=State.QUEUED, sent_at=None)
                dispatch.send_on_commit([job.pk], chunks=bool(job.parent_id))
            else:
                gave_up = msg(
                    "The job was interrupted {count} times and has been given up.",
                    count=job.attempts,
                )
                fail(job, [Problem(gave_up, code="job_interrupted")])
        except LeaseLostError:
            continue
