"""Rate limits, counted in the key's own row so that they hold across server processes.

A process books a hundredth of the minute's requests at a time. Most requests then write nothing,
which on SQLite would make them queue for its one lock. The limit is never exceeded, but a refusal
can come early by what other processes have booked and not used.
"""

import threading
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from math import ceil

from django.db import connection

from api.models import ApiKey

WINDOW_SECONDS = 60
BOOKINGS_A_WINDOW = 100

# One statement books and reports the count, which the ORM cannot express.
_BOOK = """
    UPDATE api_apikey SET
        last_used_at = %(moment)s,
        window_requests = %(size)s + CASE WHEN window_closes > %(now)s THEN window_requests ELSE 0 END,
        window_closes = CASE WHEN window_closes > %(now)s THEN window_closes ELSE %(closes)s END
    WHERE id = %(id)s
    RETURNING window_requests, window_closes
"""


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
                size = max(1, limit // BOOKINGS_A_WINDOW)
                booking.last, booking.closes = _book(key, size, now)
                booking.used = booking.last - size
            if booking.used >= limit:
                return Allowance(0, min(WINDOW_SECONDS, ceil(booking.closes - seconds)))
            booking.used += 1
            return Allowance(limit - booking.used)


def _book(key: ApiKey, size: int, now: datetime) -> tuple[int, float]:
    values = {"id": key.pk, "size": size, "now": now.timestamp(), "closes": now.timestamp() + WINDOW_SECONDS}
    with connection.cursor() as cursor:
        cursor.execute(_BOOK, values | {"moment": connection.ops.adapt_datetimefield_value(now)})
        [(last, closes)] = cursor.fetchall()
    return last, closes


LIMITER = Limiter()
