"""The officer's pages with 100,000 cases and 20 years of editions, beside the same pages with ten cases."""

import random
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

from benchmarks.database import scratch_database

# A page holds 50 rows, so with 100 cases the lists draw as many rows as with 100,000.
SIZES = (10, 100, 100_000)
_REPEATS = 15
_STEMS = "Birke Bøge Ege Elme Enge Hede Kirke Linde Mose Mølle Park Rosen Skole Skov Strand Vester Øster Å"
_STREETS = [stem + end for stem in _STEMS.split() for end in ("vej", "gade", "vænget", "bakken", " Allé")]
_TOWNS = ("2100 København Ø", "2300 København S", "8000 Aarhus C", "5000 Odense C", "9000 Aalborg")

Request = Callable[[], Any]


def _add_words(cursor: Any, cases: list[Any]) -> None:
    """Without model instances, which would take minutes."""
    rows = [(case.institution_id, word, case.pk) for case in cases for word in case.search_text.split()]
    for start in range(0, len(rows), 5000):
        some = rows[start : start + 5000]
        places = ", ".join(["(%s, %s, %s)"] * len(some))
        values = [value for row in some for value in row]
        cursor.execute(
            f"INSERT INTO cases_searchword (institution_id, word, case_id) VALUES {places}", values
        )


def _add_cases(template: Any, first: int, last: int, edition_ids: list[int]) -> None:
    """One institution has them all. Each has a revision of the worked example's full size."""
    from django.db import connection, transaction

    from valuation.cases import searching
    from valuation.cases.models import Case, Revision

    pick = random.Random(first)
    fields = [
        field.column for field in Revision._meta.concrete_fields if field.column not in ("id", "case_id")
    ]
    copied = ", ".join(f'"{name}"' for name in fields)
    with transaction.atomic(), connection.cursor() as cursor:
        for start in range(first, last, 5000):
            cases = []
            for number in range(start, min(last, start + 5000)):
                reference = f"{2006 + number // 5000}-{number:06}"
                address = f"{pick.choice(_STREETS)} {pick.randrange(1, 150)}, {pick.choice(_TOWNS)}"
                case = Case(institution=template.institution, reference=reference, address=address)
                case.search_text = searching.search_text(reference, address)
                case.edition_id = edition_ids[number * len(edition_ids) // last]
                case.is_draft = number % 20 == 0
                case.draft = {"lines": []} if case.is_draft else None
                cases.append(case)
            Case.objects.bulk_create(cases)
            _add_words(cursor, cases)
        cursor.execute(
            f"INSERT INTO cases_revision (case_id, {copied}) SELECT c.id, r.* FROM cases_case c, "
            f"(SELECT {copied} FROM cases_revision WHERE id = %s) r WHERE c.latest_id IS NULL",
            [template.latest_id],
        )
        cursor.execute(
            "UPDATE cases_case SET latest_id = (SELECT id FROM cases_revision WHERE case_id = cases_case.id) "
            "WHERE latest_id IS NULL"
        )
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as autovacuum would have, over the years


def _requests(client: Any, case: Any, draft: Any) -> dict[str, Request]:
    from tests.valuation.cases.support import worked_state

    state = worked_state()
    attempts = iter(range(1, 10**6))

    def get(path: str, **query: str) -> Request:
        return lambda: client.get(path, query)

    def save() -> Any:
        body = {"state": state, "address": "", "version": 1, "writer": "benchmark", "attempt": next(attempts)}
        return client.post(f"/cases/{draft.pk}/save/", body, "application/json")

    return {
        "list": get("/cases/"),
        "list of drafts": get("/cases/", show="drafts"),
        "search: a reference": get("/cases/", q="2006-000007"),
        "search: street, number": get("/cases/", q="Kirkevej 12"),
        "search: a town": get("/cases/", q="København"),
        "search: one letter": get("/cases/", q="s"),
        "search: oldest year": get("/cases/", q="2006"),
        "search: no match": get("/cases/", q="Zoologisk"),
        "search: two towns": get("/cases/", q="Odense Aalborg"),
        "superseded list": get("/cases/superseded/"),
        "a finalised case": get(case.get_absolute_url()),
        "valuing a sheet": lambda: client.post("/sheet/preview/", state, "application/json"),
        "saving a draft": save,
    }


def _milliseconds(request: Request) -> float:
    """Our own CPU time, which a busy machine disturbs little, and the time spent waiting for queries."""
    from django.db import connection

    waits: list[float] = []

    def timed(execute: Callable[..., Any], *query: Any) -> Any:
        before = time.perf_counter() - time.process_time()
        result = execute(*query)
        waits.append(time.perf_counter() - time.process_time() - before)
        return result

    times = []
    with connection.execute_wrapper(timed):
        for _ in range(_REPEATS):
            waits.clear()
            started = time.process_time()
            response = request()
            times.append(time.process_time() - started + sum(waits))
            if response.status_code != 200 or b'"conflict"' in response.content:
                raise RuntimeError(response.content[:500])
    return min(times) * 1000


def measure(url: str = "") -> None:
    with scratch_database(url):
        from django.test import Client

        from core.accounts.models import Institution, User
        from tests.tables.support import publish_edition
        from tests.valuation.cases.support import draft_case, final_case, publish_correction

        lender = Institution.objects.create(name="Lender")
        officer = User.objects.create(username="officer", institution=lender, is_officer=True)
        client = Client(headers={"host": "localhost"})
        client.force_login(officer)
        edition_ids = [publish_edition().pk]
        case = final_case(officer)
        publish_correction()
        requests = _requests(client, case, draft_case(officer))
        held, columns = 2, []
        for size in SIZES:
            if size == SIZES[-1]:
                months = (f"{year}-{month:02}" for year in range(2006, 2026) for month in range(1, 13))
                edition_ids += [publish_edition(month).pk for month in months if month != "2009-10"]
            _add_cases(case, held, size, edition_ids)
            held = size
            columns.append([_milliseconds(request) for request in requests.values()])
    print(f"{'ms, best of 15':<24}" + "".join(f"{size:>9,}" for size in SIZES))
    for name, *times in zip(requests, *columns, strict=True):
        print(f"{name:<24}" + "".join(f"{one:9.1f}" for one in times))


def _in_own_process(url: str) -> None:
    subprocess.run(
        [sys.executable, "-c", f"from benchmarks.cases import measure; measure({url!r})"], check=True
    )


def main() -> None:
    from tests.processes import NotInstalledError, Postgres

    print("Whole requests, by the number of cases. Target: about as quick with 100,000.\nSQLite", flush=True)
    _in_own_process("")
    try:
        server = Postgres()
    except NotInstalledError as error:
        print(f"PostgreSQL was not measured: {error}")
        return
    try:
        print("PostgreSQL", flush=True)
        _in_own_process(server.start().create_database("cases"))
    finally:
        server.remove()
