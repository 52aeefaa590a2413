"""Events, retries and the log."""

import re
from contextlib import nullcontext
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone
from standardwebhooks import Webhook, WebhookVerificationError

from core.accounts.models import Institution
from core.audit.log import history
from core.audit.models import Entry
from core.intake.services import import_file
from core.intake.sources import Source
from core.jobs.inline import run_pending
from core.jobs.models import Job
from core.jobs.upkeep import sweep
from core.webhooks import sending, services
from core.webhooks.models import Attempt, Delivery, Endpoint, Event
from tests.api.support import ApiClient, make_key
from tests.api.test_editions import correct
from tests.browsing import serious_axe_findings
from tests.processes import wait_until
from tests.support import EXAMPLES, ROOT, run_command
from tests.tables.support import publish_edition
from tests.valuation.batches.support import csv_file, worked_rows
from valuation.batches import running
from valuation.batches import services as batches

PRIVATE = "Prøvevej 7"


def send_test(endpoint):
    services.deliver(endpoint, Event.TEST, {})
    run_pending()
    return Delivery.objects.first()


def let_the_wait_pass():
    Delivery.objects.update(due_at=timezone.now())
    sweep()
    sweep()
    run_pending()


def test_an_edition_and_its_correction_reach_all_who_listen_as_the_api_shows_them(make_endpoint, receiver):
    make_endpoint("/a")
    make_endpoint("/b", "Lender B", events=["edition.superseded"])
    make_endpoint("/off", is_active=False)
    make_endpoint("/closed", "Lender C")
    Institution.objects.filter(name="Lender C").update(is_active=False)
    first = publish_edition()
    second = correct()
    run_pending()

    assert sorted((got.path, got.type, got.data["id"]) for got in receiver.got) == [
        ("/a", "edition.published", first.pk),
        ("/a", "edition.published", second.pk),
        ("/a", "edition.superseded", first.pk),
        ("/b", "edition.superseded", first.pk),
    ]
    api = ApiClient(make_key())
    for got in receiver.got:
        assert got.data.items() <= api.get(f"editions/{got.data['id']}/").json().items()
    assert receiver.got[-1].data["superseded_by"] == second.pk


def test_a_publication_that_is_rolled_back_is_not_announced(endpoint, receiver):
    with transaction.atomic():
        publish_edition()
        assert Delivery.objects.count() == 1
        transaction.set_rollback(True)
    run_pending()
    assert receiver.got == []


def test_without_redis_the_command_that_publishes_also_sends(transactional_db, endpoint, receiver):
    for kind in ("averages", "rates"):
        import_file(kind, EXAMPLES / "worked" / f"{kind}.csv")
    run_command("build_tables", "2009-10", "--publish")
    assert [got.data["valid_from"] for got in receiver.got] == ["2009-10-07"]


@pytest.mark.parametrize("breaks", [None, "split", "value_part", "finish"])
def test_a_batch_is_announced_once_to_its_own_institution_and_names_nothing(
    owner, make_endpoint, receiver, monkeypatch, breaks
):
    publish_edition()
    make_endpoint("/a")
    make_endpoint("/b", "Lender B")
    if breaks:
        monkeypatch.setattr(running, breaks, lambda job: int(PRIVATE))
    batch = batches.start(
        owner.institution, Source(f"{PRIVATE}.csv", csv_file(*worked_rows(PRIVATE))), actor=owner
    )
    run_pending()

    [got] = receiver.got
    ending = {"state": "succeeded", "sheets": 1, "warned": 0, "faulty": 0}
    if breaks:
        ending = dict.fromkeys(ending) | {"state": "failed"}
    assert (got.path, got.type, got.data) == ("/a", "batch.finished", {"id": batch.job_id, **ending})
    assert got.data.items() <= ApiClient(make_key()).get(f"jobs/{batch.job_id}/").json().items()
    kept = [Delivery.objects, Attempt.objects, Job.objects.filter(name=services.DELIVER)]
    assert not re.search("vevej|words of the receiver", str([list(rows.values()) for rows in kept]))


def test_it_is_tried_ten_times_with_growing_waits_and_can_then_be_sent_again(
    endpoint, receiver, client, superuser
):
    receiver.status = 500
    delivery = send_test(endpoint)
    for count, minutes in enumerate([5 / 60, 5, 30, 120, 300, 600, 840, 1200, 1440], 1):
        delivery.refresh_from_db()
        waited = (delivery.due_at - delivery.attempts.last().at).total_seconds()
        assert 60 * minutes <= waited <= 66 * minutes + 30
        if count > 1:
            sweep()
            run_pending()
        assert len(receiver.got) == count
        let_the_wait_pass()
    let_the_wait_pass()
    assert (Delivery.objects.get().state, len(receiver.got)) == ("given_up", 10)

    receiver.status = 204
    client.force_login(superuser)
    client.post("/admin/webhooks/delivery/", {"action": "redeliver", "_selected_action": delivery.pk})
    let_the_wait_pass()
    let_the_wait_pass()
    assert Delivery.objects.get().state == "delivered"
    assert [attempt.status for attempt in delivery.attempts.all()] == [500] * 10 + [204]
    assert len({(got.headers["webhook-id"], got.body) for got in receiver.got}) == 1
    assert (history(endpoint)[0].action, history(endpoint)[0].actor) == ("webhook.redelivered", superuser)


