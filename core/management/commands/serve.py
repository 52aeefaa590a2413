from typing import Any

from django.core.management import CommandParser, call_command

from core import commands


class Command(commands.Command):
    help = "Serve the pages and the API."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        call_command("runserver", f"127.0.0.1:{port}", use_reloader=False)
