from typing import Any

from core.jobs.management.celery_command import CeleryCommand


class Command(CeleryCommand):
    help = "Keep the schedules and recover lost jobs. One is needed beside the workers; two do no harm."

    def handle(self, *args: Any, **options: Any) -> None:
        beat = self.celery_app().Beat(quiet=True, socket_timeout=None)
        self.notice("Beat has started.")
        beat.run()
