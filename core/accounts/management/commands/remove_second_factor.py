from typing import Any

from django.core.management import CommandParser

from core import commands
from core.accounts.models import User
from core.accounts.second_factor import services
from core.errors import InputError
from core.messages import msg


class Command(commands.Command):
    help = "Remove the second factor of a user who has lost both the phone and the recovery codes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None or not services.remove(user, actor=None):
            raise InputError(msg("There is no user “{name}” with two-step login.", name=username))
        self.notice(msg("“{name}” can now log in with the password, and set it up again.", name=username))
