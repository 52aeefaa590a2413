"""Easing the garbage collector during work that makes millions of objects and hardly a cycle."""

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
