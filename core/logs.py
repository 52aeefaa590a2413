"""Logging that can be followed by request or job, and that holds nothing a user typed."""

import logging
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from core.shortages import causes, error_name

correlation_id: ContextVar[str] = ContextVar("correlation_id", default="-")

_RESET_LINK = re.compile(r"/password/reset/[^/\s]+/[^/\s]+")


@contextmanager
def correlated(value: str) -> Iterator[None]:
    """Mark every line logged inside the block with a request's or a job's id."""
    token = correlation_id.set(value)
    try:
        yield
    finally:
        correlation_id.reset(token)


def route_of(request: Any) -> str:
    """Return the request's URL pattern. The address itself may hold a search or a password-reset token."""
    match = getattr(request, "resolver_match", None)
    return f"/{match.route}" if match else "(no route)"


class Formatter(logging.Formatter):
    """Adds the id, and writes tracebacks without the exceptions' texts.

    Those texts quote their input: a number that would not parse, the row that broke a constraint.
    The type, the place and the system's name for the error are enough to find the fault.
    """

    def __init__(self) -> None:
        line = "{asctime} {levelname} [{correlation_id}] {name}: {message}"
        super().__init__(line, "%Y-%m-%dT%H:%M:%S%z", style="{")

    def format(self, record: logging.LogRecord) -> str:
        record.correlation_id = correlation_id.get()
        record.exc_text = None  # Another handler may have cached the full text.
        # Django gives the request's address as an argument of its own, escaped in this way.
        request: Any = getattr(record, "request", None)
        if hasattr(request, "path") and isinstance(record.args, tuple):
            address = request.path.encode("unicode_escape").decode()
            record.args = tuple(route_of(request) if one == address else one for one in record.args)
        # The web server quotes addresses in several forms, and knows no routes.
        return _RESET_LINK.sub("/password/reset/<uidb64>/<token>", super().format(record))

    def formatException(self, ei: Any) -> str:
        return "\nwhich led to\n".join(_describe(error) for error in reversed(causes(ei[1])))


def _describe(error: BaseException) -> str:
    frames = "".join(traceback.format_tb(error.__traceback__))
    kind = type(error)
    named = f" ({name})" if (name := error_name(error)) else ""
    return f"Traceback (most recent call last):\n{frames}{kind.__module__}.{kind.__qualname__}{named}"
