import io
import logging
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import OperationalError, transaction
from django.utils import timezone, translation

from core import commands
from core.errors import InputError
from core.jobs import leases, registry, upkeep
from core.jobs.context import JobContext
from core.jobs.execution import execute
from core.jobs.inline import run_next, run_now, run_pending
from core.jobs.models import Job
from core.jobs.services import enqueue, retry
from core.logs import Formatter
from core.messages import msg
from tests.core.jobs.handlers import Gate, store, stored
from tests.processes import wait_until
from tests.support import run_command

pytestmark = pytest.mark.django_db


def ran(name, **params):
    job = enqueue(name, params)
    run_pending()
    return Job.objects.get(pk=job.pk)


def let_leases_lapse():
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=5))
    upkeep.sweep()


@pytest.fixture
def job_of(monkeypatch):
    def register(start):
        monkeypatch.setitem(registry.HANDLERS, "test.own", registry.Handler(start, msg("Jobs")))
        return enqueue("test.own")

    return register


def test_a_job_runs_once_however_often_it_is_delivered():
    job = enqueue("test.store")
    assert [execute(job.pk), execute(job.pk)] == [True, False]
    job.refresh_from_db()
    assert (job.state, job.result, job.percent, stored()) == ("succeeded", "whole", 100, ["whole"])


def test_a_key_gives_one_job_for_each_name():
    first = enqueue("test.store", {"label": "first"}, key="2026-01")
    assert enqueue("test.store", {"label": "second"}, key="2026-01") == first
    assert enqueue("test.breaks", key="2026-01") != first
    assert enqueue("test.store") != enqueue("test.store")


def test_decimals_and_dates_are_kept_as_text(job_of):
    job = job_of(lambda job: {"price": Decimal("92.10"), "day": date(2009, 10, 7)})
    run_pending()
    job.refresh_from_db()
    assert job.result == {"price": "92.10", "day": "2009-10-07"}


def test_bad_input_is_shown_in_the_readers_language(tmp_path):
    job = ran("test.needs_file", path=str(tmp_path / "absent"))
    assert (job.state, job.error, job.problems[0].code) == ("failed", "row 7: Try again", "no_data")
    with translation.override("da"):
        assert job.error == "række 7: Prøv igen"


def test_an_unexpected_error_stores_nothing_and_repeats_no_input(caplog):
    caplog.handler.setFormatter(Formatter())
    typed = "Strandvejen " + "12"
    with caplog.at_level(logging.INFO):
        job = ran("test.breaks", label=typed)
    assert (job.state, stored()) == ("failed", [])
    assert f"job-{job.pk}" in job.error
    assert f"[job-{job.pk}]" in caplog.text
    assert "ValueError" in caplog.text
    assert typed not in job.error + caplog.text


def test_a_worker_that_lost_its_lease_cannot_store_fail_or_report():
    job = enqueue("test.store")
    slow = leases.claim(job.pk)
    let_leases_lapse()
    quick = leases.claim(job.pk)
    for act in (
        lambda: JobContext(slow).commit(lambda: store("stale")),
        lambda: JobContext(slow).progress(1, 2),
        lambda: leases.fail(slow, []),
    ):
        with pytest.raises(leases.LeaseLostError):
            act()
    JobContext(quick).commit(lambda: store("fresh"))
    assert stored() == ["fresh"]


def test_losing_the_lease_in_the_middle_of_storing_undoes_the_work():
    held = leases.claim(enqueue("test.store").pk)
    with pytest.raises(leases.LeaseLostError):
        JobContext(held).commit(lambda: [store("stale"), let_leases_lapse()])
    assert stored() == []


def test_the_sweep_leaves_a_living_worker_alone():
    held = leases.claim(enqueue("test.store").pk)
    upkeep.sweep()
    assert leases.renew(held)


def test_a_job_is_given_up_after_three_attempts_and_can_then_be_retried():
    job = enqueue("test.store")
    for _ in range(3):
        assert leases.claim(job.pk)
        let_leases_lapse()
    job.refresh_from_db()
    assert job.error == "The job was interrupted 3 times and has been given up."
    assert [retry(job), retry(job)] == [True, False]
    run_pending()
    assert stored() == ["whole"]


