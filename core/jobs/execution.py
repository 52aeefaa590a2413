"""Runs one job, wherever that happens: on a worker, in the server or in a command."""

import logging
import time
from contextlib import suppress

from django.db import InterfaceError, OperationalError

from core.errors import InputError, Problem
from core.jobs import leases
from core.jobs.context import JobContext, ProgressListener, heartbeat
from core.jobs.models import Job
from core.jobs.registry import HANDLERS
from core.logs import correlated
from core.messages import msg
from core.shortages import shortage_behind

logger = logging.getLogger(__name__)


def execute(job_id: int, on_progress: ProgressListener | None = None) -> bool:
    """Run the job if it is still queued, and say whether it was.

    If the database goes away the error is raised and the lease lapses, so the sweep tries again.
    """
    job = leases.claim(job_id)
    if job is None:
        return False
    started = time.monotonic()
    with correlated(f"job-{job.parent_id or job.pk}"), heartbeat(job):
        try:
            outcome = _attempt(job, JobContext(job, on_progress))
        except leases.LeaseLostError:
            outcome = "lost its lease and stored nothing"
        logger.info("Job %s (%s) %s, %.2f s", job, job.stage, outcome, time.monotonic() - started)
    return True


def _attempt(job: Job, context: JobContext) -> str:
    try:
        result = getattr(HANDLERS[job.name], job.stage)(context)
        if not context.settled:
            context.commit(lambda: result)
    except leases.LeaseLostError:
        raise
    except KeyboardInterrupt:
        # Otherwise the server would later finish what the operator chose to stop.
        with suppress(leases.LeaseLostError):
            leases.fail(job, [Problem(msg("The job was stopped by hand."), code="job_stopped")])
        raise
    except InputError as error:
        leases.fail(job, error.problems)
        return "was refused"
    except Exception as error:
        shortage = shortage_behind(error)
        if isinstance(error, OperationalError | InterfaceError) and not shortage:
            raise
        logger.exception("Job %s met an unexpected error", job)
        if context.settled:
            return "succeeded"
        unexpected = msg(
            "The job stopped on an unexpected error. The details are in the log under job-{id}.",
            id=str(context.id),
        )
        if shortage:
            unexpected = msg("{cause}, so the job stopped.", cause=shortage.value)
        leases.fail(job, [Problem(unexpected, code="job_error")])
        return "failed"
    return "succeeded"
