import secrets
from typing import Any

from django.core.management import CommandParser
from django.db import transaction

from core import commands
from core.accounts import services
from core.accounts.models import User
from core.accounts.roles import ROLE_FIELDS
from core.messages import msg


class Command(commands.Command):
    help = "Make a user and print a first password, which is not shown again and must be changed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--institution", metavar="NAME", help="Needed to save cases. Made if it is new.")
        parser.add_argument(
            "--role", action="append", required=True, choices=ROLE_FIELDS, help="May be repeated."
        )
        parser.add_argument("--email", default="", help="Where a link to reset the password goes.")
        parser.add_argument(
            "--keep-password",
            action="store_true",
            help="For a script's user: the password need not be changed.",
        )

    @transaction.atomic
    def handle(self, *args: Any, username: str, email: str, role: list[str], **options: Any) -> str:
        user = User(username=username, email=email, **{ROLE_FIELDS[name]: True for name in role})
        is_new = False
        if options["institution"] is not None:
            user.institution, is_new = services.institution_named(options["institution"], actor=None)
        password = secrets.token_urlsafe(15)
        user.set_password(password)
        user.must_change_password = not options["keep_password"]
        services.save_user(user, actor=None)
        if is_new:
            self.notice(msg("Made the institution “{name}”.", name=user.institution))
        self.notice(msg("Made the user “{name}”, with this password:", name=user.username))
        return password
