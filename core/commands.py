"""What the management commands share."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from core.errors import InputError
from core.jobs.inline import finish_queued_here


def count(text: str) -> int:
    """Parse a command-line argument that must be a whole number from 1 up."""
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


class Command(BaseCommand):
    """The base of our commands.

    It writes English unless asked for Danish, and answers bad input with a message, not a traceback.
    """

    # The system checks import every page, which would add a second to each run.
    requires_system_checks: list[str] = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument("--language", choices=["en", "da"], default="en", help="Language of messages.")
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        with translation.override(options.get("language", "en")):
            try:
                output = super().execute(*args, **options)
            except InputError as error:
                raise CommandError(str(error)) from error
            for job in finish_queued_here():
                if job.failed:
                    self.notice(f"{job.title}: {job.error}")
            return output

    def notice(self, message: object) -> None:
        """Write to standard error, so that standard output holds the result alone."""
        self.stderr.write(str(message), style_func=str)
