from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from core import commands
from core.errors import InputError
from core.intake.dates import parse_date
from core.messages import msg
from tables import editions, exports
from tables.management.arguments import edition_by_number
from tables.models import Edition

_BINARY = ("xlsx", "pdf")


class Command(commands.Command):
    help = "Write the edition in force on a day to standard output or a file."

    def add_arguments(self, parser: CommandParser) -> None:
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--date", help="Default: today.")
        which.add_argument("--edition", metavar="NUMBER", type=commands.count, help="Any edition, by number.")
        parser.add_argument("--format", choices=exports.FORMATS, default="csv")
        parser.add_argument("--output", metavar="FILE", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        edition = edition_by_number(options["edition"]) if options["edition"] else self._on(options["date"])
        content = exports.export(edition, options["format"])
        # Bytes where the stream takes them, as the console's code page would garble UTF-8.
        stream = getattr(self.stdout, "buffer", None)
        if path := options["output"]:
            try:
                path.write_bytes(content)
            except OSError as error:
                message = msg("{path} cannot be written: {cause}.", path=path, cause=error.strerror)
                raise InputError(message) from None
        elif options["format"] in _BINARY and (stream is None or self.stdout.isatty()):
            raise InputError(msg("This format is not text. Redirect it to a file, or give --output."))
        elif stream:
            stream.write(content)
        else:
            self.stdout.write(content.decode(), ending="")

    def _on(self, text: str | None) -> Edition:
        try:
            day = timezone.localdate() if text is None else parse_date(text)
        except InputError as error:
            raise error.at(field="--date") from None
        edition = editions.edition_on(day)
        if warning := editions.staleness(edition, day):
            self.notice(warning)
        return edition
