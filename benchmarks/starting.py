"""The CPU time of short commands and of the demo's first load, beside a bare Django that starts and ends."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from statistics import median

from tests.deployment import Deployment
from tests.support import EXAMPLES, ROOT

ROUNDS = 9
WORKED = EXAMPLES / "worked"
BARE_DJANGO = "import django.conf; django.conf.settings.configure(); django.setup()"  # No app at all.
COMMANDS = {
    "create_user --help": ["create_user", "--help"],
    "export_tables": ["export_tables", "--date", "2009-10-12"],
    "value, one sheet": ["value", WORKED / "sheet.json"],
    "import_data, the worked example's rates": ["import_data", "rates", WORKED / "rates.csv"],
}


def _cpu_seconds(command: Sequence[object], env: dict[str, str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*map(str, command)], env=env, cwd=ROOT, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _compare_commands(site: Deployment) -> float:
    """Print each command's time, and return the bare Django's in seconds."""
    site.run("migrate")
    site.run("import_data", "averages", WORKED / "averages.csv")
    site.run("import_data", "rates", WORKED / "rates.csv")
    site.run("build_tables", "2009-10", "--publish")
    commands = [[sys.executable, "-c", BARE_DJANGO], *(site.command(*words) for words in COMMANDS.values())]
    rounds = [[_cpu_seconds(command, site.env) for command in commands] for _ in range(ROUNDS)]
    bare, *ours = map(median, zip(*rounds, strict=True))
    print(f"A bare Django: {bare:.2f} s")
    for name, seconds in zip(COMMANDS, ours, strict=True):
        print(f"{name}: {seconds:.2f} s, {seconds / bare:.1f} times as long")
    return bare


def main() -> None:
    # As after `pip install`, our modules have their bytecode stored, like Django's.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        site = Deployment(folder)
        bare = _compare_commands(site)
        env = site.env | {"NUMBA_CACHE_DIR": f"{folder}/numba"}
        for name in ("The demo's first load, with nothing compiled", "Its next load"):
            seconds = _cpu_seconds(site.command("demo", "--load-only"), env)
            print(f"{name}: {seconds:.1f} s, {seconds / bare:.0f} times as long")
