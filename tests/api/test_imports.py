"""Importing over the API. The figures are made up."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from api.models import DEFAULT_SCOPES
from bonds.models import Quote, Rate, Series
from core.intake.models import Import
from core.jobs.inline import run_pending
from core.jobs.services import failed_scheduled_runs
from tables.models import Edition
from tests.api.support import ApiClient, make_key, problem
from tests.bonds.support import FOUR_2035

RATES = "date,series,value\n2009-09-25,Lang rente,5.25\n"


@pytest.fixture
def send(db):
    client = ApiClient(make_key(name="Treasury", scopes=["imports"]))
    return lambda text, query="", **options: client.post(f"imports/{query}", text, "text/csv", **options)


def test_a_key_has_the_scope_only_if_it_was_asked_for(db):
    answer = ApiClient(make_key(scopes=DEFAULT_SCOPES)).post("imports/", RATES, "text/csv")
    assert problem(answer, 403)["code"] == "scope_missing"


def test_a_file_is_recognised_and_imported_once(send):
    assert send(RATES, "?dry_run=true").json()["id"] is None
    assert not Rate.objects.exists()
    first, again = (send(RATES, headers={"Idempotency-Key": "week-39"}) for _ in range(2))
    assert (first.status_code, first.json()["kind"], first.json()["new"]) == (201, "rates", 1)
    assert (again.json(), again["Idempotent-Replayed"]) == (first.json(), "true")
    assert Import.objects.get().sender.startswith("API Treasury")
    assert str(Rate.objects.get()) == "LONG_BOND 2009-09-25: 5.25"


def test_a_form_with_a_date_and_the_choice_to_register_series(db):
    file = SimpleUploadedFile("list.csv", f"isin;navn;kurs\n{FOUR_2035};4% 2035 med afdrag;95".encode())
    address = "imports/?kind=quotes&date=2009-09-30&create_series=true"
    assert ApiClient(make_key()).post(address, {"file": file}, MULTIPART_CONTENT).status_code == 201
    assert (str(Quote.objects.get().date), Series.objects.get().coupon) == ("2009-09-30", 4)


def test_tables_become_a_draft_and_cannot_be_published(send):
    tables = "valid_from,table,currency,coupon,term,price\n2009-10-07,C,DKK,8,,92"
    assert problem(send(tables, "?publish=true"), 400)["errors"][0]["field"] == "publish"
    send(tables)
    assert Edition.objects.get().status == "draft"


def test_a_refusal_goes_to_the_sender_and_to_the_front_page(send):
    faulty = RATES + "2009-10-02,LONG_BOND,?"
    send(faulty, "?dry_run=true")
    run_pending()
    assert not failed_scheduled_runs().exists()
    (fault,) = problem(send(faulty), 400)["errors"]
    assert (fault["row"], fault["field"], Rate.objects.count()) == (3, "value", 0)
    run_pending()
    failure = failed_scheduled_runs().get()
    assert "API Treasury" in str(failure.title)
    assert [(fault.row, fault.field) for fault in failure.problems] == [(3, "value")]
