from typing import Any

from django.core.management.base import CommandParser

from bonds.figures import history, parameter_sets
from bonds.figures.models import ParameterSet
from bonds.figures.parameter_fields import rows_of
from core import commands
from core.errors import InputError
from core.intake.columns import parse_currency, parse_text
from core.intake.dates import parse_date
from core.jobs.inline import run_now
from core.messages import Message, msg


class Command(commands.Command):
    help = "Estimate a prepayment parameter set from the imported history and debtor distributions."
    job = history.JOB
    date_help = "The day that it is valid from; later terms are left out."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="What to call the new set.")
        parser.add_argument("--date", required=True, help=self.date_help)
        parser.add_argument("--currency", default="DKK")
        parser.add_argument("--use", action="store_true", help="Take the set into use at once.")

    def handle(self, *args: Any, **options: Any) -> None:
        params = {
            "name": parse_text(options["name"], 100),
            "currency": parse_currency(options["currency"]),
            "valid_from": parse_date(str(options["date"])).isoformat(),
        }
        if not params["name"]:
            raise InputError(msg("The set needs a name."))
        found = ParameterSet.objects.get(pk=run_now(self.job, params)["parameter_set"])
        self.stdout.write(str(found.origin))
        for row in rows_of(found):
            self.stdout.write(f"{row.label}: {row.value}" + (f" ± {row.error}" if row.error else ""))
        for finding in found.findings:
            self.stdout.write(str(finding))
        if found.estimate and found.estimate["left_out"]:
            self.notice(msg("Observations left out: {count:number}.", count=found.estimate["left_out"]))
            for reason in found.estimate["reasons"]:
                self.notice(Message.from_json(reason))
        if options["use"]:
            parameter_sets.set_in_use(found, True, None)
        else:
            self.notice(msg("The set is stored, and counts once it is taken into use on its page."))
