from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import InputError
from core.messages import msg
from tables import builds
from tables.management.arguments import edition_by_number
from tables.models import Edition


class Command(commands.Command):
    help = "Check editions against their digests, and rebuild them cell for cell from their stored inputs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "numbers", metavar="NUMBER", nargs="*", type=commands.count, help="Default: all published."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        chosen = [*map(edition_by_number, options["numbers"])] or Edition.objects.published().reverse()
        failed = []
        for edition in chosen:
            check = builds.check(edition)
            self.stdout.write(f"{edition.pk} {edition.valid_from}: {check.message}")
            if not check.passed:
                failed.append(edition.pk)
        if failed:
            raise InputError(msg("These editions failed the check: {numbers}.", numbers=failed))