def test_the_servers_own_runner_tries_again(
    endpoint, receiver, settings, monkeypatch, request, transactional_db
):
    settings.JOB_SWEEP_SECONDS = 0.05
    monkeypatch.setattr("core.webhooks.jobs.WAITS", (timedelta(0),) * 2)
    receiver.status = 503
    request.getfixturevalue("job_runner")
    services.deliver(endpoint, Event.TEST, {})
    wait_until(Delivery.objects.filter(state="given_up").exists, what="the last attempt")
    assert len(receiver.got) == 3


@pytest.mark.parametrize(("asked", "seconds"), [("3600", 3600), ("999999999", 86400), ("soon", 5)])
def test_the_receiver_may_ask_for_a_longer_wait(endpoint, receiver, asked, seconds):
    receiver.status, receiver.headers = 429, {"Retry-After": asked}
    assert (send_test(endpoint).due_at - timezone.now()).total_seconds() == pytest.approx(seconds, abs=30)


def test_gone_switches_the_webhook_off(endpoint, receiver):
    receiver.status = 410
    assert (send_test(endpoint).state, Endpoint.objects.get().is_active) == ("given_up", False)


def test_deactivating_the_institution_stops_what_is_on_its_way(endpoint, receiver):
    receiver.status = 500
    send_test(endpoint)
    Institution.objects.update(is_active=False)
    let_the_wait_pass()
    assert (Delivery.objects.get().state, len(receiver.got)) == ("given_up", 1)


def test_jobs_that_break_down_count_as_attempts(endpoint, monkeypatch):
    monkeypatch.setattr(sending, "send", None)
    send_test(endpoint)
    for _ in range(12):
        let_the_wait_pass()
    assert (Delivery.objects.get().state, Job.objects.filter(state="failed").count()) == ("given_up", 10)


@pytest.mark.parametrize(("hours", "old_works"), [(23, True), (25, False)])
def test_a_replaced_secret_signs_for_another_day(endpoint, receiver, hours, old_works):
    old = endpoint.secret
    services.replace_secret(endpoint, actor=None)
    Endpoint.objects.update(former_secret_ends=endpoint.former_secret_ends - timedelta(hours=hours))
    send_test(endpoint)
    [got] = receiver.got
    assert Webhook(endpoint.secret).verify(got.body, dict(got.headers))["type"] == "webhook.test"
    with nullcontext() if old_works else pytest.raises(WebhookVerificationError):
        Webhook(old).verify(got.body, dict(got.headers))


def test_the_manuals_receiver_reads_a_message(endpoint, receiver):
    publish_edition()
    run_pending()
    [got], names = receiver.got, {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs" / "webhooks.md").read_text(), re.DOTALL)[1], names)
    assert (
        names["route_to_fetch"](endpoint.secret, got.body, dict(got.headers)) == f"editions/{got.data['id']}/"
    )
    with pytest.raises(WebhookVerificationError):
        names["route_to_fetch"](endpoint.secret, got.body + b" ", dict(got.headers))


def test_a_superuser_adds_one_tries_it_and_reads_the_log_in_a_browser(open_page, superuser, receiver):
    page = open_page(superuser, "/admin/webhooks/endpoint/add/")
    page.select_option("[name=institution]", label="Lender A")
    for host in ("127.0.0.2", "127.0.0.1"):
        page.fill("[name=url]", f"http://{host}:{receiver.server_port}/a-key-in-the-path")
        with page.expect_navigation():
            page.click("[name=_save]")
        assert ("er en intern adresse" in page.content()) is (host == "127.0.0.2")
    secret = page.inner_text("#secret")
    page.get_by_role("link", name="Jeg har kopieret den").click()
    page.check("[name=_selected_action]")
    page.select_option("[name=action]", "send_test")
    with page.expect_navigation():
        page.click("[name=index]")
    run_pending()

    assert (
        Webhook(secret).verify(receiver.got[0].body, dict(receiver.got[0].headers))["type"] == "webhook.test"
    )
    for path in (
        "endpoint/",
        f"endpoint/{Endpoint.objects.get().pk}/",
        f"delivery/{Delivery.objects.get().pk}/",
    ):
        page.goto(f"/admin/webhooks/{path}")
        assert (path, serious_axe_findings(page), secret in page.content()) == (path, [], False)
    assert "Modtageren svarede 200." in page.content()
    assert not re.search("whsec|a-key-in", str(list(Entry.objects.values())))
