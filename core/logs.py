"""Logging that can be followed by request or job, and that holds nothing a user typed."""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

correlation_id: ContextVar[str] = ContextVar("correlation_id", default="-")


@contextmanager
def correlated(value: str) -> Iterator[None]:
    """Mark every line logged inside the block with a request's or a job's id."""
    token = correlation_id.set(value)
    try:
        yield
    finally:
        correlation_id.reset(token)


class Formatter(logging.Formatter):
    """Adds the id, and writes tracebacks without the exceptions' texts.

    Those texts quote their input: a number that would not parse, the row that broke a constraint.
    The type and the place are enough to find the fault.
    """

    def __init__(self) -> None:
        line = "{asctime} {levelname} [{correlation_id}] {name}: {message}"
        super().__init__(line, "%Y-%m-%dT%H:%M:%S%z", style="{")

    def format(self, record: logging.LogRecord) -> str:
        record.correlation_id = correlation_id.get()
        record.exc_text = None  # Another handler may have cached the full text.
        return super().format(record)

    def formatException(self, ei: Any) -> str:
        chain: list[BaseException] = []
        error = ei[1]
        while error is not None and error not in chain:
            chain.append(error)
            error = error.__cause__ or error.__context__
        return "\nwhich led to\n".join(_describe(error) for error in reversed(chain))


def _describe(error: BaseException) -> str:
    frames = "".join(traceback.format_tb(error.__traceback__))
    kind = type(error)
    return f"Traceback (most recent call last):\n{frames}{kind.__module__}.{kind.__qualname__}"
