from typing import Any

from django.core.management.base import CommandParser

from bonds.figures.repricing import request_repricing
from core import commands
from core.errors import InputError
from core.intake.dates import parse_date
from core.jobs.inline import follow


class Command(commands.Command):
    help = "Work out and store the model figures of every series whose inputs have changed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--date", required=True, help="The trade date.")

    def handle(self, *args: Any, **options: Any) -> None:
        job = follow(request_repricing(parse_date(str(options["date"]))))
        if job.failed:
            raise InputError(*job.problems)
        self.stdout.write(str(job.summary))
