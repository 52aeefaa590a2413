"""Fills the demo database. Every part may be run again, and then only adds what is missing."""

import datetime
import importlib

# Modules of this package, each with a `load(today)`, in the order in which they depend on each other.
PARTS: list[str] = [
    "bonds",
    "floaters",
    "figures",
    "holdings",
    "tables",
    "cases",
    "cover",
]


def load(today: datetime.date) -> None:
    for part in PARTS:
        importlib.import_module(f"demo.{part}").load(today)
