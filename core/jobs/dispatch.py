"""Tells workers that a job is queued.

A message is only a hint: one that is lost is sent again by the sweep, and one that arrives twice
finds the job taken. So nothing here may fail or keep the caller waiting.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.module_loading import import_string

from core.jobs.models import Job, State

logger = logging.getLogger(__name__)

SEND_WAIT_SECONDS = 1.0
RESEND_LIMIT = 200
# On Redis the lowest number goes first: a long batch must not hold up a short job.
JOB_PRIORITY, CHUNK_PRIORITY = 3, 6

# Without Redis: wakes the server's runner, and tells a command what it has left to run.
wake_runner = threading.Event()
queued_here: deque[int] = deque(maxlen=1000)

_redis_rests_until = 0.0


def send_on_commit(job_ids: Sequence[int], *, chunks: bool = False) -> None:
    transaction.on_commit(lambda: send(job_ids, chunks=chunks), robust=True)


def send(job_ids: Sequence[int], *, chunks: bool = False) -> None:
    global _redis_rests_until
    if not settings.REDIS_URL:
        if not chunks:
            queued_here.extend(job_ids)
        wake_runner.set()
        return
    if not job_ids or time.monotonic() < _redis_rests_until:
        return
    app = import_string(settings.JOB_CELERY_APP)
    sent: list[int] = []

    def publish() -> None:
        options = {"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2}
        try:
            with app.connection_for_write(settings.REDIS_URL, transport_options=options) as broker:
                for job_id in job_ids:
                    app.send_task(
                        "jobs.run",
                        args=[job_id],
                        priority=CHUNK_PRIORITY if chunks else JOB_PRIORITY,
                        connection=broker,
                        retry=False,
                    )
                    sent.append(job_id)
        except Exception as error:
            logger.warning("Redis did not take a job (%s); the sweep will", type(error).__name__)

    # Socket timeouts do not cover looking up the host's name; a thread bounds that too.
    thread = threading.Thread(target=publish, name="job-dispatch", daemon=True)
    thread.start()
    thread.join(SEND_WAIT_SECONDS)
    if sent:
        Job.objects.filter(pk__in=list(sent), state=State.QUEUED).update(sent_at=Now())
    else:
        _redis_rests_until = time.monotonic() + 2 * SEND_WAIT_SECONDS


def resend_waiting() -> None:
    """Send again the jobs that never reached Redis, or that it may have forgotten."""
    if not settings.REDIS_URL:
        return
    long_ago = Now() - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    waiting = Job.objects.filter(Q(sent_at=None) | Q(sent_at__lt=long_ago), state=State.QUEUED)
    for chunks in (False, True):
        ids = waiting.filter(parent__isnull=not chunks).order_by("pk").values_list("pk", flat=True)
        send(list(ids[:RESEND_LIMIT]), chunks=chunks)


def forget_outage() -> None:
    """Try Redis at the next send, even if it has only just failed."""
    global _redis_rests_until
    _redis_rests_until = 0.0
