from typing import Any

from django.core.management import CommandParser
from django.db import transaction
from django.utils import timezone

from api.keys import services
from api.models import DEFAULT_REQUESTS_PER_MINUTE, DEFAULT_SCOPES, ApiKey, Scope
from core import commands
from core.accounts.services import institution_named
from core.errors import InputError
from core.intake.dates import parse_date
from core.messages import msg


class Command(commands.Command):
    help = "Make an API key for an institution and print it. It is not shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--institution", required=True, metavar="NAME", help="Made if it is new.")
        parser.add_argument("--name", default="", help="The system that will use the key.")
        parser.add_argument(
            "--scope",
            action="append",
            choices=Scope.values,
            help="May be repeated. Default: all but imports.",
        )
        parser.add_argument("--last-valid-day", metavar="DATE", help="Default: the key does not expire.")
        parser.add_argument(
            "--requests-per-minute", type=int, default=DEFAULT_REQUESTS_PER_MINUTE, metavar="N"
        )

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> str:
        institution, is_new = institution_named(options["institution"], actor=None)
        key = ApiKey(
            institution=institution,
            name=options["name"],
            scopes=[scope for scope in Scope.values if scope in (options["scope"] or DEFAULT_SCOPES)],
            requests_per_minute=options["requests_per_minute"],
            last_valid_day=parse_date(options["last_valid_day"]) if options["last_valid_day"] else None,
        )
        if key.has_expired:
            raise InputError(
                msg("The last valid day must be {today:date} or later.", today=timezone.localdate())
            )
        secret = services.issue(key, actor=None)
        if is_new:
            self.notice(msg("Made the institution “{name}”.", name=institution.name))
        return secret
