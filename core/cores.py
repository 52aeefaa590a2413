"""Sharing a command's work among the machine's cores."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any, TypeVar

from django.db import connection, connections

T = TypeVar("T")
R = TypeVar("R")

_work: Callable[[Any], Any]


def usable_cores() -> int:
    """Return the number of cores, or 1 where forking is unsafe: off Linux, in threads or a transaction."""
    if sys.platform != "linux" or threading.active_count() > 1 or connection.in_atomic_block:
        return 1
    return len(os.sched_getaffinity(0))


def in_order(work: Callable[[T], R], tasks: Iterable[T], processes: int) -> Iterator[R]:
    """Yield the results in order, as `map` does, from forked processes that share what this one has loaded.

    Only a few results are made ahead, so a slow reader does not fill the memory.
    """
    if processes < 2:
        yield from map(work, tasks)
        return
    connections.close_all()  # each process opens its own
    gc.freeze()  # or a collection in a worker would copy every page
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _begin, (work,))
    try:
        ahead: deque[Future[R]] = deque()
        for task in tasks:
            ahead.append(pool.submit(_do, task))
            if len(ahead) > 2 * processes:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
        gc.unfreeze()


def _begin(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do(task: Any) -> Any:
    return _work(task)
