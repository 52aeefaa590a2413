"""Simulated users. Each works in rounds over HTTP, and notes what the server acknowledged."""

import re
import time
from datetime import date, timedelta
from typing import NamedTuple

import httpx

from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.cases.support import worked, worked_state

RETRY_PAUSE_SECONDS = 0.2
PATIENCE_SECONDS = 180


class Request(NamedTuple):
    what: str
    status: int | None  # None: the connection failed.
    seconds: float


class UnansweredError(Exception):
    """The server or its database was away, so the request may or may not have taken effect."""


class User:
    def __init__(self, office, name, client):
        self.office, self.name, self.client = office, name, client
        self.ledger = office.ledger
        self.rounds = 0

    def once(self, what, url, method="POST", **options):
        started = time.monotonic()
        try:
            response = self.client.request(method, url, **options)
        except httpx.TransportError:
            response = None
        status = None if response is None else response.status_code
        self.office.requests.append(Request(what, status, time.monotonic() - started))
        if status in (None, 503):
            raise UnansweredError
        assert status < 400, f"{what}: {status} {response.text[:500]}"
        return response

    def until(self, attempt):
        """Repeat until `attempt` is answered and returns something."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline and not self.office.abandoned:
            try:
                if found := attempt():
                    return found
            except UnansweredError:
                pass
            time.sleep(RETRY_PAUSE_SECONDS)
        raise TimeoutError(f"{self.name} gave up.")

    def post(self, what, url, **options):
        return self.until(lambda: self.once(what, url, **options))

    def get(self, what, url):
        return self.post(what, url, method="GET")

    def label(self):
        return f"{self.name}-{self.rounds}"


class Officer(User):
    """Types a sheet, saves it as a draft, finalises it, and looks it up."""

    def work(self):
        state = worked_state(reference=self.label())
        newest = self.office.newest_edition
        shown = self.post("value as typed", "/sheet/preview/", json=state).json()
        self.ledger.totals.append((newest, re.sub(r"\D", "", shown["total"])))
        self.office.think()

        # Creating has no key, so it is not repeated: an officer would look in the list first.
        url = self.once("save", "/cases/create/", json={"state": state}).json()["url"]
        self.ledger.cases[self.label()] = ""
        ticket = {"version": 1, "writer": self.name, "attempt": 0}

        def send(what, action, **body):
            def attempt():
                ticket["attempt"] += 1
                return self.once(what, f"{url}{action}/", json=ticket | body).json()

            return self.until(attempt)

        for address in ("Prøvevej", "Prøvevej 12"):
            self.office.think()
            ticket["version"] = send("save", "save", state=state, address=address)["version"]
            self.ledger.cases[self.label()] = address
        # Shown, confirmed, and shown again if an edition came between. A conflict can only be with
        # the officer's own confirmation, whose answer was lost: the ledger checks that it took.
        answer = {"seen": ""}
        for _ in range(20):
            if "seen" in answer:
                answer = send("finalise", "finalise", sheet=state, seen=answer["seen"])
        assert "url" in answer or "conflict" in answer, answer
        self.ledger.finalised.add(self.label())

        self.get("open a case", url)
        self.office.think()
        assert f'"{url}"' in self.get("search", f"/cases/?q={self.label()}").text
        if self.rounds % 5 == 1:
            assert self.get("PDF", f"{url}revisions/1/report.pdf").content.startswith(b"%PDF")


class ApiUser(User):
    """A lender's system: calculates, saves under an idempotency key, and reads the edition."""

    def work(self):
        sheet, newest = worked(reference=self.label()), self.office.newest_edition
        self.ledger.note(newest, self.post("API calculate", "/api/v1/calculate/", json=sheet).json())
        key = {"Idempotency-Key": self.label()}
        saved = self.post("API save", "/api/v1/valuations/", json=sheet, headers=key).json()
        self.ledger.note(newest, saved["result"])
        self.ledger.cases[self.label()] = ""
        self.ledger.finalised.add(self.label())
        assert self.get("API edition", "/api/v1/editions/in-force/?date=2009-10-12").json()["id"] >= newest


class BatchUser(User):
    """Sends one file of sheets after another, and fetches the results."""

    def work(self):
        references = [f"{self.label()}-{number}" for number in range(self.office.batch_sheets)]
        data = csv_file(*(row for reference in references for row in worked_rows(reference)))
        newest, key = self.office.newest_edition, {"Idempotency-Key": self.label()}
        file = {"file": (f"{self.label()}.csv", data)}
        url = self.post("batch upload", "/api/v1/batches/", files=file, headers=key).json()["url"]
        self.ledger.batches.append(f"{self.label()}.csv")

        job = self.until(lambda: (job := self.once("batch poll", url, "GET").json())["finished_at"] and job)
        assert job["state"] == "succeeded", job
        results = self.get("batch results", job["result_url"]).json()
        assert [result["reference"] for result in results] == references
        assert len({result["edition"]["id"] for result in results}) == 1, "The batch mixes editions."
        for result in results:
            self.ledger.note(newest, result)


class Administrator(User):
    """Imports made-up rates: in turn a file that the web server handles, and one left to a job."""

    def work(self):
        series, count = f"MADE_UP_{self.rounds}", 8000 if self.rounds % 2 else 500
        rows = (f"{date(1980, 1, 1) + timedelta(days)},{series},3.25" for days in range(count))
        file = {"file": (f"{series}.csv", "\n".join(["date,series,value", *rows]).encode())}
        self.ledger.offered[series] = count
        url = self.post("import upload", "/imports/", files=file, data={"kind": "rates"}).headers["Location"]

        def confirm():
            page = self.once("import poll", url, "GET")
            if found := re.search(r'action="([^"]+/confirm/\d+/)"', page.text):
                self.once("import confirm", found[1])
            return page.is_redirect

        self.until(confirm)
        self.ledger.imported.add(series)
