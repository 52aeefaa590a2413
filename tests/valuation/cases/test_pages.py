import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.jobs.inline import run_pending
from tests.valuation.cases.support import (
    CORRECTED_CASH_VALUE,
    draft_case,
    final_case,
    publish_correction,
    worked,
    worked_state,
)
from valuation.batches import results
from valuation.batches.models import Batch
from valuation.cases.views import common

pytestmark = pytest.mark.usefixtures("edition")


@pytest.fixture
def officer(client, owner):
    client.force_login(owner)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return client


def queries(act):
    with CaptureQueriesContext(connection) as captured:
        act()
    return len(captured)


def test_the_list_pages_and_filters(officer, owner, monkeypatch):
    monkeypatch.setattr(common, "PAGE_SIZE", 2)
    draft_case(owner, reference="A"), final_case(owner, reference="B"), draft_case(owner, reference="C")

    def listed(query):
        page = officer.get(f"/cases/?{query}").context["page"]
        return "".join(case.reference for case in page.rows), page.has_next

    assert listed("") == listed("page=x") == ("CB", True)
    assert (listed("page=2"), listed("page=9")) == (("A", False), ("", False))
    assert (listed("show=drafts"), listed("show=finalised&q=prøve")) == (("CA", False), ("B", False))


def test_the_queries_do_not_grow_with_cases_or_lines(officer, owner):
    def counts(lines):
        case = final_case(owner, lines=lines)
        paths = ("/cases/", case.get_absolute_url())
        return [queries(lambda: final_case(owner, lines=lines))] + [
            queries(lambda path=path: officer.get(path)) for path in paths
        ]

    line = worked()["lines"][0] | {"isin": "DK0009769895"}
    counts([line])
    assert counts([line]) == counts([line] * 200)


def test_the_superseded_cases_as_a_workbook(officer, owner, outsider):
    final_case(owner, reference="=mine"), final_case(outsider)
    publish_correction()
    (sheet,) = openpyxl.load_workbook(io.BytesIO(officer.get("/cases/superseded.xlsx").content)).worksheets
    _, row = sheet.values
    assert (row[0], sheet["A2"].data_type) == ("=mine", "s")
    assert row[5:8] == (856_289, CORRECTED_CASH_VALUE, CORRECTED_CASH_VALUE - 856_289)


def test_a_users_text_stays_text(officer, owner):
    markup = '"><script>alert(1)</script>'
    lines = [worked()["lines"][0] | {"label": markup}]
    final, draft = (make(owner, markup, reference=markup, lines=lines) for make in (final_case, draft_case))
    what_if = f"{final.latest.get_absolute_url()}what-if/"
    for path in ("/cases/", final.get_absolute_url(), draft.get_absolute_url(), what_if):
        page = officer.get(path).content.decode()
        assert "alert(1)" in page
        assert "<script>alert" not in page


@pytest.mark.parametrize("body", ["", "[]", '{"state": 1, "sheet": 1, "text": 1}', '{"version": 1e99}'])
@pytest.mark.parametrize(
    "path",
    ["create/", "paste/", "what-if/edition/", "what-if/mortgage/", "{}/save/", "{}/finalise/", "{}/discard/"],
)
def test_a_malformed_request_gets_a_message(officer, owner, path, body):
    answer = officer.post(f"/cases/{path.format(draft_case(owner).pk)}", body, "application/json")
    assert answer.json()["problems"]


def test_another_edition_that_cannot_value_the_sheet_says_why(officer):
    sheet = worked_state(lines=[worked()["lines"][0] | {"callable": False}])
    first = officer.post("/cases/what-if/edition/", {"sheet": sheet}, "application/json").json()["chosen"]
    publish_correction()
    answer = officer.post("/cases/what-if/edition/", {"sheet": sheet, "edition": first}, "application/json")
    assert "no table IK" in answer.json()["html"]


@pytest.mark.parametrize("language", ["da", "en"])
@pytest.mark.parametrize("file_format", ["csv", "xlsx", "json"])
def test_each_template_can_be_uploaded_as_it_is(officer, language, file_format):
    """The prior charges are 505,094 + 50,000, of a limit of 80 % of 900,000."""
    template = officer.get(f"/batches/template.{file_format}", headers={"accept-language": language})
    officer.post("/batches/", {"file": SimpleUploadedFile("template", template.content)})
    run_pending()
    found = [(row.status, row.cash_value, row.room) for row in results.summaries(Batch.objects.get())]
    assert found == [("valued", "856289", ""), ("valued", "555094", "164906")]


@pytest.mark.parametrize(
    ("content", "reason"), [(None, "Choose a file"), (b"%PDF-1.4", "not CSV"), (b"", "empty")]
)
def test_an_upload_that_is_no_file_of_sheets(officer, content, reason):
    data = {} if content is None else {"file": SimpleUploadedFile("sheets.csv", content)}
    assert reason in officer.post("/batches/", data).content.decode()
    assert not Batch.objects.exists()