def test_a_database_outage_is_not_the_jobs_failure(job_of):
    outages = [OperationalError()]

    def start(job):
        if outages:
            raise outages.pop()

    job = job_of(start)
    with pytest.raises(OperationalError):
        run_pending()
    let_leases_lapse()
    run_pending()
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("succeeded", 2)


def test_a_job_stopped_with_ctrl_c_is_not_finished_later(job_of):
    def start(job):
        raise KeyboardInterrupt

    job = job_of(start)
    with pytest.raises(KeyboardInterrupt):
        run_pending()
    let_leases_lapse()
    job.refresh_from_db()
    assert job.error == "The job was stopped by hand."


@pytest.mark.parametrize(("count", "squares"), [(0, []), (1, [0]), (4, [0, 1, 4, 9])])
def test_chunks_are_gathered_in_order_once_and_then_removed(count, squares):
    job = ran("test.squares", count=count)
    assert job.result == squares
    assert stored() == ["chunk", *(f"chunk {n}" for n in range(count)), "finish"]
    assert list(Job.objects.all()) == [job]


def test_progress_counts_finished_chunks_and_a_new_job_goes_before_them():
    job = enqueue("test.squares", {"count": 4})
    run_next(), run_next()
    enqueue("test.store")
    run_next()
    job.refresh_from_db()
    assert (job.state, job.percent, stored()) == ("waiting", 25, ["chunk", "chunk 0", "whole"])


def test_a_failed_chunk_fails_the_job_and_a_retry_does_only_the_rest(tmp_path):
    job = ran("test.squares", count=3, lacks_data=1, path=str(tmp_path / "data"))
    assert (job.error, stored()) == ("row 7: Try again", ["chunk", "chunk 0"])
    (tmp_path / "data").touch()
    retry(job)
    run_pending()
    job.refresh_from_db()
    assert (job.result, job.error) == ([0, 1, 4], "")
    assert stored() == ["chunk", "chunk 0", "chunk 1", "chunk 2", "finish"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_command_draws_a_bar_on_a_terminal_and_not_in_a_file():
    terminal, file = Terminal(), io.StringIO()
    assert run_now("test.squares", {"count": 3}, stream=terminal) == [0, 1, 4]
    run_now("test.store", stream=file)
    assert "Jobs: 100%" in terminal.getvalue()
    assert file.getvalue() == ""


def test_a_command_gets_a_failure_as_bad_input(tmp_path):
    with pytest.raises(InputError, match="row 7: Try again"):
        run_now("test.needs_file", {"path": str(tmp_path / "absent")})


@pytest.mark.django_db(transaction=True)
def test_without_redis_a_command_runs_what_it_queued_and_nothing_else(tmp_path, monkeypatch):
    class Queues(commands.Command):
        def handle(self, **options):
            enqueue("test.squares", {"count": 1})
            enqueue("test.needs_file", {"path": str(tmp_path / "absent")})

    enqueue("test.store", send=False)
    monkeypatch.setattr("django.core.management.load_command_class", lambda *_: Queues())
    assert run_command("serve") == ("", "Jobs: row 7: Try again\n")
    assert stored() == ["chunk", "chunk 0", "finish"]


@pytest.mark.django_db(transaction=True)
def test_the_servers_runner_shows_progress_and_keeps_its_lease(request, settings, tmp_path):
    settings.JOB_LEASE_SECONDS = 1
    request.getfixturevalue("job_runner")
    with transaction.atomic():
        enqueue("test.store", {"label": "rolled back"})
        transaction.set_rollback(True)
    job = enqueue("test.store", {"before": str(tmp_path)})
    wait_until(Gate(tmp_path).arrivals)
    job.refresh_from_db()
    assert (job.state, job.percent) == ("running", 25)
    wait_until(Job.objects.filter(heartbeat_at__gt=job.heartbeat_at).exists)
    Gate(tmp_path).open()
    wait_until(Job.objects.filter(state="succeeded").exists)
    assert stored() == ["whole"]
