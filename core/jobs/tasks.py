"""Celery's doors to the jobs."""

from celery import shared_task

from core.jobs import upkeep
from core.jobs.execution import execute

shared_task(name="jobs.run")(execute)
shared_task(name="jobs.sweep")(upkeep.sweep)
shared_task(name="jobs.keep_schedules")(upkeep.keep_schedules)
