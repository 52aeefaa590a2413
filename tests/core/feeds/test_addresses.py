"""Scheduled fetching, against a server of the tests' own on loopback. The rates are made up."""

import threading
from datetime import time, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.core.management import CommandError
from django.utils import timezone

from bonds.models import Rate
from config import environment
from core.errors import InputError
from core.feeds import jobs
from core.feeds.fetching import fetch
from core.intake.models import Import
from core.jobs.inline import run_pending
from core.jobs.models import Job, ScheduleMark
from core.jobs.schedules import enqueue_due
from core.jobs.services import failed_scheduled_runs
from tables.models import Edition
from tests.support import run_command

pytestmark = pytest.mark.django_db

RATES = b"date,series,value\n2009-09-25,LONG_BOND,5.25\n"


class Answer(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.answer(self)

    def send(self, body=b"", status=200, **headers):
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Answer) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/rates.csv?key=secret"
        server.answer, server.ending = (lambda request: request.send(RATES)), threading.Event()
        server.handle_error = lambda *_: None  # the client hangs up on some answers
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings.FETCH, settings.FETCH_AT = [("rates", server.url)], [time(0)]
        yield server
        server.ending.set()
        server.shutdown()


def keep_schedule():
    enqueue_due()
    run_pending()
    return Job.objects.filter(name__startswith="feeds.")


def test_nothing_is_on_by_default(settings):
    assert (settings.FETCH, settings.INBOX_DIR, keep_schedule().count()) == ([], None, 0)


def test_an_address_is_fetched_once_at_its_time_and_its_key_is_not_stored(server):
    keep_schedule()
    job = keep_schedule().get()
    assert (str(job.summary), str(Rate.objects.get().value)) == ("1 new, 0 changed, 0 unchanged", "5.25")
    assert job.link == Import.objects.get().get_absolute_url()
    assert "secret" not in str([*Job.objects.values(), *Import.objects.values()])


def test_a_week_of_downtime_is_made_up_for_once(server):
    ScheduleMark.objects.create(name=jobs.FETCH, day=timezone.localdate() - timedelta(days=7))
    assert keep_schedule().count() == 1


def test_an_unchanged_file_does_not_undo_a_correction(server):
    run_command("fetch_data")
    Rate.objects.update(value=5)
    assert "the same as last time" in run_command("fetch_data")[0]
    assert (Import.objects.count(), Rate.objects.get().value) == (1, 5)
    server.answer = lambda request: request.send(RATES + b"2009-10-02,LONG_BOND,5.3\n")
    assert "1 new" in run_command("fetch_data")[0]


def test_fetched_tables_wait_for_a_publisher(server, settings):
    settings.FETCH = [("tables", server.url)]
    server.answer = lambda request: request.send(
        b"valid_from,table,currency,coupon,term,price\n2009-10-07,C,DKK,8,,92"
    )
    keep_schedule()
    assert Edition.objects.get().status == "draft"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda r: r.send(b"<!DOCTYPE html><title>Maintenance</title>"), "a web page in place of the data"),
        (lambda r: r.send(RATES, 503), "status 503"),
        (lambda r: r.send(status=204), "status 204"),
        (lambda r: r.send(b'{"error": "No such table"}'), "JSON of a kind that is not read"),
        (lambda r: r.send(RATES[:-2], Content_Length=len(RATES)), "stopped before the end"),
        (
            lambda r: r.send(b"ff\r\n" + RATES, Content_Length=None, Transfer_Encoding="chunked"),
            "IncompleteRead",
        ),
        (lambda r: r.send(Content_Length=10**9), "larger than 100 MB"),
        (lambda r: r.send(RATES + b"2009-10-02,LONG_BOND,n/a\n"), "row 3, value"),
        (lambda r: r.send(status=302, Location=f"http://localhost:{r.server.server_port}/"), "another host"),
        (lambda r: r.connection.close(), "connection to the server failed"),
    ],
)
def test_a_failure_stores_nothing_and_stands_on_the_front_page(server, client, superuser, answer, cause):
    server.answer = answer
    keep_schedule()
    assert cause in failed_scheduled_runs().get(name=jobs.FETCH).error
    assert not Rate.objects.exists()
    client.force_login(superuser)
    assert (
        "Fetch rates from 127.0.0.1" in client.get("/", headers={"Accept-Language": "en"}, follow=True).text
    )


def test_a_mistyped_kind_is_answered_with_all_that_an_address_may_have(server, settings):
    settings.FETCH = [("pricelist", server.url)]
    with pytest.raises(CommandError, match=r"is not a kind of data.*price_list"):
        run_command("fetch_data")


def test_a_redirect_on_the_same_host_is_followed(server):
    server.answer = lambda r: r.send(RATES) if r.path == "/new" else r.send(status=301, Location="/new")
    assert fetch(server.url, 30) == RATES


def endless(request, pause_seconds, piece):
    request.send(Content_Length=None)
    while not request.server.ending.wait(pause_seconds):
        request.wfile.write(piece)


def endless_header(request):
    request.wfile.write(b"HTTP/1.1 200 OK\r\nServer: ")
    while not request.server.ending.wait(0.02):
        request.wfile.write(b"x")


@pytest.mark.parametrize(
    "answer", [lambda r: r.server.ending.wait(), lambda r: endless(r, 0.02, b"x"), endless_header]
)
def test_a_silent_or_a_dripping_server_is_given_up(server, settings, answer):
    server.answer, settings.FETCH_SECONDS = answer, 0.2
    with pytest.raises(CommandError, match=r"rates 127.0.0.1: The server did not send the file within 0.2 s"):
        run_command("fetch_data")


def test_the_body_of_a_redirect_is_not_waited_for(server):
    def answer(request):
        if request.path == "/new":
            return request.send(RATES)
        request.send(status=302, Location="/new", Content_Length=None)
        return server.ending.wait()

    server.answer = answer
    assert fetch(server.url, 30) == RATES


def test_a_body_of_no_stated_length_is_cut_at_the_limit(server):
    server.answer = lambda request: endless(request, 0, b"x" * 100_000)
    with pytest.raises(InputError, match="larger than 1 MB"):
        fetch(server.url, 30, max_bytes=2**20)


def test_the_settings_are_read_and_checked(monkeypatch):
    monkeypatch.setenv("KONTANT_FETCH", "rates=https://a.invalid/x?a=1,2\n price_list=https://b.invalid/")
    assert environment.fetch_addresses() == [
        ("rates", "https://a.invalid/x?a=1,2"),
        ("price_list", "https://b.invalid/"),
    ]
    for wrong in ("https://a.invalid/", "rates=file:///rates.csv", "rates=https://me:secret@a.invalid/"):
        monkeypatch.setenv("KONTANT_FETCH", wrong)
        with pytest.raises(environment.SettingError, match="KONTANT_FETCH") as caught:
            environment.fetch_addresses()
        assert "secret" not in str(caught.value)
    monkeypatch.setenv("KONTANT_FETCH_AT", "17:30, 5:30")
    assert environment.times_of_day("KONTANT_FETCH_AT", "") == [time(5, 30), time(17, 30)]
