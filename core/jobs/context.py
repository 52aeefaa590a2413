"""What a handler is given: its parameters, and the means to report and to store."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction

from core.jobs import dispatch, leases
from core.jobs.models import Job, Stage, State
from core.jobs.registry import HANDLERS, Params

if TYPE_CHECKING:
    from core.accounts.models import Institution, User

logger = logging.getLogger(__name__)

PROGRESS_INTERVAL_SECONDS = 0.25

T = TypeVar("T")
ProgressListener = Callable[[int, int], None]


class JobContext:
    """One attempt at one job.

    A handler may run more than once, so it reads and computes freely but writes to the database
    only through `commit` or `fan_out`, of which one call takes effect, once.
    """

    def __init__(self, row: Job, on_progress: ProgressListener | None = None) -> None:
        self._row = row
        self._whole = row.parent or row
        self._on_progress = on_progress
        self._reported_at = float("-inf")
        self._atomic_depth = len(connection.atomic_blocks)
        self.settled = False
        # A chunk has its parent's id, and its parent's parameters beneath its own.
        self.id: int = self._whole.pk
        self.params: Params = {**self._whole.params, **row.params}

    @property
    def user(self) -> "User | None":
        return self._whole.user

    @property
    def institution(self) -> "Institution | None":
        return self._whole.institution

    def progress(self, done: int, total: int) -> None:
        """Say how far the work is. Cheap enough to call in a loop.

        Once a job has fanned out, its progress is the count of finished chunks.
        """
        if self._row.stage != Stage.START or self.settled:
            return
        if self._on_progress:
            self._on_progress(done, total)
        now = time.monotonic()
        # Inside a transaction no one could see the write, and its lock would stop the heartbeat.
        in_transaction = len(connection.atomic_blocks) > self._atomic_depth
        if in_transaction or now - self._reported_at < PROGRESS_INTERVAL_SECONDS:
            return
        self._reported_at = now
        if not leases.renew(self._row, done=done, total=total):
            raise leases.LeaseLostError

    def commit(self, store: Callable[[], T]) -> T:
        """Run `store` in the transaction that marks the job done. What it returns is the result."""
        with self._settling():
            result = store()
            leases.succeed(self._row, result)
        return result

    def fan_out(
        self,
        chunks: Iterable[Params],
        shared: Params | Callable[[], Params] | None = None,
    ) -> None:
        """Queue the handler's `chunk` for each of `chunks`, then its `finish` when all are done.

        `shared` is added to the parameters of every later step. If it is a function, it runs in
        the transaction that queues the chunks, so it may store what they will refer to.
        """
        job, handler = self._row, HANDLERS[self._row.name]
        if job.stage != Stage.START or not (handler.chunk and handler.finish):
            raise TypeError("Only the first step of a handler with chunk and finish can fan out.")
        rows = [Job(name=job.name, parent=job, stage=Stage.CHUNK, params=p) for p in chunks]
        with self._settling():
            params = {**job.params, **((shared() if callable(shared) else shared) or {})}
            Job.objects.bulk_create(rows, batch_size=50)
            leases.release(
                job,
                **{**leases.FRESH, "state": State.WAITING if rows else State.QUEUED},
                stage=Stage.FINISH,
                params=params,
                done=0,
                total=len(rows),
            )
            dispatch.send_on_commit([row.pk for row in rows] or [job.pk], chunks=bool(rows))

    def chunk_results(self) -> Iterator[Any]:
        """Yield each chunk's result for the finishing step, in the order given and one at a time."""
        for pk in self._row.chunks.order_by("pk").values_list("pk", flat=True):
            yield Job.objects.values_list("result", flat=True).get(pk=pk)

    @contextmanager
    def _settling(self) -> Iterator[None]:
        if self.settled:
            raise TypeError("A job commits or fans out once.")
        with transaction.atomic():
            # Saves wasted work. The fence itself is the release that ends the transaction.
            if not leases.held(self._row).exists():
                raise leases.LeaseLostError
            yield
        self.settled = True


@contextmanager
def heartbeat(job: Job) -> Iterator[None]:
    """Keep the lease alive from a thread, up to the time limit of an attempt."""
    if connection.in_atomic_block:
        # The claim is not committed, so no other connection can see it, renew it or take it.
        yield
        return
    stop = threading.Event()
    deadline = time.monotonic() + settings.JOB_TIME_LIMIT_SECONDS

    def beat() -> None:
        while not stop.wait(settings.JOB_LEASE_SECONDS / 5) and time.monotonic() < deadline:
            try:
                if not leases.renew(job):
                    return
            except DatabaseError:
                logger.warning("Job %s could not renew its lease", job)
            finally:
                connection.close()

    thread = threading.Thread(target=beat, name=f"job-{job.pk}-heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
