from datetime import datetime, time, timedelta

import pytest
from django.core import mail

from core.jobs import registry, schedules
from core.jobs.inline import run_pending
from core.jobs.mail import mail_failures
from core.jobs.models import Job
from core.jobs.registry import Run
from core.jobs.services import dismiss, enqueue, failed_scheduled_runs, retry
from tests.core.jobs.handlers import stored
from tests.processes import free_port

pytestmark = pytest.mark.django_db


def daily(at=time(6), **params):
    def runs(first, last):
        # A day too many at each end, as a schedule that thinks in months would give.
        days = (first + timedelta(n) for n in range(-1, (last - first).days + 2))
        return [Run(str(day), day, at, {"label": str(day), **params}) for day in days]

    return runs


@pytest.fixture
def declared(monkeypatch):
    monkeypatch.setattr(schedules, "SCHEDULES", {})
    return schedules.SCHEDULES


def tick(moment):
    schedules.enqueue_due(datetime.fromisoformat(moment))
    run_pending()
    return stored()


@pytest.mark.parametrize(
    ("day", "just_before", "due"), [("2026-01-05", "04:59", "05:00"), ("2026-07-02", "03:59", "04:00")]
)
def test_six_oclock_is_copenhagens_in_winter_and_summer(declared, day, just_before, due):
    declared["test.store"] = daily()
    assert tick(f"{day}T{just_before}Z") == []
    assert tick(f"{day}T{due}Z") == [day]
    assert tick(f"{day}T12:00Z") == [day]


@pytest.mark.parametrize("day", ["2026-03-29", "2026-10-25"])
def test_a_run_in_the_hour_that_the_clocks_skip_or_repeat_happens_once(declared, day):
    declared["test.store"] = daily(time(2, 30))
    for hour in ("00:10", "00:40", "01:10", "01:40", "02:10"):
        tick(f"{day}T{hour}Z")
    assert stored() == [day]


def test_runs_missed_in_downtime_are_made_up_oldest_first(declared):
    declared["test.store"] = daily()
    assert tick("2026-01-30T03:00Z") == []
    tick("2026-02-02T03:00Z")
    assert [job.key for job in Job.objects.order_by("pk")] == ["2026-01-30", "2026-01-31", "2026-02-01"]
    assert tick("2026-02-02T06:00Z")[3:] == ["2026-02-02"]


def test_a_broken_schedule_is_reported_and_neither_stops_others_nor_loses_its_runs(declared):
    declared["test.needs_file"] = lambda first, last: 1 / 0
    declared["test.store"] = daily()
    tick("2026-01-05T12:00Z")
    assert tick("2026-01-05T13:00Z") == ["2026-01-05"]
    assert [str(job.title) for job in failed_scheduled_runs()] == ["Read the schedule test.needs_file"]
    declared["test.needs_file"] = daily(path=".")
    tick("2026-01-06T12:00Z")
    assert Job.objects.filter(name="test.needs_file", state="succeeded").count() == 2


def test_every_declared_schedule_has_a_handler():
    assert set(registry.SCHEDULES) <= set(registry.HANDLERS)


@pytest.fixture
def lacking(declared, tmp_path):
    declared["test.needs_file"] = daily(path=str(tmp_path / "data"))
    enqueue("test.needs_file", {"path": str(tmp_path / "data")})  # Started by hand, so not listed.
    tick("2026-01-05T12:00Z")
    return failed_scheduled_runs().get()


def test_a_run_that_lacked_data_is_listed_until_it_is_retried(lacking, tmp_path):
    (tmp_path / "data").touch()
    retry(lacking)
    run_pending()
    lacking.refresh_from_db()
    assert (lacking.succeeded, failed_scheduled_runs().count()) == (True, 0)


def test_a_dismissed_run_is_not_listed(lacking):
    assert dismiss(lacking)
    assert not failed_scheduled_runs().exists()


def test_administrators_get_one_mail_where_mail_is_set_up(lacking, settings, owner, table_admin, publisher):
    mail_failures()
    assert mail.outbox == []
    settings.MAIL_ENABLED, settings.SITE_URL = True, "https://kontant.example"
    mail_failures()
    mail_failures()
    [sent] = mail.outbox
    assert sent.to == [publisher.email, table_admin.email]
    assert sent.subject == "En planlagt kørsel mislykkedes: Kørsler"
    assert "række 7: Prøv igen" in sent.body
    assert f"https://kontant.example/jobs/{lacking.pk}/" in sent.body


def test_a_mail_that_the_server_refused_is_sent_later(lacking, settings, table_admin):
    working = settings.EMAIL_BACKEND
    settings.MAIL_ENABLED = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    mail_failures()
    settings.EMAIL_BACKEND = working
    mail_failures()
    assert len(mail.outbox) == 1
