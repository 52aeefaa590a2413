"""The Celery tasks, which only call the job functions."""

from celery import shared_task
from django.utils.module_loading import autodiscover_modules

from core.jobs import upkeep
from core.jobs.execution import execute

autodiscover_modules("jobs")  # Before the worker forks, so that its processes share the code.

shared_task(name="jobs.run")(execute)
shared_task(name="jobs.sweep")(upkeep.sweep)
shared_task(name="jobs.keep_schedules")(upkeep.keep_schedules)
