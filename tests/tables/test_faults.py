"""With real PostgreSQL, Redis and two workers, each fault ends with exactly one whole edition."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal as D

import pytest
from django.db import connection

from core.accounts.models import User
from core.audit.models import Entry
from core.errors import InputError
from core.jobs import dispatch
from core.jobs.services import enqueue
from tables import builds, editions, jobs, publishing
from tables.engine.calendar import Period
from tables.models import Edition
from tests.core.jobs.handlers import Gate
from tests.processes import wait_until
from tests.tables.market import AVERAGES, load
from tests.tables.support import draft_edition, publish_edition

OCTOBER = jobs.build_params(Period(date(2009, 10, 1)))


@pytest.fixture
def gate(deployment, tmp_path):
    load("averages", AVERAGES, "2009-10,DKK,callable,6,25,8.18", "2009-10,DKK,callable,6,30,8.16")
    deployment.env["GATE"] = str(tmp_path)
    return Gate(tmp_path)


def start_workers(deployment):
    return deployment.workers(2, include="tests.tables.pausing")


def assert_one_whole_edition(job):
    wait_until(lambda: job.refresh_from_db() or job.finished, what="the build to end")
    assert job.succeeded, job.error
    edition = Edition.objects.get()
    assert job.result["edition"] == edition.pk
    assert builds.check(edition).passed
    assert editions.tables_of(edition).read("A", D(6), 330).price == D("83.15")
    assert Entry.objects.filter(action__startswith="edition.").count() == 1


def test_a_worker_killed_in_mid_build(deployment, gate):
    deployment.beat()
    workers = start_workers(deployment)
    job = enqueue(jobs.BUILD, OCTOBER)
    (holder,) = wait_until(gate.arrivals)
    next(worker for worker in workers if worker.pid == holder).kill()
    assert not Edition.objects.exists()
    gate.open()
    assert_one_whole_edition(job)
    assert len(gate.arrivals()) == 2


def test_redis_restarted_empty(deployment, gate):
    gate.open()
    job = enqueue(jobs.BUILD, OCTOBER)
    deployment.redis.restart()
    start_workers(deployment)
    job.refresh_from_db()
    assert job.state == "queued"
    deployment.beat()
    assert_one_whole_edition(job)


def test_a_task_delivered_twice(deployment, gate):
    start_workers(deployment)
    job = enqueue(jobs.BUILD, OCTOBER)
    wait_until(gate.arrivals)
    dispatch.send([job.pk])
    # Queued behind the second delivery, so its end shows that the free worker has dealt with that.
    marker = enqueue(jobs.TEST, OCTOBER)
    wait_until(lambda: marker.refresh_from_db() or marker.finished)
    gate.open()
    assert_one_whole_edition(job)
    assert len(gate.arrivals()) == 1


def test_two_builds_of_one_month_at_once(deployment, gate):
    start_workers(deployment)
    both = [enqueue(jobs.BUILD, OCTOBER), enqueue(jobs.BUILD, OCTOBER)]
    wait_until(waiting_for_the_lock)
    gate.open()
    for job in both:
        assert_one_whole_edition(job)


def waiting_for_the_lock():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks JOIN pg_database d ON d.oid = database "
            "WHERE locktype = 'advisory' AND NOT granted AND datname = current_database()"
        )
        return cursor.fetchall()


@pytest.mark.parametrize("correction", [False, True])
@pytest.mark.parametrize("same_draft", [True, False])
def test_two_people_publishing_at_once(deployment, monkeypatch, same_draft, correction):
    old = publish_edition(rates={}) if correction else None
    load("tables", "valid_from,table,currency,coupon,term,price", "2009-10-07,C,DKK,8,,92")
    drafts = [draft_edition(), Edition.objects.get(origin="imported")]
    for draft in drafts:
        publishing.submit(draft, actor=None)
    start, record = threading.Barrier(2), publishing.record

    def record_once_the_other_has_come(action, **details):
        if action == "edition.published":
            wait_until(waiting_for_the_lock)
        record(action, **details)

    def publish(number):
        try:
            user = User.objects.create(username=f"publisher-{number}", is_publisher=True)
            draft = Edition.objects.get(pk=drafts[0 if same_draft else number].pk)
            start.wait()
            publishing.publish(draft, user=user, reason="A wrong rate", supersedes_id=old and old.pk)
            return "published"
        except InputError as error:
            return error.problems[0].code
        finally:
            connection.close()

    monkeypatch.setattr(publishing, "record", record_once_the_other_has_come)
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(publish, (0, 1))) == ["conflict", "published"]
    assert Edition.objects.published().count() == 1 + correction
    assert builds.check(Edition.objects.current().get()).passed
