"""A second process that does the demo's slow calculations while the first one loads the data."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import django

T = TypeVar("T")

_pool: ProcessPoolExecutor | None = None


@contextmanager
def running() -> Iterator[None]:
    """Keep a helper. Give it its first work before the database is opened, or it inherits the connection."""
    global _pool
    _pool = ProcessPoolExecutor(1, initializer=django.setup)
    try:
        yield
    finally:
        _pool.shutdown(cancel_futures=True)
        _pool = None


def begin(work: Callable[..., T], *arguments: Any) -> Callable[[], T]:
    """Start the work on the helper, and return a function that waits for its result.

    With no helper running, that function does the work itself.
    """
    return _pool.submit(work, *arguments).result if _pool else partial(work, *arguments)
