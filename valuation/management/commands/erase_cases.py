import datetime
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction
from django.utils import timezone

from core import commands
from core.accounts.models import Institution
from core.errors import InputError
from core.intake.dates import parse_date
from core.messages import msg
from valuation.cases import policies
from valuation.cases.erasure import services
from valuation.cases.erasure.compacting import compact
from valuation.cases.models import Case


class Command(commands.Command):
    help = "Erase all that identifies a property or a person from cases and their copies. The figures stay."

    def add_arguments(self, parser: CommandParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument(
            "--finalised-before",
            metavar="DATE",
            help="Cases last finalised, and files of sheets uploaded, before this day.",
        )
        which.add_argument("--case", metavar="NUMBER", type=commands.count, help="One case, on request.")
        which.add_argument(
            "--due", action="store_true", help="What is past each institution's retention period."
        )
        parser.add_argument("--institution", metavar="NAME", help="Default: all of them.")
        parser.add_argument(
            "--drafts", action="store_true", help="Also delete drafts that were last saved before DATE."
        )
        parser.add_argument("--dry-run", action="store_true", help="Count, and change nothing.")

    def handle(self, *args: Any, **options: Any) -> None:
        institutions, dry_run = _institutions(options["institution"]), options["dry_run"]
        erased = _one_case(institutions, options) if options["case"] else self._by_age(institutions, options)
        labels = services.labels()
        for institution, counts in erased:
            said = [
                msg("{label}: {value}", label=label, value=counts[name])
                for name, label in labels.items()
                if counts[name] or name == services.CASES
            ]
            self.stdout.write(f"{institution} · " + " · ".join(map(str, said)))
        if dry_run:
            self.notice(msg("This was a dry run. Nothing was erased."))
        else:
            # Compact even if nothing was found, as a run that was stopped may not have come this far.
            transaction.on_commit(compact)
            self.notice(msg("The erasure is done. Backups from before it still hold the erased text."))

    def _by_age(
        self, institutions: list[Institution], options: dict[str, Any]
    ) -> Iterator[tuple[Institution, Counter[str]]]:
        given = None if options["due"] else parse_date(options["finalised_before"])
        if given and given > timezone.localdate() + datetime.timedelta(days=1):
            self._doubt_future(given, dry_run=options["dry_run"])
        drafts = options["drafts"] or options["due"]
        for institution in institutions:
            if (day := given or policies.first_day_kept(policies.policy_of(institution))) is None:
                self.notice(msg("{name} has no retention period.", name=institution.name))
                continue
            self._tell_what_stays(institution, day, drafts=drafts)
            yield (
                institution,
                services.erase_before(
                    institution, day, actor=None, drafts=drafts, dry_run=options["dry_run"]
                ),
            )

    def _doubt_future(self, day: datetime.date, *, dry_run: bool) -> None:
        """Warn of a year that may be mistyped. A person at a terminal must confirm it."""
        self.notice(msg("{day:date} is in the future, so the erasure covers all finalised cases.", day=day))
        if not dry_run and sys.stdin and sys.stdin.isatty():
            self.notice(msg("Type the year again to go on."))
            if sys.stdin.readline().strip() != str(day.year):
                raise InputError(msg("Nothing was erased."))

    def _tell_what_stays(self, institution: Institution, day: datetime.date, *, drafts: bool) -> None:
        old = services.finalised_before(institution, day)
        for case in old.filter(is_draft=True, updated_at__gte=services.start_of(day)):
            self.notice(msg("Case {number} is kept, as a new revision is being typed.", number=case.pk))
        if not drafts and (count := services.due(institution, day, drafts=True).filter(latest=None).count()):
            kept = msg(
                "{name} has old drafts that were never finalised: {count:number}. Give --drafts to "
                "delete them.",
                name=institution.name,
                count=count,
            )
            self.notice(kept)


def _institutions(name: str | None) -> list[Institution]:
    known = list(Institution.objects.all())
    if name is None:
        return known
    exact = [one for one in known if one.name == name]
    if not (found := exact or [one for one in known if one.name.casefold() == name.strip().casefold()]):
        raise InputError(msg("There is no institution called “{name}”.", name=name))
    return found[:1]


def _one_case(
    institutions: list[Institution], options: dict[str, Any]
) -> Iterator[tuple[Institution, Counter[str]]]:
    case = Case.objects.filter(pk=options["case"], institution__in=institutions).first()
    if case is None:
        raise InputError(msg("There is no case with the number {number}.", number=options["case"]))
    yield case.institution, services.erase_case(case, actor=None, dry_run=options["dry_run"], compact=False)
