"""An installation as an operator runs it: the real commands, each in a process of its own."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
from django.apps import apps
from django.db import connections

from config.environment import database_settings
from tests.processes import Process, free_port
from tests.support import ROOT

# Short, so that a test need not wait half a minute for a dead worker to be noticed.
QUICK_RECOVERY = {"KONTANT_JOB_LEASE_SECONDS": "4"}
# The servers on loopback have no TLS, and a client spends most of its start on loading certificates.
PLAIN_HTTP = {"trust_env": False, "verify": False}


def clean_environment():
    """This process's environment without any setting that would reach a real installation."""
    ours = ("KONTANT_", "DJANGO_", "CELERY_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}


class Web(Process):
    def __init__(self, command, log_path, **options):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        super().__init__([*command, "--port", port], log_path, **options)

    def ready(self):
        try:
            return httpx.get(f"{self.url}/healthz", **PLAIN_HTTP).is_success
        except httpx.TransportError:
            return False

    def client(self, **options):
        return httpx.Client(base_url=self.url, timeout=60, **PLAIN_HTTP, **options)


def log_in(client, username, password):
    """Send the login form, and give the client's later requests their CSRF token."""
    client.get("/accounts/login/")
    form = {"username": username, "password": password, "csrfmiddlewaretoken": client.cookies["csrftoken"]}
    response = client.post("/accounts/login/", data=form)
    client.headers["X-CSRFToken"] = client.cookies["csrftoken"]
    return response


class Deployment:
    """Without `database_url` it is on SQLite, and without `redis` the server runs the jobs."""

    def __init__(self, folder, database_url=None, postgres=None, redis=None):
        self.folder = Path(folder)
        self.data_dir = self.folder / "data"
        self.data_dir.mkdir(parents=True, exist_ok=True)
        self.postgres, self.redis = postgres, redis
        self.processes = []
        self.env = clean_environment() | QUICK_RECOVERY | {"KONTANT_DATA_DIR": str(self.data_dir)}
        if database_url:
            self.env["DATABASE_URL"] = database_url
        if redis:
            self.env["REDIS_URL"] = redis.url

    def command(self, *arguments):
        return [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]

    def run(self, *arguments, check=True, **env):
        """Run a command to its end; keyword arguments are further environment variables."""
        done = subprocess.run(
            self.command(*arguments),
            env=self.env | env,
            cwd=ROOT,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        if check and done.returncode:
            raise RuntimeError(f"{arguments} failed:\n{done.stderr}")
        return done

    def spawn(self, *arguments, ready=None, kind=Process, **env):
        """Start a command, and wait until it has logged `ready` if that is given."""
        log_path = self.folder / f"{arguments[0]}-{len(self.processes)}.log"
        process = kind(self.command(*arguments), log_path, ready=ready, env=self.env | env, cwd=ROOT)
        self.processes.append(process)
        return process.start(wait=ready is not None)

    def web(self, *arguments, **env):
        return self.spawn("serve", *arguments, kind=Web, **env).wait_ready()

    def workers(self, count=1, include=None, **env):
        """Start workers of one process each. They import the module `include` first."""
        arguments = ["worker", "--processes", 1, *(["--include", include] if include else [])]
        started = [self.spawn(*arguments, **env) for _ in range(count)]
        return [worker.wait_for(" ready.") for worker in started]

    def beat(self, **env):
        return self.spawn("beat", ready="Beat has started", **env)

    def restart_postgres(self):
        """Crash the database and let it recover. The test's own connection goes with it."""
        self.postgres.restart()
        connections["default"].close()

    @contextmanager
    def connected(self):
        """Point this process's ORM, in every thread that has yet to connect, at the database."""
        original = connections["default"]
        use_database(database_settings(self.env.get("DATABASE_URL", ""), self.data_dir))
        try:
            yield self
        finally:
            connections["default"].close()
            use_database(original.settings_dict)
            connections["default"] = original

    def close(self):
        for process in self.processes:
            process.kill()


def use_database(configuration):
    connections.settings["default"] = configuration
    connections.configure_settings(connections.settings)
    connections["default"] = connections.create_connection("default")
    apps.get_model("contenttypes.ContentType").objects.clear_cache()
