"""A full disk, a full output and too little memory are each named, with no traceback."""

import errno
import logging
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.db import connection, transaction
from django.test import Client

from core import shortages
from core.jobs import registry
from core.jobs.inline import run_pending
from core.jobs.services import enqueue
from core.logs import Formatter
from core.messages import msg
from core.serving import disk
from tests.deployment import Deployment
from tests.support import PASSWORD, ROOT

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Needs /dev/full")


@pytest.fixture
def client(db, caplog):
    caplog.handler.setFormatter(Formatter())
    caplog.set_level(logging.WARNING)
    yield Client(raise_request_exception=False, headers={"Accept-Language": "en"})
    disk.forget()


def test_a_full_disk_shows_in_the_probe_and_in_the_log(client, caplog, monkeypatch):
    full = shutil.disk_usage(ROOT)._replace(free=4096)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: full)
        response = client.get("/readyz")
    expected = (503, "unavailable") if connection.vendor == "sqlite" else (200, "degraded")
    assert (response.status_code, response.json()["status"], response.json()["disk"]) == (*expected, "full")
    assert "has only 4096 bytes free" in caplog.text
    assert client.get("/readyz").json()["status"] == "ok"


def fill_the_database():
    """Make the database refuse the next sessions in the very way that it does on a full disk."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA max_page_count = 1")
            cursor.execute(
                "CREATE TEMP TRIGGER fill BEFORE INSERT ON django_session BEGIN "
                "INSERT INTO django_content_type (app_label, model) VALUES (zeroblob(200000000), ''); END"
            )
        else:
            cursor.execute(
                "CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';"
                "CREATE TRIGGER fill BEFORE INSERT ON django_session EXECUTE FUNCTION fill()"
            )


def test_a_write_that_the_database_has_no_room_for_is_named_to_user_log_and_probe(client, caplog, owner):
    fill_the_database()
    try:
        page = client.post("/accounts/login/", {"username": "owner", "password": PASSWORD})
    finally:
        if connection.vendor == "sqlite":
            connection.connection.execute("PRAGMA max_page_count = 1000000000")
    assert (page.status_code, "The server has run out of disk space" in page.text) == (503, True)
    assert "OperationalError (SQLITE_FULL)" in caplog.text or "DiskFull (DISK_FULL)" in caplog.text
    assert disk.was_full_lately()


def test_the_probe_tells_of_a_disk_elsewhere_that_refused_a_write(client):
    disk.note_full()
    assert client.get("/readyz").json() == {
        "status": "degraded",
        "database": "ok",
        "jobs": "ok",
        "disk": "full",
    }


@pytest.mark.parametrize(
    ("error", "words"),
    [(MemoryError(), "run out of memory"), (OSError(errno.ENOSPC, "No space"), "run out of disk space")],
)
def test_a_job_says_what_it_ran_out_of(client, monkeypatch, error, words):
    def start(_):
        raise error

    monkeypatch.setitem(registry.HANDLERS, "test.greedy", registry.Handler(start, msg("Jobs")))
    job = enqueue("test.greedy")
    run_pending()
    job.refresh_from_db()
    assert words in job.error


@pytest.mark.django_db(transaction=True)
def test_a_job_that_fills_the_database_says_so_and_is_not_tried_again(client, monkeypatch):
    def start(_):
        with transaction.atomic():
            fill_the_database()
            SessionStore().create()

    monkeypatch.setitem(registry.HANDLERS, "test.greedy", registry.Handler(start, msg("Jobs")))
    job = enqueue("test.greedy")
    try:
        run_pending()
    finally:
        if connection.vendor == "sqlite":
            connection.connection.execute("PRAGMA max_page_count = 1000000000")
    job.refresh_from_db()
    assert (job.state, job.attempts, "run out of disk space" in job.error) == ("failed", 1, True)


def test_other_errors_are_no_shortage():
    assert shortages.shortage_behind(OSError(errno.EACCES, "Permission denied")) is None


@on_linux
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_command_whose_output_has_no_room_says_so(tmp_path, unbuffered):
    site = Deployment(tmp_path)
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            site.command("version"),
            env=site.env | {"PYTHONUNBUFFERED": unbuffered},
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert "disk space" in done.stderr


def test_a_command_that_runs_out_of_memory_says_so(tmp_path):
    done = Deployment(tmp_path).run("shell", "--no-imports", "-c", "bytearray(2**60)", check=False)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert "memory" in done.stderr
