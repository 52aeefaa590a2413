import pytest
from django.template import RequestContext, Template
from django.utils import timezone
from playwright.sync_api import expect

from core.jobs.inline import run_pending
from core.jobs.services import enqueue, failed_scheduled_runs
from tests.browsing import serious_axe_findings
from tests.core.jobs.handlers import Gate


def reach(client, user, job):
    """The status of each of the job's routes for the user, and whether the list shows it."""
    client.force_login(user)
    url = job.get_absolute_url()
    return [
        client.get(url).status_code,
        client.get(f"{url}progress/").status_code,
        client.post(f"{url}retry/").status_code,
        client.post(f"{url}dismiss/").status_code,
        f'href="{url}"' in client.get("/jobs/").text,
    ]


ALLOWED, REFUSED = [200, 200, 302, 302, True], [404, 404, 404, 404, False]


def test_an_institutions_job_is_its_officers_alone(client, owner, colleague, outsider, table_admin):
    job = enqueue("test.store", user=owner, institution=owner.institution)
    assert reach(client, owner, job) == reach(client, colleague, job) == ALLOWED
    assert reach(client, outsider, job) == reach(client, table_admin, job) == REFUSED


def test_a_system_job_is_the_administrators_alone(client, owner, table_admin, publisher):
    job = enqueue("test.store")
    assert reach(client, table_admin, job) == reach(client, publisher, job) == ALLOWED
    assert reach(client, owner, job) == REFUSED


@pytest.fixture
def failed_run(db, tmp_path):
    job = enqueue("test.needs_file", {"path": str(tmp_path / "data")}, scheduled_for=timezone.now())
    run_pending()
    return job


def test_failed_runs_are_drawn_for_administrators_only(rf, failed_run, owner, table_admin):
    def drawn(user):
        request = rf.get("/")
        request.user = user
        return Template("{% load jobs %}{% failed_scheduled_runs %}").render(RequestContext(request))

    assert "row 7: Try again" in drawn(table_admin)
    assert drawn(owner).strip() == ""


@pytest.mark.parametrize(("asked", "followed"), [("/admin/", True), ("//elsewhere.example/", False)])
def test_dismissing_leads_back_to_our_own_pages_only(client, failed_run, table_admin, asked, followed):
    client.force_login(table_admin)
    response = client.post(f"/jobs/{failed_run.pk}/dismiss/", {"next": asked})
    assert response.url == (asked if followed else failed_run.get_absolute_url())
    assert not failed_scheduled_runs().exists()


def test_progress_is_shown_live_to_the_end(open_page, job_runner, table_admin, tmp_path):
    job = enqueue("test.store", {"before": str(tmp_path)})
    page, listing = open_page(table_admin, job.get_absolute_url()), open_page(table_admin, "/jobs/")
    expect(page.get_by_role("progressbar")).to_have_attribute("value", "25")
    assert serious_axe_findings(page) == serious_axe_findings(listing) == []
    Gate(tmp_path).open()
    expect(page.get_by_role("link", name="Åbn resultatet")).to_be_visible()
    expect(listing.locator(".badge")).to_have_text("Færdig")


def test_a_failed_job_says_why_and_can_be_tried_again(open_page, job_runner, table_admin, tmp_path):
    job = enqueue("test.needs_file", {"path": str(tmp_path / "data")})
    page = open_page(table_admin, job.get_absolute_url())
    expect(page.locator(".notice.error")).to_have_text("række 7: Prøv igen")
    expect(page.get_by_text("Afsluttet")).to_be_visible()
    (tmp_path / "data").touch()
    page.get_by_role("button", name="Prøv igen").click()
    expect(page.locator(".badge")).to_have_text("Færdig")
