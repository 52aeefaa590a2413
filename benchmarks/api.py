"""POST calculate/ under the production server, beside an empty route behind the same key check."""

import asyncio
import os
import re
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any

import django

CLIENTS = 8
ROUNDS = 16
ROUND_SECONDS = 0.75


@dataclass
class Load:
    """One route's request, what its answer must hold, and the times measured so far."""

    request: bytes
    expected: bytes
    seconds: float = 0
    latencies: list[float] = field(default_factory=list)

    @property
    def per_second(self) -> float:
        return len(self.latencies) / self.seconds

    def __str__(self) -> str:
        cuts = statistics.quantiles(self.latencies, n=100)
        median_ms, p95_ms = cuts[49] * 1e3, cuts[94] * 1e3
        return f"{self.per_second:6.0f} requests/s, median {median_ms:5.1f} ms, p95 {p95_ms:5.1f} ms"

    async def _client(self, port: int, until: float) -> None:
        # Bare sockets: a client library would take a good share of the cores from the server.
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while (start := time.perf_counter()) < until:
            writer.write(self.request)
            head = await reader.readuntil(b"\r\n\r\n")
            [length] = re.findall(rb"(?i)content-length: (\d+)", head)
            body = await reader.readexactly(int(length))
            self.latencies.append(time.perf_counter() - start)
            if not head.startswith(b"HTTP/1.1 200") or self.expected not in body:
                raise RuntimeError(f"A wrong answer: {head + body!r}")
        writer.close()

    async def run(self, port: int, seconds: float) -> None:
        start = time.perf_counter()
        await asyncio.gather(*(self._client(port, start + seconds) for _ in range(CLIENTS)))
        self.seconds += time.perf_counter() - start


def _request(route: str, key: str, body: bytes) -> bytes:
    head = (
        f"POST /api/v1/{route}/ HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Api-Key {key}\r\n"
        f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    return head.encode() + body


def _measure(site: Any) -> None:
    from tests.support import EXAMPLES

    site.run("migrate")
    for kind in ("averages", "rates"):
        site.run("import_data", kind, EXAMPLES / "worked" / f"{kind}.csv")
    site.run("build_tables", "2009-10", "--publish")
    key = site.run(
        "create_api_key", "--institution", "Benchmark", "--requests-per-minute", 10**6
    ).stdout.strip()
    web = site.web(DJANGO_SETTINGS_MODULE="benchmarks.empty_route.settings")
    port = int(web.url.rpartition(":")[2])

    sheet = (EXAMPLES / "worked" / "sheet.json").read_bytes()
    empty = Load(_request("empty", key, b""), b"{}")
    calculate = Load(_request("calculate", key, sheet), b'"cash_value":"856289"')
    asyncio.run(Load(calculate.request, calculate.expected).run(port, 1))
    # In turns, so that whatever else the machine does falls on both alike.
    for load in [empty, calculate] * ROUNDS:
        asyncio.run(load.run(port, ROUND_SECONDS))
    print(f"  empty route     {empty}")
    print(f"  POST calculate/ {calculate}   (aim: p95 under 50 ms)")
    print(f"  calculate / empty: {calculate.per_second / empty.per_second:.2f}   (target: at least 0.5)")


@contextmanager
def _installation(database: str) -> Iterator[Any]:
    from tests.deployment import Deployment
    from tests.processes import Postgres

    with ExitStack() as stack:
        url = None
        if database == "PostgreSQL":
            server = Postgres()
            stack.callback(server.remove)
            url = server.start().create_database("benchmark")
        site = Deployment(stack.enter_context(tempfile.TemporaryDirectory()), url)
        stack.callback(site.close)
        yield site


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.processes import NotInstalledError

    for database in ("SQLite", "PostgreSQL"):
        print(f"{database}: `serve` with its defaults, {CLIENTS} clients on the same machine, one key")
        try:
            with _installation(database) as site:
                _measure(site)
        except NotInstalledError as error:
            print(f"  skipped: {error}")
