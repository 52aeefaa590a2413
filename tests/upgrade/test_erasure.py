"""Erasure as an operator and a lender's system do it, proved on the database's own bytes.

Each database begins as a release stored it, and its server is running throughout.
"""

import json
import re
import subprocess

from tests.processes import postgres_program, wait_until
from tests.upgrade.test_releases import differences, release  # noqa: F401
from tests.valuation.cases.marks import BFE, MARK, marked_case, marked_sheet, tables_with_marks

# The references, the draft's address, the file's name and the Idempotency-Keys in `record.py`.
RELEASED = ["worked-example", "half typed", "prøvevej", "proevevej", "sheets.json", "case-0"]
TYPED = 'worked-example|A made-up (note|comment)|(?<=")1234567(?=")'
ERASED_TOO = r"/errors/|/erased_at:|/lines/\d/name:"


def words_in(content, words):
    return {word for word in words if word.encode() in content.lower()}


def stored_bytes(site):
    """All of the data folder, with SQLite's file and its log, and PostgreSQL's dump."""
    content = b"".join(path.read_bytes() for path in site.data_dir.rglob("*") if path.is_file())
    if url := site.env.get("DATABASE_URL"):
        content += subprocess.run([postgres_program("pg_dump"), url], check=True, capture_output=True).stdout
    return content


def test_no_byte_of_what_is_erased_is_left(release, django_db_blocker):  # noqa: F811
    site, recorded = release
    scopes = [
        part for scope in ("valuations:write", "valuations:erase", "batches") for part in ("--scope", scope)
    ]
    key = site.run("create_api_key", "--institution", "Made-up lender", *scopes).stdout.strip()
    web = site.web("--processes", 1)
    api, reader = (web.client(headers={"Authorization": f"Api-Key {one}"}) for one in (key, recorded["key"]))
    url = api.post("/api/v1/valuations/", json=marked_case(), headers={"Idempotency-Key": "zqxkey"}).json()[
        "url"
    ]
    api.post(f"{url}revisions/?replaces=1", json=marked_case("zqxsecond")).raise_for_status()
    upload = {"file": ("zqxfile.json", json.dumps([marked_sheet()]))}
    job = api.post("/api/v1/batches/", files=upload, headers={"Idempotency-Key": "zqxbatch"}).json()["url"]
    wait_until(lambda: api.get(job).json()["state"] == "succeeded")
    # Three letters would now and then turn up by chance among the compressed bytes.
    new = [
        BFE,
        *(
            MARK + word
            for word in [
                "reference",
                "second",
                "vej",
                "note",
                "reason",
                "label",
                "loan",
                "own",
                "key",
                "file",
                "batch",
            ]
        ),
    ]
    assert words_in(stored_bytes(site), [*new, *RELEASED]) == {*new, *RELEASED}

    api.post(f"{url}erasure/").raise_for_status()
    wait_until(lambda: not words_in(stored_bytes(site), new))
    assert words_in(stored_bytes(site), RELEASED) == set(RELEASED)

    done = site.run("erase_cases", "--finalised-before", "2200-01-01", "--drafts")
    assert "Cases: 2 · Drafts that were never finalised: 1 · Files of sheets: 2" in done.stdout
    assert words_in(stored_bytes(site), [*new, *RELEASED]) == set()
    with django_db_blocker.unblock(), site.connected():
        assert tables_with_marks(lambda rows: words_in(str(rows).encode(), [*new, *RELEASED])) == set()

    for route, then in recorded["answers"].items():
        if route.startswith(("valuations/1", "valuations/2", "jobs/")):
            erased = json.loads(re.sub(TYPED, "", json.dumps(then)))
            now = json.loads(reader.get(f"/api/v1/{route}").text.replace(web.url, ""))
            changed = differences(erased, now, route)
            assert [text for text in changed if not re.search(ERASED_TOO, text)] == []
    assert reader.get("/api/v1/valuations/1/?format=pdf").content.startswith(b"%PDF")
