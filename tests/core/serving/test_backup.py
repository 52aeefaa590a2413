"""Runs the manual's own backup and restore commands against a running installation."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from django.db import IntegrityError

from core.accounts.models import Institution
from core.jobs.models import Job
from core.jobs.services import enqueue
from tables.models import Edition
from tests.core.jobs import handlers
from tests.deployment import Deployment
from tests.processes import postgres_program
from tests.support import EXAMPLES, ROOT, run_command, unavailable

WORKED = EXAMPLES / "worked"


def follow_manual(heading, site, **env):
    manual = (ROOT / "docs/operations.md").read_text()
    block = re.search(rf"^{heading}\b.*?```sh\n(.*?)```", manual, re.MULTILINE | re.DOTALL)[1]
    script = f'kontantvurdering() {{ {shlex.join(site.command())} "$@"; }}\n{block}'
    subprocess.run(["sh", "-ec", script], env=site.env | env, check=True, timeout=120)


def fill():
    run_command("import_data", "averages", WORKED / "averages.csv")
    run_command("import_data", "rates", WORKED / "rates.csv")
    run_command("build_tables", "2009-10", "--publish")
    run_command("create_user", "officer", "--role", "officer", "--institution", "Lender Æ")
    return run_command("create_api_key", "--institution", "Lender Æ")[0].strip()


def contents():
    return run_command("dumpdata", "--all")[0]


def check_restored(site, expected, key):
    with site.connected():
        assert contents() == expected
        assert "856,289" in run_command("value", WORKED / "sheet.json")[0]
        site.run("check_tables")
        with pytest.raises(IntegrityError, match="cannot be changed"):
            Edition.objects.update(digest="0")
        # New rows get new ids: the sequences came along.
        Institution.objects.create(name="Lender B")
        assert enqueue("test.store", send=False) == Job.objects.latest("pk")
    try:
        with site.web().client(headers={"Authorization": f"Api-Key {key}"}) as client:
            assert client.get("/api/v1/editions/in-force/?date=2009-10-12").status_code == 200
    finally:
        site.close()


def test_postgresql_is_restored_whole(deployment, tmp_path):
    key, expected = fill(), contents()
    programs = Path(postgres_program("pg_dump")).parent
    env = {"BACKUP": str(tmp_path / "backup"), "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    follow_manual("PostgreSQL, backup", deployment, **env)
    handlers.store("after the backup")

    restored = Deployment(tmp_path / "restored", deployment.postgres.create_database("restored"))
    follow_manual("PostgreSQL, restore", restored, **env)
    check_restored(restored, expected, key)


def test_sqlite_is_restored_whole(sqlite_deployment, tmp_path):
    if not shutil.which("sqlite3"):
        unavailable("The sqlite3 program is not installed")
    # This process keeps its connection open, so the rows are still in the write-ahead log.
    key, expected = fill(), contents()
    follow_manual("SQLite, backup", sqlite_deployment, BACKUP=str(tmp_path / "backup"))
    handlers.store("after the backup")

    restored = Deployment(tmp_path / "restored")
    restored.data_dir.rmdir()
    follow_manual("SQLite, restore", restored, BACKUP=str(tmp_path / "backup"))
    check_restored(restored, expected, key)
