from datetime import UTC, datetime

import pytest

from core.jobs.inline import run_pending
from core.jobs.mail import mail_failures
from core.jobs.models import Job
from core.jobs.schedules import enqueue_due
from tables.models import Edition
from tests.tables.market import AVERAGES, MID_OCTOBER, RATES, SEPTEMBER, load, rates
from tests.tables.support import publish_edition

pytestmark = pytest.mark.django_db
ENGLISH = {"Accept-Language": "en"}


def tick(moment):
    """Let the schedule run at a time in UTC, and return the table jobs so far."""
    enqueue_due(datetime.fromisoformat(moment).replace(tzinfo=UTC))
    run_pending()
    return list(Job.objects.filter(name__startswith="tables.").order_by("scheduled_for"))


def test_the_draft_is_made_once_on_the_second_working_day_in_copenhagen_time():
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8.16")
    assert not tick("2009-10-01 12:00")
    assert not tick("2009-10-02 03:59")
    assert [job.succeeded for job in tick("2009-10-02 04:00")] == [True]
    assert len(tick("2009-10-05 12:00")) == 1
    edition = Edition.objects.get()
    assert (edition.status, edition.built_by_name) == ("draft", "schedule")


def test_it_catches_up_after_downtime():
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8", "2009-11,DKK,callable,6,30,7")
    tick("2009-09-30 12:00")
    assert [job.scheduled_for.day for job in tick("2009-11-10 12:00")] == [2, 16, 3]
    assert [edition.valid_from.month for edition in Edition.objects.all()] == [11, 10]


@pytest.mark.parametrize(("reference", "drafts"), [("4.5", 0), ("4.51", 1)])
def test_the_sixteenth_drafts_an_edition_only_if_it_is_called_for(reference, drafts):
    publish_edition()
    load("rates", RATES, *rates("REFERENCE_AVERAGE", SEPTEMBER + MID_OCTOBER, 4, 4, 4, *[reference] * 3))
    load("rates", RATES, "2009-10-15,LONG_BOND,6")
    (job,) = tick("2009-10-16 12:00")
    assert job.succeeded
    assert Edition.objects.filter(extraordinary=True, status="draft").count() == drafts
    assert ("No extraordinary edition" in str(job.summary)) is not bool(drafts)


def test_a_run_without_data_says_so_on_the_front_page_and_by_mail(client, table_admin, settings, mailoutbox):
    settings.MAIL_ENABLED = True
    tick("2009-10-02 12:00")
    mail_failures()
    client.force_login(table_admin)
    assert "No table can be built for October 2009" in client.get("/tables/overview/", headers=ENGLISH).text
    assert any("ikke dannes nogen tabel" in mail.body for mail in mailoutbox)


def test_a_run_that_lacks_some_data_says_so_too(
    client, table_admin, owner, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.MAIL_ENABLED = True
    load("rates", RATES, "2009-09-30,LONG_BOND,6")
    with django_capture_on_commit_callbacks(execute=True):
        tick("2009-10-02 12:00")
    (mail,) = mailoutbox
    assert mail.to == [table_admin.email]
    assert "Tabel A er udeladt" in mail.body
    client.force_login(table_admin)
    assert "Table A is left out" in client.get("/tables/overview/", headers=ENGLISH).text
