"""Jobs for the tests. Their work is a row with nothing unique about it, so doing it twice shows."""

import os
import signal
from pathlib import Path

from core.audit.log import record
from core.audit.models import Entry
from core.errors import InputError, Problem
from core.jobs.registry import handler
from core.messages import msg
from tests.processes import wait_until

MODULE = __name__


def stored():
    """The labels of the work that has been committed, sorted."""
    return sorted(entry.details["label"] for entry in Entry.objects.filter(action="test.stored"))


def store(label):
    record("test.stored", actor=None, subject="test", label=label)
    return label


class Gate:
    """Holds a job, in whichever process, until the test lets it through."""

    def __init__(self, folder):
        self.folder = Path(folder)

    def arrivals(self):
        """The process groups of the workers that have reached the gate."""
        return [int(path.suffix[1:]) for path in self.folder.glob("arrived.*")]

    def hold(self):
        (self.folder / f"arrived.{os.getpgrp()}").touch()
        wait_until((self.folder / "open").exists, what="the gate to open")

    def open(self):
        (self.folder / "open").touch()


@handler("test.store", title=msg("Jobs"), link=lambda job: "/jobs/", summary=lambda result: msg("Job"))
def store_one(job):
    job.progress(1, 4)
    if "before" in job.params:
        Gate(job.params["before"]).hold()

    def commit():
        label = store(job.params.get("label", "whole"))
        if "during" in job.params:
            Gate(job.params["during"]).hold()
        return label

    return job.commit(commit)


@handler("test.needs_file", title=msg("Jobs"))
def needs_file(job):
    if not Path(job.params["path"]).exists():
        raise InputError(Problem(msg("Try again"), code="no_data", row=7))


@handler("test.breaks", title=msg("Jobs"))
def breaks(job):
    job.commit(lambda: int(store(job.params["label"])))


@handler("test.kills_its_process", title=msg("Jobs"))
def kills_its_process(job):
    os.kill(os.getpid(), signal.SIGKILL)


def square(job):
    number = job.params["number"]
    if "gate" in job.params:
        Gate(job.params["gate"]).hold()
    if number == job.params.get("lacks_data"):
        needs_file(job)
    job.commit(lambda: store(f"{job.params['prefix']} {number}") and number**2)


def gather(job):
    squares = list(job.chunk_results())
    job.commit(lambda: store("finish") and squares)


@handler("test.squares", title=msg("Jobs"), chunk=square, finish=gather)
def squares(job):
    job.fan_out(({"number": n} for n in range(job.params["count"])), lambda: {"prefix": store("chunk")})
