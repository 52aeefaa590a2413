"""Without Redis: threads in the server that do what the workers and beat would."""

import logging
import threading
from collections.abc import Callable

from django.conf import settings
from django.db import close_old_connections, connection

from core.jobs import upkeep
from core.jobs.dispatch import wake_runner
from core.jobs.inline import run_next

logger = logging.getLogger(__name__)

# Jobs queued by this process wake the runner at once; those from others are found by looking.
POLL_SECONDS = 1.0


class Runner:
    """The threads that run jobs and schedules in one server process.

    Several runners may work at once, as leases and keys keep them apart.
    """

    def __init__(self, *, schedules: bool = True) -> None:
        self._stopping = threading.Event()
        loops: list[tuple[Callable[[], object], float]] = [
            (self._work, 0),
            (upkeep.sweep, settings.JOB_SWEEP_SECONDS),
        ]
        if schedules:
            loops.append((upkeep.keep_schedules, settings.JOB_SCHEDULE_SECONDS))
        self._threads = [
            threading.Thread(target=self._repeat, args=loop, name="job-runner", daemon=True) for loop in loops
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self, wait_seconds: float | None = None) -> None:
        """Stop after the current job. If it outlasts the wait, it is run again when its lease expires."""
        self._stopping.set()
        wake_runner.set()
        for thread in self._threads:
            thread.join(wait_seconds)

    def _work(self) -> None:
        if not run_next() and not self._stopping.is_set():
            wake_runner.wait(POLL_SECONDS)
            wake_runner.clear()

    def _repeat(self, step: Callable[[], object], pause_seconds: float) -> None:
        while not self._stopping.is_set():
            try:
                close_old_connections()
                step()
            except Exception:
                logger.exception("The job runner met an error and carries on")
                self._stopping.wait(settings.JOB_SWEEP_SECONDS)
            self._stopping.wait(pause_seconds)
        connection.close()
