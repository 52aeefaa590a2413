"""Imported by the workers of the fault tests: holds each build with its draft written but not committed."""

import os

from tables import drafts
from tests.core.jobs.handlers import Gate

_store = drafts.store


def _store_and_hold(draft, *, actor):
    edition = _store(draft, actor=actor)
    Gate(os.environ["GATE"]).hold()
    return edition


drafts.store = _store_and_hold
