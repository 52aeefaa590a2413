from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.messages import msg
from tables import review
from tables.exports.lists import differences_csv
from tables.management.arguments import edition_by_number


class Command(commands.Command):
    help = "List as CSV the cells in which one edition differs from another."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", metavar="NUMBER", type=commands.count)
        parser.add_argument("other", metavar="OTHER", type=commands.count)

    def handle(self, *args: Any, **options: Any) -> None:
        found = review.compare(edition_by_number(options["number"]), edition_by_number(options["other"]))
        self.stdout.write(differences_csv(found).decode(), ending="")
        self.notice(msg("Cells that differ: {count:number}.", count=sum(table.differing for table in found)))
