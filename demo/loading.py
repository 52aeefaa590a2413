"""Fills the demo database. Every part may be run again, and then only adds what is missing."""

import datetime
import importlib

from core.jobs.inline import run_pending

# Modules of this package, each with a `load(today)`, in the order in which they depend on each other.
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
    for part in PARTS:
        importlib.import_module(f"demo.{part}").load(today)
    if run_jobs:
        run_pending()
