from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.utils.module_loading import import_string

from core import commands
from core.jobs import redis_check
from core.serving.database import require_usable


class CeleryCommand(commands.Command):
    def celery_app(self) -> Any:
        if not settings.REDIS_URL:
            raise CommandError("REDIS_URL is not set. Without it `serve` runs the jobs and the schedules.")
        require_usable()
        # A Redis that is away is waited for.
        if (fault := redis_check.find_fault()) and fault.code == "unsupported":
            raise CommandError(fault.advice)
        return import_string(settings.JOB_CELERY_APP)
