"""The Celery application. It carries job ids; the jobs themselves are rows (see core.jobs)."""

import os

from celery import Celery
from celery.signals import setup_logging
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
# As for our commands. Django's checks would load every page into each worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")


def _every(seconds: float, task: str) -> dict[str, object]:
    # Ahead of all jobs; and they expire, so that a night without workers leaves no pile to run.
    options = {"priority": 0, "expires": max(10 * seconds, 60)}
    return {"task": task, "schedule": seconds, "options": options}


app = Celery("kontantvurdering", include=["core.jobs.tasks"])
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_transport="core.jobs.broker:Transport",
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={
        "visibility_timeout": 2 * settings.JOB_TIME_LIMIT_SECONDS,
        "socket_timeout": 30,
        "socket_connect_timeout": 5,
        **settings.REDIS_OPTIONS,
    },
    task_default_queue="kontantvurdering",
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    task_ignore_result=True,
    result_expires=None,
    task_time_limit=settings.JOB_TIME_LIMIT_SECONDS,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    # The lease is in the database, so a job is none the worse for Redis going away.
    worker_cancel_long_running_tasks_on_connection_loss=False,
    timezone="Europe/Copenhagen",
    beat_scheduler="core.jobs.broker:Scheduler",
    beat_schedule={
        "sweep": _every(settings.JOB_SWEEP_SECONDS, "jobs.sweep"),
        "schedules": _every(settings.JOB_SCHEDULE_SECONDS, "jobs.keep_schedules"),
    },
)


@setup_logging.connect
def _keep_djangos_logging(**_: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""
