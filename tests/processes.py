"""Real servers on loopback that a test can start, kill and start again."""

import contextlib
import os
import pwd
import random
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import psycopg2
import redis

START_SECONDS = 300


class NotInstalledError(Exception):
    pass


def free_port():
    # Below the range that the system hands to clients, so that the port of a killed server is
    # still free when it restarts.
    for port in random.SystemRandom().sample(range(15000, 32000), 100):
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise RuntimeError("No free port on loopback.")


def wait_until(condition, seconds=90, what="the condition"):
    """Poll until `condition()` is true and return its value. The limit only catches a hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.05)
    return value


class Process:
    """A command in a process group of its own, with its output in a file."""

    stop_signal = signal.SIGTERM
    kill_signal = signal.SIGKILL

    def __init__(self, command, log_path, ready=None, **popen_options):
        self.command = [str(part) for part in command]
        self.log_path = Path(log_path)
        self._ready = ready
        self._options = popen_options
        self._popen = None
        self._log_start = 0

    @property
    def pid(self):
        return self._popen.pid

    @property
    def running(self):
        return self._popen is not None and self._popen.poll() is None

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def ready(self):
        """By default, whether the `ready` text has been logged since the last start."""
        return self._ready.encode() in self.log_path.read_bytes()[self._log_start :]

    def start(self, *, wait=True):
        with self.log_path.open("ab") as log:
            self._log_start = log.tell()
            self._popen = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                **self._options,
            )
        return self.wait_ready() if wait else self

    def wait_for(self, text):
        """Wait until `text` is logged, which from now on is what it means to be ready."""
        self._ready = text
        return self.wait_ready()

    def wait_ready(self):
        try:
            wait_until(lambda: not self.running or self.ready(), START_SECONDS, self.log_path.stem)
            if not self.running:
                raise RuntimeError(f"{self.log_path.stem} stopped at once.")
        except BaseException as error:
            error.add_note(self.log)
            self.kill()
            raise
        return self

    def send(self, number):
        """Signal the process and its children: SIGSTOP freezes them, SIGCONT thaws them."""
        if self._popen is not None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.pid, number)

    def kill(self):
        """End it with no chance to tidy up."""
        if self._popen is not None:
            self.send(self.kill_signal)
            self._popen.wait()
            self._popen = None

    def stop(self):
        """Ask it to stop, as a service manager would, and return its exit status."""
        if not self.running:
            return None
        self._popen.send_signal(self.stop_signal)
        try:
            return self._popen.wait(60)
        finally:
            self.kill()

    def restart(self):
        self.kill()
        return self.start()


class Redis(Process):
    """Keeps nothing on disk, so it comes back empty from a restart."""

    def __init__(self, folder):
        if not (program := shutil.which("redis-server")):
            raise NotInstalledError("redis-server is not installed")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        options = ["--bind", "127.0.0.1", "--port", self.port, "--save", "", "--dir", folder]
        super().__init__([program, *options], folder / "redis.log", "Ready to accept connections")

    def client(self):
        return redis.Redis.from_url(self.url)


def postgres_program(name):
    """Debian keeps the server's programs off the PATH, in a folder for each version."""
    installed = sorted(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3])
    )
    initdb = shutil.which("initdb") or (installed[-1] if installed else None)
    if initdb is None:
        raise NotInstalledError("PostgreSQL is not installed")
    return str(Path(initdb).resolve().with_name(name))


class Postgres(Process):
    stop_signal = signal.SIGINT
    # Its children leave the process group. On SIGQUIT all end at once, as in a crash, and the
    # next start recovers from the write-ahead log.
    kill_signal = signal.SIGQUIT

    def __init__(self, *, durable=False):
        initdb, server = postgres_program("initdb"), postgres_program("postgres")
        # Not under pytest's folder, which the unprivileged user below could not enter.
        self.folder = Path(tempfile.mkdtemp(prefix="kontant-postgres-"))
        options = {"cwd": self.folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            user = pwd.getpwnam("nobody")
            os.chown(self.folder, user.pw_uid, user.pw_gid)
            options |= {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
        data = self.folder / "data"
        layout = ["--username=kontant", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8"]
        subprocess.run([initdb, "--no-sync", *layout, data], check=True, capture_output=True, **options)
        self.port = free_port()
        command = [server, "-D", data, "-h", "127.0.0.1", "-p", self.port, "-k", ""]
        if not durable:  # Without fsync only a crash of the whole machine loses data.
            command.append("-F")
        ready = "database system is ready to accept connections"
        super().__init__(command, self.folder / "postgres.log", ready, **options)

    def url(self, database):
        return f"postgres://kontant@127.0.0.1:{self.port}/{database}"

    def execute(self, statement):
        with contextlib.closing(psycopg2.connect(self.url("postgres"))) as connection:
            connection.autocommit = True
            connection.cursor().execute(statement)

    def create_database(self, name, template="template0"):
        self.execute(f'CREATE DATABASE "{name}" TEMPLATE "{template}"')
        return self.url(name)

    def remove(self):
        self.kill()
        shutil.rmtree(self.folder)
