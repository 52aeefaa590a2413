"""91 MB of quotes into SQLite while a client values and saves, beside csv and sqlite3 with no checks."""

import csv
import json
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import httpx

from benchmarks.commands import WORKED, command, environment, installation, manage
from benchmarks.importing import quotes
from tests.deployment import Web


def _bare_seconds(path: Path, database: Path) -> float:
    started = time.process_time()
    with path.open(newline="") as file, closing(sqlite3.connect(database)) as connection, connection:
        rows = csv.reader(file)
        next(rows)
        insert = (
            "INSERT INTO bonds_quote (date, isin, price, outstanding, given_yield) VALUES (?, ?, ?, ?, ?)"
        )
        connection.execute("PRAGMA cache_size = -32000")
        connection.executemany(insert, rows)
    return time.process_time() - started


def _slowest(request: Callable[[], httpx.Response], stop: threading.Event) -> float:
    slowest = 0.0
    while not stop.wait(0.25):
        slowest = max(slowest, request().raise_for_status().elapsed.total_seconds())
    return slowest


def main(rows: int = 1_990_000) -> None:
    sheet = json.loads((WORKED / "sheet.json").read_text())
    with installation() as folder:
        with (path := folder / "quotes.csv").open("w") as file:
            for number, line in enumerate(quotes(rows)):
                file.write(f"{line},{2 + number % 900 / 100:.2f}\n" if number else f"{line},yield\n")
        baseline = _bare_seconds(path, Path(shutil.copy(folder / "db.sqlite3", folder / "bare.sqlite3")))
        manage(folder, "create_api_key", "--institution", "Made up")
        headers = {"Authorization": f"Api-Key {(folder / 'out').read_text().strip()}"}
        server = Web(command("serve"), folder / "serve.log", env=environment(folder)).start(wait=False)
        stop = threading.Event()
        try:
            with server.wait_ready().client(headers=headers) as client, ThreadPoolExecutor(2) as pool:
                requests = (
                    lambda: client.post("/api/v1/calculate/", json=sheet),
                    lambda: client.post("/api/v1/valuations/", json=sheet),
                )
                for request in requests * 5:  # a process loads the routes with its first request
                    request().raise_for_status()
                valuing, saving = (pool.submit(_slowest, request, stop) for request in requests)
                try:
                    cost = manage(folder, "import_data", "quotes", path)
                finally:
                    stop.set()
        finally:
            server.kill()
        print(
            f"{rows:,} quotes, {path.stat().st_size / 1e6:.0f} MB: {cost.cpu_seconds:.1f} s of CPU, "
            f"{cost.megabytes:.0f} MB (target: under 400); with no checks: {baseline:.1f} s; "
            f"{cost.cpu_seconds / baseline:.1f} times\n"
            f"Meanwhile the slowest valuation took {valuing.result():.2f} s, and the slowest save "
            f"{saving.result():.1f} s"
        )
