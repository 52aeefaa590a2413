import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from api.routes import batches
from core.jobs.inline import run_pending
from core.jobs.models import Job
from tests.api.support import ApiClient, make_key, places, problem, worked_sheet
from tests.valuation.batches.support import csv_file, worked_rows

pytestmark = pytest.mark.usefixtures("edition")

FILE = csv_file(*worked_rows("A"), "B,2009-10-12,dwelling,down_payment,1.2.3,,,,,,", *worked_rows("C"))


def upload(api, content=FILE, field="file"):
    return api.post("batches/", {field: SimpleUploadedFile("portefølje.csv", content)}, MULTIPART_CONTENT)


def finished(api, started):
    run_pending()
    return api.get(started["Location"]).json()


def test_a_file_is_queued_and_then_has_each_sheets_result_or_faults(api):
    started = upload(api)
    queued = started.json()
    assert (started.status_code, queued["state"], queued["results"]) == (202, "queued", None)
    assert problem(api.get(f"jobs/{queued['id']}/result/"), 409)["code"] == "not_finished"

    job = finished(api, started)
    assert [job[name] for name in ("state", "percent", "sheets", "faulty")] == ["succeeded", 100, 3, 1]
    assert [result["cash_value"] for result in job["results"]] == ["856289", None, "856289"]
    [fault] = job["results"][1]["errors"]
    assert (fault["row"], fault["field"]) == (6, "debt")
    assert json.loads(api.get(job["result_url"]).getvalue()) == job["results"]
    assert api.get(job["result_url"], {"format": "csv"}).text.count("856289") == 2
    assert api.get(job["result_url"], {"format": "xlsx"}).content.startswith(b"PK")


@pytest.mark.parametrize(
    ("content", "media_type"),
    [
        (csv_file(*worked_rows("A")), "text/csv"),
        (csv_file(*worked_rows("A")), "application/x-www-form-urlencoded"),  # curl's default
        ([worked_sheet()], "application/json"),
        (worked_sheet(), "application/json"),
    ],
)
def test_the_file_may_be_the_whole_body(api, content, media_type):
    job = finished(api, api.post("batches/", content, media_type))
    assert [result["cash_value"] for result in job["results"]] == ["856289"]
    assert b"856289" in api.get(job["result_url"]).getvalue()


def test_many_results_are_left_out_rather_than_cut_short(api, monkeypatch):
    monkeypatch.setattr(batches, "MOST_INLINE_RESULTS", 2)
    job = finished(api, upload(api))
    assert (job["results"], len(json.loads(api.get(job["result_url"]).getvalue()))) == (None, 3)


def test_an_unreadable_file_fails_its_job_with_the_cause(api):
    job = finished(api, upload(api, b'[{"date": '))
    assert (job["state"], job["result_url"], job["errors"][0]["code"]) == ("failed", None, "bad_json")
    assert problem(api.get(f"jobs/{job['id']}/result/"), 409)["code"] == "job_failed"


def test_what_is_plainly_wrong_is_refused_at_once(api):
    assert places(upload(api, field="sheets")) == [(None, "file")]
    for refused in (upload(api, b"a,b\n1,2"), upload(api, b""), api.post("batches/", b"", "text/csv")):
        assert problem(refused, 400)["errors"]
    problem(api.post("batches/", b"x", "multipart/form-data"), 400)
    problem(api.post("batches/", FILE, "text/csv", CONTENT_LENGTH=str(2 * 10**8)), 413)
    assert not Job.objects.exists()


def test_neither_an_outsiders_job_nor_the_systems_can_be_seen(api):
    job = finished(api, upload(api))
    outsider = ApiClient(make_key("Lender B"))
    for address in (job["url"], job["result_url"]):
        problem(outsider.get(address), 404)
    problem(api.get(f"jobs/{Job.objects.create(name='tables.build').pk}/"), 404)
