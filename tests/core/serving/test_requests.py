import logging
from datetime import timedelta

import pytest
from django.contrib.auth.decorators import login_not_required
from django.db import OperationalError, connection
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpResponse
from django.test import Client
from django.urls import path
from django.utils import timezone

from config import urls
from config.urls import handler400, handler500  # noqa: F401  (this module is the tests' URLconf)
from core.jobs.models import Job
from core.logs import Formatter

pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]


@login_not_required
def faulty(request, **_):
    raise OperationalError if "outage" in request.GET else ValueError(request.GET["debt"])


urlpatterns = [
    path("faulty/<int:pk>/", faulty),
    path("api/faulty/", faulty),
    path("sender/", login_not_required(lambda request: HttpResponse(request.META["REMOTE_ADDR"]))),
    *urls.urlpatterns,
]


@pytest.fixture
def client():
    return Client(raise_request_exception=False)


def test_an_error_is_found_in_the_log_by_the_pages_reference_and_holds_no_input(client, caplog):
    caplog.handler.setFormatter(Formatter())
    with caplog.at_level(logging.INFO):
        response = client.get("/faulty/1/?debt=872.217,00")
    reference = response["X-Request-ID"]
    assert response.status_code == 500
    assert "Der skete en fejl" in response.text
    assert reference in response.text
    assert f"ERROR [{reference}] django.request" in caplog.text
    assert f"[{reference}] request: GET /faulty/<int:pk>/ 500" in caplog.text
    assert "ValueError" in caplog.text
    assert "872.217" not in caplog.text


@pytest.mark.parametrize(("given", "kept"), [("lender-42.7", True), ("two words here", False), ("x", False)])
def test_a_usable_request_id_is_kept(client, given, kept):
    assert (client.get("/healthz", headers={"X-Request-ID": given})["X-Request-ID"] == given) is kept


def test_a_database_outage_is_a_503_for_people_and_programs(client):
    page = client.get("/faulty/1/?outage", headers={"Accept-Language": "en"})
    assert (page.status_code, page["Retry-After"]) == (503, "5")
    assert "The database is not answering" in page.text
    assert client.get("/api/faulty/?outage").json()["code"] == "database_unavailable"


def test_refusals_are_pages_in_danish(client, owner):
    strict = Client(enforce_csrf_checks=True)
    client.force_login(owner)
    for response, status, words in [
        (client.get("/nowhere/"), 404, "Siden blev ikke fundet"),
        (client.get("/", headers={"Host": "elsewhere.example"}), 400, "kunne ikke læses"),
        (strict.post("/accounts/login/"), 403, "Formularen er udløbet"),
    ]:
        assert (response.status_code, words in response.text) == (status, True)


def test_pages_allow_no_inline_script_and_no_other_host(client):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy.split("; ")
    assert "unsafe" not in policy


@pytest.mark.parametrize(
    ("peer", "forwarded", "sender"),
    [
        ("127.0.0.1", "192.0.2.7", "192.0.2.7"),
        ("127.0.0.1", "192.0.2.99, 192.0.2.7, ::1", "192.0.2.7"),
        ("192.0.2.7", "192.0.2.99", "192.0.2.7"),
        ("127.0.0.1", "unknown", "127.0.0.1"),
    ],
)
def test_only_a_trusted_proxy_may_name_the_sender(client, peer, forwarded, sender):
    assert client.get("/sender/", REMOTE_ADDR=peer, headers={"X-Forwarded-For": forwarded}).text == sender


def test_not_ready_on_a_database_of_another_version(client):
    recorder = MigrationRecorder(connection)
    assert client.get("/readyz").json() == {"status": "ok", "database": "ok", "jobs": "ok"}
    recorder.record_applied("jobs", "9999_later")
    assert client.get("/readyz").json()["database"] == "newer"
    recorder.record_unapplied("jobs", "0001_initial")
    response = client.get("/readyz")
    assert (response.status_code, response.json()["database"]) == (503, "unmigrated")


def test_readiness_tells_of_jobs_that_no_worker_takes(client):
    Job.objects.create(name="waiting")
    assert client.get("/readyz").json()["jobs"] == "ok"
    Job.objects.update(created_at=timezone.now() - timedelta(minutes=6))
    response = client.get("/readyz")
    assert (response.status_code, response.json()["status"]) == (200, "degraded")
