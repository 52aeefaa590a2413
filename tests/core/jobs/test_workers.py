"""Real PostgreSQL, Redis, beat and two workers."""

import signal
import ssl

import pytest

from config import environment
from config.celery import app
from core.jobs import broker, dispatch
from core.jobs.models import Job
from core.jobs.services import enqueue
from tests.core.jobs import handlers
from tests.core.jobs.handlers import Gate, stored
from tests.processes import wait_until


@pytest.fixture
def gate(tmp_path):
    return Gate(tmp_path)


@pytest.fixture
def workers(deployment):
    deployment.spawn("beat")
    return deployment.workers(2, include=handlers.MODULE)


def ended(job):
    return wait_until(Job.objects.filter(pk=job.pk, state__in=["succeeded", "failed"]).first, what=job)


def worker_at(gate, workers):
    [group] = wait_until(gate.arrivals)
    return next(worker for worker in workers if worker.pid == group)


def test_a_worker_killed_while_storing_leaves_the_work_done_once(workers, gate):
    job = enqueue("test.store", {"during": str(gate.folder)})
    worker_at(gate, workers).kill()
    gate.open()
    assert (ended(job).attempts, stored()) == (2, ["whole"])


def test_a_frozen_worker_that_wakes_after_its_job_was_taken_stores_nothing(workers, gate):
    job = enqueue("test.store", {"during": str(gate.folder)})
    frozen = worker_at(gate, workers)
    frozen.send(signal.SIGSTOP)
    gate.open()
    assert ended(job).succeeded
    frozen.send(signal.SIGCONT)
    wait_until(lambda: "lost its lease" in frozen.log)
    assert stored() == ["whole"]


def test_chunks_delivered_twice_are_shared_between_workers_and_gathered_once(deployment, workers, gate):
    job = enqueue("test.squares", {"count": 12, "gate": str(gate.folder)})
    dispatch.send([job.pk])
    wait_until(lambda: len(gate.arrivals()) == 2, what="both workers")
    dispatch.send([job.pk, *job.chunks.values_list("pk", flat=True)])
    gate.open()
    assert ended(job).result == [n * n for n in range(12)]
    assert stored() == sorted(["chunk", "finish", *(f"chunk {n}" for n in range(12))])


def test_jobs_outlive_redis_being_down_and_coming_back_empty(deployment, workers, gate):
    running = enqueue("test.squares", {"count": 6, "gate": str(gate.folder)})
    wait_until(lambda: len(gate.arrivals()) == 2, what="both workers")
    deployment.redis.kill()
    never_sent = enqueue("test.store")
    gate.open()
    # Both finish the chunk in hand with no Redis to acknowledge it to, and must go on listening.
    wait_until(lambda: all("Redis was away" in worker.log for worker in workers), what="both workers")
    deployment.redis.start()
    assert (ended(running).result, ended(never_sent).result) == ([0, 1, 4, 9, 16, 25], "whole")
    assert len(stored()) == len(set(stored())) == 9


def test_jobs_outlive_a_crash_of_the_database(deployment, workers, gate):
    job = enqueue("test.store", {"during": str(gate.folder)})
    wait_until(gate.arrivals)
    deployment.restart_postgres()
    gate.open()
    assert (ended(job).attempts, stored()) == (2, ["whole"])


def test_a_job_that_kills_its_process_is_given_up_and_the_workers_live_on(workers):
    assert "interrupted 3 times" in ended(enqueue("test.kills_its_process")).error
    assert ended(enqueue("test.store")).succeeded
    assert [worker.stop() for worker in workers] == [0, 0]


def test_queueing_returns_when_redis_takes_connections_but_never_answers(deployment, monkeypatch):
    monkeypatch.undo()  # The product's own wait holds here.
    deployment.redis.send(signal.SIGSTOP)
    jobs = [enqueue("test.store") for _ in range(3)]
    assert list(Job.objects.filter(state="queued", sent_at=None).order_by("pk")) == jobs


def test_redis_does_not_redeliver_a_job_that_may_still_be_running():
    assert app.conf.broker_transport_options["visibility_timeout"] > app.conf.task_time_limit


def test_a_rediss_address_is_encrypted_and_its_certificate_checked(monkeypatch):
    monkeypatch.setenv("REDIS_URL", "rediss://:secret@localhost:6380/2")
    with app.connection_for_write(environment.redis_url()) as unopened:
        assert isinstance(unopened.transport, broker.Transport)
        assert (unopened.ssl, unopened.port) == ({"ssl_cert_reqs": ssl.CERT_REQUIRED}, 6380)
