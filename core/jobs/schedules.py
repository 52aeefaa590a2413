"""Queues the scheduled runs that have fallen due."""

from datetime import date, datetime

from django.db import InterfaceError, OperationalError
from django.utils import timezone

from core.jobs.context import JobContext
from core.jobs.models import ScheduleMark
from core.jobs.registry import COPENHAGEN, SCHEDULES, handler
from core.jobs.services import enqueue
from core.messages import msg


def enqueue_due(now: datetime | None = None) -> None:
    """Queue each run due since the schedule was last read; a new schedule starts today."""
    now = now or timezone.now()
    for name in SCHEDULES:
        try:
            _enqueue_due(name, now)
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            # One broken schedule must neither stop the others nor go unseen. Reading it again
            # as a job puts the error before the administrator, once a day.
            key = f"{name} {_day(now)}"
            enqueue("jobs.read_schedule", {"name": name}, key=key, scheduled_for=now)


@handler("jobs.read_schedule", title=lambda p: msg("Read the schedule {name}", name=p["name"]))
def _read_schedule(job: JobContext) -> None:
    _enqueue_due(job.params["name"], timezone.now())


def _enqueue_due(name: str, now: datetime) -> None:
    today = _day(now)
    mark, _ = ScheduleMark.objects.get_or_create(name=name, defaults={"day": today})
    if mark.day > today:
        return
    runs = [run for run in SCHEDULES[name](mark.day, today) if run.day >= mark.day]
    for run in sorted(runs, key=lambda run: run.due_at):
        if run.due_at <= now:
            enqueue(name, run.params, key=run.key, scheduled_for=run.due_at)
    if mark.day < today:
        ScheduleMark.objects.filter(name=name, day__lt=today).update(day=today)


def _day(moment: datetime) -> date:
    return moment.astimezone(COPENHAGEN).date()
