"""Rate limits, counted in the key's own row so that every server process sees the same count."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from math import ceil

from django.db import connection

from api.models import ApiKey

WINDOW = timedelta(minutes=1)

# One statement counts the request and reports the count, which the ORM cannot express.
_COUNT = """
    UPDATE api_apikey SET
        last_used_at = %(now)s,
        window_requests = CASE WHEN window_opened_at > %(stale)s
                               THEN window_requests + 1 ELSE 1 END,
        window_opened_at = CASE WHEN window_opened_at > %(stale)s
                                THEN window_opened_at ELSE %(now)s END
    WHERE id = %(id)s
    RETURNING window_requests
"""


@dataclass(frozen=True, slots=True)
class Allowance:
    remaining: int
    retry_after_seconds: int | None = None


def count_request(key: ApiKey, now: datetime) -> Allowance:
    """Count a request. A window opens with the first request after the last one closed."""
    adapt = connection.ops.adapt_datetimefield_value
    with connection.cursor() as cursor:
        cursor.execute(_COUNT, {"id": key.pk, "now": adapt(now), "stale": adapt(now - WINDOW)})
        [(used,)] = cursor.fetchall()
    if used <= key.requests_per_minute:
        return Allowance(key.requests_per_minute - used)
    key.refresh_from_db(fields=("window_opened_at",))
    closes = (key.window_opened_at or now) + WINDOW
    return Allowance(0, max(1, ceil(min(closes - now, WINDOW).total_seconds())))
