import json
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test.client import MULTIPART_CONTENT

from api.models import StoredAnswer
from api.openapi.document import document
from api.routes import valuations
from core.jobs.models import Job
from tests.api.support import ApiClient, authorization, make_key, places, problem, worked_sheet
from tests.tables.support import publish_edition
from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.cases.support import publish_correction
from valuation.cases.models import Case, Revision

KEYED = {"Idempotency-Key": "one"}


def save(api, sheet=None, headers=KEYED):
    return api.post("valuations/", sheet or worked_sheet(), headers=headers)


def test_every_post_that_stores_takes_the_header():
    without = [
        path
        for path, operations in document()["paths"].items()
        if "post" in operations
        and all(p["name"] != "Idempotency-Key" for p in operations["post"]["parameters"])
    ]
    store_nothing = ["calculate/", "calculate/each/", "statements/"]
    store_nothing += ["loans/cash-loan/", "loans/adjustable-rate/", "loans/redemption/"]
    change_nothing_the_second_time = ["valuations/{id}/erasure/", "cover/centres/"]
    assert set(without) == {f"/api/v1/{route}" for route in store_nothing + change_nothing_the_second_time}


def test_a_retry_gets_the_first_answer_even_if_the_tables_have_changed(api, edition):
    first = save(api)
    publish_correction()
    again = save(api, json.dumps(dict(reversed(worked_sheet().items())), indent=1))
    assert (again.status_code, again.content, again["Location"]) == (201, first.content, first["Location"])
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"]) == (None, "true")
    assert Case.objects.count() == 1


def test_a_retried_revision_is_no_conflict(api, edition):
    path = f"valuations/{save(api, headers={}).json()['id']}/revisions/?replaces=1"
    assert [api.post(path, worked_sheet(), headers=KEYED).status_code for _ in range(2)] == [201, 201]
    assert Revision.objects.count() == 2


def test_a_retried_file_is_queued_once_however_it_is_wrapped(api):
    content = csv_file(*worked_rows("A"))
    first = api.post(
        "batches/", {"file": SimpleUploadedFile("a.csv", content)}, MULTIPART_CONTENT, headers=KEYED
    )
    assert api.post("batches/", content, "text/csv", headers=KEYED).content == first.content
    assert Job.objects.count() == 1


def test_a_key_cannot_be_reused_for_another_body_or_route(api, edition):
    save(api)
    for reused in (
        save(api, worked_sheet(reference="other")),
        api.post("batches/", worked_sheet(), headers=KEYED),
    ):
        assert problem(reused, 422)["code"] == "idempotency_key_reused"
    assert (Case.objects.count(), Job.objects.count()) == (1, 0)


def test_keys_are_the_institutions_so_they_outlive_an_api_key(api, edition):
    ids = [
        save(client).json()["id"] for client in (api, ApiClient(make_key()), ApiClient(make_key("Lender B")))
    ]
    assert ids[0] == ids[1] != ids[2]


def test_a_refusal_or_a_crash_leaves_the_key_unused(api, edition, monkeypatch):
    problem(save(api, worked_sheet(date="2001-01-01")), 400)
    with monkeypatch.context() as patch:
        patch.setattr(valuations, "_created", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            save(api)
    assert "Idempotent-Replayed" not in save(api)
    assert Case.objects.count() == 1


def test_without_the_header_or_after_thirty_days_a_request_is_new(api, edition):
    save(api, headers={})
    save(api)
    for days, cases in ((29, 2), (2, 3)):
        StoredAnswer.objects.update(created_at=F("created_at") - timedelta(days=days))
        save(api)
        assert Case.objects.count() == cases


@pytest.mark.parametrize("value", ["", "x" * 256, "two words", "nul\0"])
def test_an_unusable_key_is_refused(api, edition, value):
    assert places(save(api, headers={"Idempotency-Key": value})) == [(None, "Idempotency-Key")]


@pytest.mark.parametrize("installation", ["sqlite_deployment", "deployment"])
def test_requests_that_arrive_together_store_one_case(request, installation):
    site = request.getfixturevalue(installation)
    publish_edition()
    headers, web = authorization(make_key()), site.web("--processes", 2)
    together = threading.Barrier(8)

    def send_each(_):
        with web.client(headers=headers) as client:
            for round_ in range(5):
                together.wait(60)
                answer = client.post(
                    "/api/v1/valuations/", json=worked_sheet(), headers={"Idempotency-Key": str(round_)}
                )
                yield answer.status_code, answer.content

    with ThreadPoolExecutor(8) as pool:
        first, *others = pool.map(list, map(send_each, range(8)))
    assert [status for status, _ in first] == [201] * 5
    assert others == [first] * 7
    assert Case.objects.count() == 5
