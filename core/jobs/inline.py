"""Runs jobs in the calling process: for commands, the demo and tests."""

import sys
import time
from typing import TYPE_CHECKING, Any, TextIO

from django.db.models import F, Q

from core.errors import InputError
from core.jobs import dispatch, leases
from core.jobs.execution import execute
from core.jobs.models import Job, State
from core.jobs.registry import Params
from core.jobs.services import enqueue

if TYPE_CHECKING:
    from core.accounts.models import Institution, User

POLL_SECONDS = 0.2


def run_now(
    name: str,
    params: Params | None = None,
    *,
    user: "User | None" = None,
    institution: "Institution | None" = None,
    stream: TextIO | None = None,
) -> Any:
    """Run a new job to its end and return its result, or raise its problems as InputError."""
    job = follow(enqueue(name, params, user=user, institution=institution, send=False), stream)
    if job.failed:
        raise InputError(*job.problems)
    return job.result


def follow(job: Job, stream: TextIO | None = None) -> Job:
    """Work on the job until it is over, beside any workers that take some of its chunks.

    A progress bar is drawn on `stream`, by default standard error, if that is a terminal.
    """
    from tqdm import tqdm  # Every command imports this module, and few draw a bar.

    family = Job.objects.filter(Q(pk=job.pk) | Q(parent=job.pk))
    with tqdm(desc=str(job.title), unit="", file=stream or sys.stderr, disable=None) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total or None
            bar.update(done - bar.n)

        while True:
            job.refresh_from_db()
            show(job.done, job.total)
            if job.finished:
                return job
            queued = family.filter(state=State.QUEUED).order_by("pk").values_list("pk", flat=True)
            if job_id := queued.first():
                execute(job_id, show)
            else:
                time.sleep(POLL_SECONDS)
                leases.reclaim_lapsed()


def run_next() -> bool:
    """Run the queued job whose turn it is, whole jobs before chunks. False if there is none."""
    queued = Job.objects.filter(state=State.QUEUED).order_by(F("parent").asc(nulls_first=True), "pk")
    job_id = queued.values_list("pk", flat=True).first()
    if job_id is not None:
        execute(job_id)
    return job_id is not None


def run_pending() -> None:
    """Run every queued job, and all that they queue in turn."""
    while run_next():
        pass


def finish_queued_here() -> list[Job]:
    """Run and return the jobs that this command has queued. It is needed when there is no Redis."""
    finished: dict[int, Job] = {}
    while dispatch.queued_here:
        job = Job.objects.filter(pk=dispatch.queued_here.popleft()).first()
        if job and not job.finished:
            finished[job.pk] = follow(job)
    return list(finished.values())
