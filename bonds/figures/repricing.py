"""Asking for the market to be repriced."""

from datetime import date
from typing import Any

from django.db.models import Max

from bonds.models import Curve, Quote
from core.jobs.models import Job, Stage, State
from core.jobs.services import enqueue

JOB = "figures.reprice"


def request_repricing(day: date, user: Any = None) -> Job:
    """Queue a repricing of the day, unless one is already waiting, as that will see the new data."""
    waiting = Job.objects.filter(
        name=JOB, state=State.QUEUED, stage=Stage.START, params__date=day.isoformat()
    )
    return waiting.first() or enqueue(JOB, {"date": day.isoformat()}, user=user)


def newest_quoted_day() -> date | None:
    day: date | None = Quote.objects.aggregate(day=Max("date"))["day"]
    return day


def reprice_newest_day(since: date, **_signal: Any) -> None:
    """Reprice the newest quoted day, if a change to the inputs that counts from `since` affects it."""
    if (day := newest_quoted_day()) and day >= since:
        _reprice_if_there_is_a_curve(day)


def after_quotes(dates: list[date], **_signal: Any) -> None:
    """Reprice the last of the days whose quotes were imported.

    The others are priced when they are asked for.
    """
    _reprice_if_there_is_a_curve(max(dates))


def _reprice_if_there_is_a_curve(day: date) -> None:
    if Curve.objects.filter(date__lte=day).exists():
        request_repricing(day)
