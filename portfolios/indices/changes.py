"""Noting what has changed, and asking for the job that brings the indices up to date."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import Min

from bonds.models import Quote
from core.jobs.models import Job, Stage, State
from core.jobs.services import enqueue
from portfolios.indices.models import Change
from portfolios.returns.models import DRAWN_AHEAD

JOB = "indices.update"


def request_update(user: Any = None) -> Job:
    """Return the update job that is waiting to start, or queue one. A waiting job will see every change."""
    waiting = Job.objects.filter(name=JOB, state=State.QUEUED, stage=Stage.START)
    return waiting.first() or enqueue(JOB, user=user)


def running_update() -> Job | None:
    return (
        Job.objects.filter(name=JOB, parent=None).exclude(state__in=[State.SUCCEEDED, State.FAILED]).first()
    )


def behind_since() -> date | None:
    """Return the first day that may be out of date, or None. Queue an update if a change has no job."""
    since: date | None = Change.objects.aggregate(since=Min("since"))["since"]
    if since and not running_update():
        request_update()
    return since


def note_change(since: date, **_signal: Any) -> None:
    if Quote.objects.filter(date__gte=since).exists():
        Change.objects.create(since=since)
        request_update()


def after_quotes(dates: list[date], **_signal: Any) -> None:
    note_change(min(dates))


def after_history(since: date, isins: Collection[str] | None, **_signal: Any) -> None:
    """Note a change in the series' history, from the first day that it can affect.

    A term date affects the indices from the day of its drawing, and a series from its first price.
    """
    quotes = Quote.objects.all() if isins is None else Quote.objects.filter(isin__in=list(isins))
    if first := quotes.aggregate(first=Min("date"))["first"]:
        note_change(max(since, first + DRAWN_AHEAD) - DRAWN_AHEAD)
