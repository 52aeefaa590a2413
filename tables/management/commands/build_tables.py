from typing import Any

from django.core.management.base import CommandParser

from core import commands
from core.errors import InputError
from core.intake.dates import parse_month
from core.jobs.inline import run_now
from core.messages import msg
from tables import jobs, publishing
from tables.engine.calendar import Period
from tables.management.arguments import publish
from tables.models import Edition
from tables.review import review


class Command(commands.Command):
    help = "Build a month's edition from the stored quotes, averages and rates, as a draft."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("month", metavar="YYYY-MM", help="The month in which the edition takes force.")
        parser.add_argument(
            "--extraordinary",
            action="store_true",
            help="Build the edition of the 22nd, if the reference average has moved enough.",
        )
        parser.add_argument("--force", action="store_true", help="With --extraordinary: skip that test.")
        parser.add_argument("--publish", action="store_true", help="Publish at once, as the operator's act.")
        parser.add_argument(
            "--reason", default="", help="With --publish: why a published edition is corrected."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        period = Period(parse_month(options["month"]), options["extraordinary"])
        try:
            result = run_now(jobs.BUILD, jobs.build_params(period, force=options["force"]))
        except InputError as error:
            if error.problems[0].code not in ("not_triggered", "untestable"):
                raise
            raise InputError(*error.problems, msg("To build it all the same, add --force.")) from None
        edition = Edition.objects.get(pk=result["edition"])
        for warning in review(edition).warnings:
            self.notice(warning.message)
        # Not part of the job: whoever tried a failed job again would publish without a review.
        if options["publish"]:
            publish(edition, options["reason"])
        self.stdout.write(str(publishing.standing(edition)))
        self.stdout.write(", ".join(f"{name} ({currency})" for name, currency in edition.table_names))
