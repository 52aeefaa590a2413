from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser, call_command
from django.utils import timezone

from core import commands
from core.collecting import collecting_seldom
from demo import helper, holdings, loading, tables, users


class Command(commands.Command):
    help = "Load made-up data into a database of its own, and serve it on 127.0.0.1."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--load-only", action="store_true", help="Load the data, and do not serve.")

    def handle(self, *args: Any, port: int, load_only: bool, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("The demo only runs in its own database: start it as `kontantvurdering demo`.")
        self.notice(f"Loading made-up data into {settings.DATA_DIR} …")
        today = timezone.localdate()
        with ExitStack() as first_load:
            first_load.enter_context(collecting_seldom())
            if not Path(settings.DATABASES["default"]["NAME"]).exists():
                first_load.enter_context(helper.running())
                tables.build_ahead(today)
            call_command("migrate", verbosity=0)
            new_password = helper.begin(users.new_password)  # Hashing it is slow on purpose.
            loading.load(today, run_jobs=load_only)
            password = users.create_logins(new_password())
        first, *others = users.ROLES
        self.stdout.write(f"Address:  http://127.0.0.1:{port}/")
        self.stdout.write(f"Login:    {first}")
        self.stdout.write(f"Password: {password}")
        self.stdout.write(f"The same password opens: {', '.join(others)}")
        self.stdout.flush()
        if not load_only:
            holdings.queue_figures(today)
            call_command("serve", port=port)
