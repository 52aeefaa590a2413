import os
import sys
from typing import Any

from django.core.management import CommandParser

from core import commands
from core.jobs.management.celery_command import CeleryCommand


class Command(CeleryCommand):
    help = "Run jobs from Redis. Start as many as you like, on one machine or several."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--processes", type=commands.count, default=os.cpu_count() or 1)
        parser.add_argument("--include", metavar="MODULE", help="A further module of job handlers.")

    def handle(self, *args: Any, processes: int, include: str | None, **options: Any) -> None:
        worker = self.celery_app().Worker(
            concurrency=processes,
            include=include,
            quiet=True,
            # Workers never talk to one another: all that they share is in the database.
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
        sys.exit(worker.exitcode)
