"""Running the real commands on an installation of their own, and measuring them."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
WORKED = ROOT / "examples" / "worked"


class Cost(NamedTuple):
    """Of a command with all its processes."""

    cpu_seconds: float
    wall_seconds: float
    megabytes: float


def command(*arguments: object) -> list[str]:
    return [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]


def environment(folder: Path) -> dict[str, str]:
    ambient = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    return ambient | {"KONTANT_DATA_DIR": str(folder)}


def manage(folder: Path, *arguments: object) -> Cost:
    """Run the command to its end, with its output in the folder's `out`."""
    started, together = time.perf_counter(), 0.0
    with (folder / "out").open("wb") as out, (folder / "err").open("wb") as err:
        child = subprocess.Popen(command(*arguments), stdout=out, stderr=err, env=environment(folder))
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            together = max(together, _megabytes_with_workers(child.pid))
            time.sleep(0.1)
    _, status, usage = ended
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise RuntimeError((folder / "err").read_text()[-2000:])
    largest = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, max(largest, together))


def _megabytes_with_workers(pid: int) -> float:
    """Pages that they share count once. 0 without workers, and off Linux."""
    with suppress(OSError, IndexError):
        if workers := Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            texts = (Path(f"/proc/{one}/smaps_rollup").read_text() for one in (pid, *workers))
            return sum(int(text.split("Pss:")[1].split()[0]) for text in texts) / 1024
    return 0


def publish_worked_tables(folder: Path) -> None:
    for kind in ("averages", "rates"):
        manage(folder, "import_data", kind, WORKED / f"{kind}.csv")
    manage(folder, "build_tables", "2009-10", "--publish")


@contextmanager
def installation() -> Iterator[Path]:
    """A data folder with SQLite and the worked example's tables."""
    with tempfile.TemporaryDirectory() as name:
        manage(Path(name), "migrate")
        publish_worked_tables(Path(name))
        yield Path(name)
