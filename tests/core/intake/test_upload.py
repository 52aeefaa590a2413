from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from bonds.models import Quote
from core.intake import limits, uploads, views
from core.intake.models import Import, Upload
from core.intake.services import import_file
from core.intake.sources import Source
from core.jobs.inline import run_pending
from tests.core.intake.support import CLEAN, cells_of, with_sheet

pytestmark = pytest.mark.usefixtures("prices")


def logged_in(user, **options):
    client = Client(headers={"Accept-Language": "en"}, **options)
    client.force_login(user)
    return client


@pytest.fixture
def client(table_admin):
    return logged_in(table_admin)


def send(client, content=CLEAN, name="prices.csv"):
    file = SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())
    return client.post(reverse("intake:upload"), {"file": file}, follow=True)


def confirm(client, version=1):
    return client.post(reverse("intake:confirm", args=[Upload.objects.get().pk, version]), follow=True)


def test_nothing_is_stored_until_it_is_confirmed_and_then_only_once(client, table_admin):
    assert send(client).context["upload"].expected.new == 2
    assert not Quote.objects.exists()
    assert "The file is imported" in confirm(client).text
    confirm(client)
    assert (Quote.objects.count(), Import.objects.get().user) == (2, table_admin)
    assert bytes(Upload.objects.get().content) == b""


def test_two_requests_that_both_saw_it_waiting_import_once(client):
    send(client)
    first, second = Upload.objects.get(), Upload.objects.get()
    uploads.confirm(first, 1)
    uploads.confirm(second, 1)
    assert Import.objects.count() == 1


def test_a_large_file_is_checked_and_imported_by_jobs(client, monkeypatch):
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", 10)
    assert "The file is large" in send(client).text
    run_pending()
    assert "The file is large" in confirm(client).text
    assert not Quote.objects.exists()
    run_pending()
    assert "The file is imported" in client.get(Upload.objects.get().get_absolute_url(), follow=True).text
    assert Quote.objects.count() == 2


def test_a_job_that_ends_while_the_page_is_made_is_still_waited_for(client, monkeypatch):
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", 10)
    send(client)
    monkeypatch.setattr(views, "importers", lambda: run_pending() or {})
    assert "The file is large" in client.get(Upload.objects.get().get_absolute_url()).text


@pytest.mark.parametrize("at_once_bytes", [10, 10_000])
def test_a_preview_that_the_data_has_overtaken_is_shown_again(client, monkeypatch, at_once_bytes):
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", at_once_bytes)
    send(client)
    run_pending()
    import_file("prices", Source("other.csv", b"date,isin,price\n2009-09-02,B2,99\n"))
    for _click in range(2):
        page = confirm(client)
        run_pending()
    assert "the stored data changed after the preview" in page.text
    assert Quote.objects.get().price == 99
    confirm(client, version=2)
    run_pending()
    assert Quote.objects.count() == 2


def test_faults_are_listed_as_text_and_cannot_be_confirmed(client):
    page = send(client, CLEAN + "2009-09-03,C,<b>=1</b>\n" * 250, name="<i>.csv")
    assert "The file has 250 faults" in page.text
    assert "<b>" not in page.text
    assert "<i>" not in page.text
    confirm(client)
    assert not Quote.objects.exists()
    faults = cells_of(client.get(reverse("intake:faults", args=[Upload.objects.get().pk])).content)
    assert (len(faults), faults[-1][1:3]) == (251, ["253", "price"])


def test_an_unrecognised_file_is_given_a_kind_and_then_columns(client):
    assert "was not recognised" in send(client, "Title\nDag;Papir;Slut\n1/9/2009;A;95,5\n").text
    url = Upload.objects.get().get_absolute_url()
    form = client.post(url, {"kind": "prices"}, follow=True).context["form"]
    assert [column["samples"] for column in form.chooser()] == [["1/9/2009"], ["A"], ["95,5"]]
    client.post(url, {"kind": "prices", "column_0": "date", "column_1": "isin", "column_2": "price"})
    assert "Look it over again" in confirm(client, version=2).text
    confirm(client, version=3)
    assert Quote.objects.get().isin == "A"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: with_sheet(" " * 11_000_000), "unreasonable size"),
        (lambda: b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        (lambda: b"%PDF-1.7", "not CSV"),
    ],
)
def test_a_file_that_cannot_be_opened_is_not_kept(client, make, words):
    assert words in send(client, make()).text
    assert not Upload.objects.exists()


def test_an_oversized_request_is_refused_before_its_body_is_read(client):
    page = client.post(reverse("intake:upload"), CONTENT_LENGTH=str(2 * limits.MAX_FILE_BYTES))
    assert (page.status_code, "larger than 100 MB" in page.text) == (413, True)


def test_an_upload_needs_the_csrf_token(table_admin):
    assert send(logged_in(table_admin, enforce_csrf_checks=True)).status_code == 403


def test_discarded_and_forgotten_uploads_are_removed(client):
    send(client)
    Upload.objects.update(at=timezone.now() - timedelta(days=8))
    send(client)
    client.post(reverse("intake:discard", args=[Upload.objects.get().pk]))
    assert not Upload.objects.exists()


def test_the_template_is_a_file_that_is_recognised(client):
    template = client.get(reverse("intake:template", args=["prices"]), headers={"Accept-Language": "da"})
    assert cells_of(template.content) == [["dato", "fondskode", "kurs", "udestående beløb"]]
    assert send(client, template.content).context["upload"].kind == "prices"


def test_who_may_do_what(client, make_user, publisher, outsider):
    send(client)
    pk, done = Upload.objects.get().pk, import_file("prices", Source("a.csv", CLEAN.encode()))

    def answers(user):
        other = logged_in(user)
        pages = [reverse("intake:upload"), reverse("intake:history"), done.get_absolute_url()]
        pages += [reverse("intake:preview", args=[pk]), reverse("intake:faults", args=[pk])]
        other.post(reverse("intake:discard", args=[pk]))
        return [other.get(page).status_code for page in pages] + [confirm(other).status_code]

    assert answers(make_user("colleague", is_table_admin=True)) == [200, 200, 200, 404, 404, 404]
    assert answers(publisher) == [403, 200, 200, 403, 403, 403]
    assert answers(outsider) == [403] * 6
    assert Client().post(reverse("intake:upload")).status_code == 302
