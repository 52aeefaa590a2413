"""The time of short commands and of the demo's first load, beside a bare Django that starts and ends."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from tests.deployment import Deployment, Web
from tests.support import EXAMPLES, ROOT

ROUNDS = 9
WORKED = EXAMPLES / "worked"
BARE_DJANGO = "import django.conf; django.conf.settings.configure(); django.setup()"  # No app at all.
COMMANDS: dict[str, Sequence[object]] = {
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
    commands: list[Sequence[object]] = [
        [sys.executable, "-c", BARE_DJANGO],
        *(site.command(*words) for words in COMMANDS.values()),
    ]
    rounds = [[_cpu_seconds(command, site.env) for command in commands] for _ in range(ROUNDS)]
    bare, *ours = map(median, zip(*rounds, strict=True))
    print(f"A bare Django: {bare:.2f} s")
    for name, seconds in zip(COMMANDS, ours, strict=True):
        print(f"{name}: {seconds:.2f} s, {seconds / bare:.1f} times as long")
    return bare


def _time_demo(folder: Path, bare_seconds: float) -> None:
    """Both runs have an empty data folder, and none of the pricing code compiled."""
    served, loaded = (Deployment(folder / name) for name in ("served", "loaded"))
    started = time.monotonic()
    try:
        served.spawn("demo", kind=Web, NUMBA_CACHE_DIR=str(served.folder / "numba")).wait_ready()
        waited = time.monotonic() - started
    finally:
        served.close()
    print(f"The demo serves after {waited:.1f} s by the clock, {waited / bare_seconds:.0f} times as long")
    env = loaded.env | {"NUMBA_CACHE_DIR": str(loaded.folder / "numba")}
    seconds = _cpu_seconds(loaded.command("demo", "--load-only"), env)
    print(f"All of its first load, with the jobs that run once it serves: {seconds:.1f} s of CPU time")


def main() -> None:
    # As after `pip install`, our modules have their bytecode stored, like Django's.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        _time_demo(Path(folder), _compare_commands(Deployment(folder)))
