"""Two minutes of 20 officers and 5 API clients on loopback, while editions are published and batches run.

Then half a minute of five at once on SQLite. The baseline is the same server with one of each.
The users run on the server's machine, and pause 0.5 s on average between steps: far less than people do.
"""

import os
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from benchmarks.database import scratch_database
from tests.deployment import Deployment
from tests.processes import NotInstalledError, Postgres, Redis

THINK_SECONDS = 0.5
BATCH_SHEETS = 5000
CORRECTIONS = 3
BASELINE_ROUNDS = 6


def _milliseconds(requests: list[Any]) -> dict[str, list[float]]:
    times = defaultdict(list)
    for request in requests:
        times[request.what].append(1000 * request.seconds)
    return times


def _run(title: str, site: Deployment, seconds: int, officers: int, api_clients: int) -> bool:
    from django.conf import settings

    from tests.operations.office import Office

    del site.env["KONTANT_JOB_LEASE_SECONDS"]
    site.env["KONTANT_SECRET_KEY"] = settings.SECRET_KEY
    site.run("migrate")
    if site.redis:
        site.beat()
        site.workers(2)
    with site.connected():
        office = Office(
            site.web(),
            officers=officers,
            api_clients=api_clients,
            batch_sheets=BATCH_SHEETS,
            think_seconds=THINK_SECONDS,
        )
        for user in (office.users[0], office.users[officers]) * BASELINE_ROUNDS:
            user.work()
            user.rounds += 1
        alone, office.requests = _milliseconds(office.requests), []
        with office.at_work():
            for _ in range(CORRECTIONS):
                time.sleep(seconds / (CORRECTIONS + 1))
                office.publish_correction()
            time.sleep(seconds / (CORRECTIONS + 1))
        faults = office.ledger.faults()

    ledger, loaded = office.ledger, _milliseconds(office.requests)
    errors = sum(count for status, count in office.statuses().items() if not status or status >= 500)
    print(f"\n{title}: {officers} officers, {api_clients} API clients, {seconds} s, {os.cpu_count()} cores")
    print(f"  {'ms':16}{'requests':>9}{'alone':>8}{'median':>8}{'95 %':>8}{'most':>8}")
    for what, quiet in alone.items():
        times = sorted(loaded[what])
        row = (statistics.median(quiet), statistics.median(times), times[len(times) * 95 // 100], times[-1])
        print(f"  {what:16}{len(times):9}" + "".join(f"{figure:8.0f}" for figure in row))
    print(
        f"  {len(office.requests):,} requests; {len(ledger.finalised):,} cases finalised, "
        f"{len(ledger.batches)} batches of {BATCH_SHEETS:,} sheets, {len(ledger.imported)} imports, "
        f"{len(ledger.editions_seen())} editions in use"
    )
    print(f"  Server errors: {errors} (target 0)")
    print(f"  Mixed, stale, lost or doubled: {dict(faults) or 0} (target 0)", flush=True)
    return not errors and not faults


def main() -> None:
    with scratch_database(), ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        runs = []
        try:
            redis, postgres = Redis(folder), Postgres(durable=True)
        except NotInstalledError as error:
            print(f"The run on PostgreSQL and Redis is left out: {error}.")
        else:
            stack.callback(postgres.remove)
            stack.callback(redis.kill)
            url = postgres.start().create_database("load")
            site = Deployment(folder / "postgres", url, postgres, redis.start())
            runs.append(("PostgreSQL and Redis", site, 120, 20, 5))
        runs.append(("SQLite", Deployment(folder / "sqlite"), 30, 5, 2))
        passed = []
        for title, site, seconds, officers, api_clients in runs:
            try:
                passed.append(_run(title, site, seconds, officers, api_clients))
            finally:
                site.close()
    sys.exit(not all(passed))
