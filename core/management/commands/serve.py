import ipaddress
import os
import socket
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from core import commands
from core.serving.database import require_usable


class Command(commands.Command):
    help = "Serve the pages and the API. Without REDIS_URL it also runs the jobs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--host",
            type=ipaddress.ip_address,
            default=ipaddress.ip_address("127.0.0.1"),
            metavar="ADDRESS",
            help="The IP address to listen on (default: 127.0.0.1).",
        )
        parser.add_argument("--processes", type=commands.count, default=min(os.cpu_count() or 1, 4))
        parser.add_argument("--threads", type=commands.count, default=4, help="In each process.")

    def handle(self, *args: Any, **options: Any) -> None:
        from core.serving.server import Server

        host, port = options["host"], options["port"]
        if not host.is_loopback and not settings.PUBLIC_HOSTS:
            raise CommandError(
                f"To listen on {host}, set KONTANT_ALLOWED_HOSTS to the name that users will type, "
                "and KONTANT_SECRET_KEY."
            )
        require_usable()
        family, shown = (socket.AF_INET, host) if host.version == 4 else (socket.AF_INET6, f"[{host}]")
        try:
            listener = socket.create_server((str(host), port), family=family, backlog=1024)
        except (OSError, OverflowError) as error:
            number = getattr(error, "errno", None)
            reason = os.strerror(number) if number else "No such port"
            raise CommandError(f"Cannot listen on {shown}:{port}. {reason}. Try another --port.") from None
        jobs = "on Celery workers" if settings.REDIS_URL else "in this server"
        address = f"http://{shown}:{listener.getsockname()[1]}/"
        self.notice(f"Serving on {address} with jobs running {jobs}. Ctrl-C stops it.")
        Server(listener, options["processes"], options["threads"]).run()
