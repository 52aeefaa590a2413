"""Rate limits, counted in the key's own row so that they hold across server processes.

A process books a hundredth of the minute's requests at a time. Most requests then write nothing,
which on SQLite would make them queue for its one lock. The limit is never exceeded, but a refusal
can come early by what other processes have booked and not used.

Valuing must not wait for an import. While SQLite's lock is held that long, a process counts by itself, and
books those requests afterwards. In that time each process may serve what it knows to be left of the limit.
"""

import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from math import ceil

from django.db import OperationalError, connection, transaction

from api.models import ApiKey

WINDOW_SECONDS = 60
BOOKINGS_A_WINDOW = 100
LOCK_WAIT_MILLISECONDS = 250
SECONDS_BETWEEN_TRIES = 5

# RETURNING would spare the second statement, but SQLite has it from 3.35 only.
_BOOK = """
    UPDATE api_apikey SET
        last_used_at = %(moment)s,
        window_requests = %(size)s + CASE WHEN window_closes > %(now)s THEN window_requests ELSE 0 END,
        window_closes = CASE WHEN window_closes > %(now)s THEN window_closes ELSE %(closes)s END
    WHERE id = %(id)s
"""
_BOOKED = "SELECT window_requests, window_closes FROM api_apikey WHERE id = %(id)s"


@dataclass(frozen=True, slots=True)
class Allowance:
    remaining: int
    retry_after_seconds: int | None = None


@dataclass(slots=True)
class _Booking:
    """This process may serve the window's requests after number `used`, up to number `last`."""

    used: int = 0
    last: int = 0
    closes: float = 0
    unbooked: int = 0  # requests of this window that were served while the database was locked
    next_try: float = 0
    lock: threading.Lock = field(default_factory=threading.Lock)


class Limiter:
    def __init__(self) -> None:
        self._bookings: dict[str, _Booking] = defaultdict(_Booking)

    def count(self, key: ApiKey, now: datetime) -> Allowance:
        """Count a request. A window opens with the first request after the last one closed."""
        limit, seconds = key.requests_per_minute, now.timestamp()
        booking = self._bookings[key.prefix]
        with booking.lock:
            if seconds >= booking.closes or booking.last <= booking.used < limit:
                _renew(booking, key, now)
            if booking.used >= limit:
                return Allowance(0, min(WINDOW_SECONDS, ceil(booking.closes - seconds)))
            booking.used += 1
            return Allowance(limit - booking.used)


def _renew(booking: _Booking, key: ApiKey, now: datetime) -> None:
    size, seconds = max(1, key.requests_per_minute // BOOKINGS_A_WINDOW), now.timestamp()
    if seconds >= booking.closes:
        booking.used = booking.last = booking.unbooked = 0
    if seconds >= booking.next_try:
        with _unless_locked():
            booking.last, booking.closes = _book(key, size + booking.unbooked, now)
            booking.used, booking.unbooked = booking.last - size, 0
            return
        booking.next_try = seconds + SECONDS_BETWEEN_TRIES
    if seconds >= booking.closes:
        booking.closes = seconds + WINDOW_SECONDS
    booking.last, booking.unbooked = booking.used + 1, booking.unbooked + 1


@contextmanager
def _unless_locked() -> Iterator[None]:
    """Leave the block if SQLite's write lock is not free within a moment."""
    if connection.vendor != "sqlite":
        yield
        return
    connection.ensure_connection()
    sqlite = connection.connection
    [usual] = sqlite.execute("PRAGMA busy_timeout").fetchone()
    sqlite.execute(f"PRAGMA busy_timeout = {LOCK_WAIT_MILLISECONDS}")
    try:
        yield
    except OperationalError as error:
        if not getattr(error.__cause__, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            raise
    finally:
        sqlite.execute(f"PRAGMA busy_timeout = {usual}")


def _book(key: ApiKey, size: int, now: datetime) -> tuple[int, float]:
    values = {"id": key.pk, "size": size, "now": now.timestamp(), "closes": now.timestamp() + WINDOW_SECONDS}
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        cursor.execute(_BOOK, values | {"moment": connection.ops.adapt_datetimefield_value(now)})
        cursor.execute(_BOOKED, values)
        [(last, closes)] = cursor.fetchall()
    return last, closes


LIMITER = Limiter()
