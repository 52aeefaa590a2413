"""Fills the demo database. Every part may be run again, and then only adds what is missing."""

import datetime
import importlib

from core.jobs.inline import run_pending

# Modules of this package, each with a `load(today)`, in the order in which they depend on each other.
# One that leaves work to the helper also has a `begin(today)`, which returns a function that finishes it.
PARTS: list[str] = [
    "bonds",
    "floaters",
    "figures",
    "holdings",
    "cover",
    "tables",
    "cases",
]


def load(today: datetime.date, *, run_jobs: bool = True) -> None:
    """Without `run_jobs`, the jobs that the parts queue are left for the server."""
    unfinished = []
    for part in (importlib.import_module(f"demo.{name}") for name in PARTS):
        if hasattr(part, "begin"):
            unfinished.append(part.begin(today))
        else:
            part.load(today)
    for finish in unfinished:
        finish()
    if run_jobs:
        run_pending()
