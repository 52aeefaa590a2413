"""Runs the garbage collector less often during work that makes millions of objects but few cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Read once, as the setting is the whole process's and two threads may be inside at a time.
_USUAL = gc.get_threshold()


@contextmanager
def collecting_seldom() -> Iterator[None]:
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*_USUAL)
