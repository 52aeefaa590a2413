"""The web server: gunicorn, set up in code so that an installation needs no file for it."""

import socket
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import get_resolver
from django.utils.module_loading import autodiscover_modules
from gunicorn import glogging
from gunicorn.app.base import BaseApplication

from core.jobs.runner import Runner
from core.logs import Formatter
from core.serving.connections import announcing_close, let_the_sender_finish

STOP_SECONDS = 20


class Logger(glogging.Logger):
    """Writes gunicorn's own lines like ours, with no secret and no input."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(Formatter())


class Server(BaseApplication):
    def __init__(self, listener: socket.socket, processes: int, threads: int) -> None:
        self._options: dict[str, Any] = {
            "bind": f"fd://{listener.detach()}",
            "workers": processes,
            "worker_class": "gthread",
            "threads": threads,
            # Imported once and then forked: a quicker start, and memory shared between processes.
            "preload_app": True,
            "timeout": 120,
            "graceful_timeout": STOP_SECONDS,
            "keepalive": 75,
            "forwarded_allow_ips": ",".join(map(str, settings.TRUSTED_PROXIES)),
            "post_request": let_the_sender_finish,
            "logger_class": Logger,
            "loglevel": "warning",
            "proc_name": "kontantvurdering",
            "control_socket_disable": True,
        }
        if not settings.REDIS_URL:
            self._options |= {"post_worker_init": _start_runner, "worker_exit": _stop_runner}
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        application = get_wsgi_application()
        get_resolver().check()  # Imports every view, so that the first request need not.
        autodiscover_modules("jobs")
        connections.close_all()
        return announcing_close(application)


def _start_runner(worker: Any) -> None:
    # No one feeds the demo new quotes, so its scheduled runs could only fail.
    worker.job_runner = Runner(schedules=not settings.DEMO)
    worker.job_runner.start()


def _stop_runner(arbiter: Any, worker: Any) -> None:
    if runner := getattr(worker, "job_runner", None):
        runner.stop(wait_seconds=2)
