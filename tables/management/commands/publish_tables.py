from typing import Any

from django.core.management.base import CommandParser

from core import commands
from tables import publishing
from tables.management.arguments import edition_by_number, publish


class Command(commands.Command):
    help = "Publish a draft edition without a review. It is recorded as the operator's act."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", metavar="NUMBER", type=commands.count)
        parser.add_argument("--reason", default="", help="Why the day's published edition is corrected.")

    def handle(self, *args: Any, **options: Any) -> None:
        edition = edition_by_number(options["number"])
        publish(edition, options["reason"])
        self.stdout.write(str(publishing.standing(edition)))
