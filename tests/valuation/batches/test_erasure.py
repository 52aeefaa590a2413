import datetime
import json

import pytest
from django.utils import timezone

from core.audit.log import history
from core.intake.sources import Source
from core.jobs.inline import run_pending
from core.spreadsheets import Worksheet, xlsx_bytes
from tests.api.support import ApiClient, make_key, problem
from tests.valuation.batches.support import HEADER, csv_file, worked_rows
from tests.valuation.cases.marks import BFE, marked_sheet, tables_with_marks
from tests.valuation.cases.support import final_case, worked
from valuation.batches import results, running, services
from valuation.batches.models import Batch
from valuation.cases.erasure.services import erase_before, erase_case
from valuation.cases.services import create_draft

pytestmark = pytest.mark.usefixtures("edition")

TODAY = timezone.localdate()


def upload(user, name, data):
    batch = services.start(user.institution, Source(name, data), actor=user)
    run_pending()
    return Batch.objects.get(pk=batch.pk)


def with_addresses(sheets, *more):
    rows = [f"{row},{cells}" for reference, cells in sheets.items() for row in worked_rows(reference)]
    return csv_file(*rows, *more, header=f"{HEADER},Vej,By")


def listed(batch):
    return [
        (one.reference, one.cash_value, [text for _, text in one.extra]) for one in results.summaries(batch)
    ]


@pytest.fixture
def case(owner):
    state = {"reference": "zqx-7", "lines": []}
    return create_draft(owner.institution, state, address="Zqxvej 1, Århus", bfe=BFE, actor=owner)


def test_a_request_reaches_the_cases_own_sheets_and_no_others(client, owner, case):
    sheets = {"ZQX-7": "Bygade 2,Odense", "b": "ZQXVEJ 1,århus", "c": "918.273.645,", "d": "Nabovej 1,Århus"}
    batch = upload(owner, "zqx.csv", with_addresses(sheets, "Privat pantebrev;zqxvej 1 Århus;123456"))
    other = upload(owner, "other.csv", csv_file(*worked_rows("e")))
    services.result_file(batch, "xlsx")
    assert {"Batch", "BatchFile", "Part", "Job"} <= tables_with_marks()

    assert (
        erase_case(case, actor=owner, dry_run=True)
        == erase_case(case, actor=owner)
        == {"drafts": 1, "batches": 1}
    )
    assert tables_with_marks() == set()
    assert listed(batch) == [*[("", "856289", ["", ""])] * 3, ("d", "856289", ["Nabovej 1", "Århus"])]
    assert [history(one)[0].action for one in (batch, other)] == ["batch.erased", "batch.uploaded"]
    client.force_login(owner)
    assert "slettet personoplysninger i denne fil" in client.get(batch.get_absolute_url()).text
    for page in ("", "sheets/1/", "results.xlsx", "results.csv", "results.json"):
        assert client.get(batch.get_absolute_url() + page).status_code == 200, page


def test_a_short_reference_is_found_only_as_a_reference(owner, outsider):
    data = with_addresses({"6": ",", "16": "Bygade 6,6", "512217-2": ","})
    own, foreign = upload(owner, "a.csv", data), upload(outsider, "a.csv", data)
    for reference in ("6", "200000"):
        erase_case(final_case(owner, reference=reference), actor=owner)
    assert [[row[0] for row in listed(one)] for one in (own, foreign)] == [
        ["", "16", "512217-2"],
        ["6", "16", "512217-2"],
    ]


def test_age_takes_every_name_and_quoted_cell_and_keeps_the_figures(owner):
    api = ApiClient(make_key())
    sheets = [marked_sheet(), worked(date="zqxdate"), worked(zqxfield=1), "zqxtext"]
    job = api.post("batches/", sheets, headers={"Idempotency-Key": "zqxkey"}).json()["url"]
    upload(owner, "zqx.csv", with_addresses({"zqx": "zqx,zqx"}, "Privat pantebrev;zqxnote;123456"))
    assert upload(owner, "zqx.json", b'["zqx",').job.failed
    left_by_1_0_0 = upload(owner, "zqx.csv", csv_file(*worked_rows("a")))
    left_by_1_0_0.delete()
    before = api.get(job).json()["results"]
    assert erase_before(owner.institution, TODAY, actor=None) == {"jobs": 1}

    tomorrow = TODAY + datetime.timedelta(days=1)
    assert erase_before(owner.institution, tomorrow, actor=None) == {"batches": 3, "api_answers": 1}
    assert tables_with_marks() == set()
    after = api.get(job).json()["results"]
    assert [line["parts"] for line in after[0]["lines"]] == [line["parts"] for line in before[0]["lines"]]
    assert [one["cash_value"] for one in after] == [before[0]["cash_value"], None, None, None]
    assert erase_before(owner.institution, tomorrow, actor=None) == {}


def test_sheets_that_are_not_yet_explained_keep_their_figures(owner, case, monkeypatch):
    monkeypatch.setattr(running, "SHEETS_A_PART", 2)
    monkeypatch.setattr(running, "enqueue", lambda *arguments, **options: None)
    batch = upload(
        owner, "a.json", json.dumps([worked(reference=name) for name in ("a", "zqx-7", "c")]).encode()
    )
    assert [part.unexplained for part in batch.parts.all()] == [2, 1]
    erase_case(case, actor=owner)
    assert tables_with_marks() == set()
    found = [(one["reference"], one["cash_value"], len(one["lines"])) for one in results.results(batch)]
    assert found == [(name, "856289", 4) for name in ("a", "", "c")]


def test_a_workbook_that_was_begun_before_an_erasure_is_not_kept(owner, case):
    batch = upload(owner, "a.csv", csv_file(*worked_rows("zqx-7")))
    content = results.workbook(batch)
    erase_case(case, actor=owner)
    results.keep_workbook(batch, content)
    assert tables_with_marks() == set()


def test_a_request_waits_for_a_file_that_is_being_valued(owner):
    case, api = final_case(owner, reference="zqx-7"), ApiClient(make_key())
    services.start(owner.institution, Source("a.csv", csv_file(*worked_rows("zqx-7"))), actor=owner)
    assert problem(api.post(f"valuations/{case.pk}/erasure/"), 409)["code"] == "not_finished"
    run_pending()
    assert api.post(f"valuations/{case.pk}/erasure/").status_code == 204
    assert tables_with_marks() == set()


def test_deleting_a_file_takes_its_name_from_its_job(owner):
    services.delete(upload(owner, "zqx.csv", csv_file(*worked_rows("zqx"))), actor=owner)
    assert tables_with_marks() == set()


def test_a_bfe_number_is_found_in_the_forms_that_a_case_reads(owner, case):
    cells = ["0918273645", "918 273 645", "BFE918273645", "9182736450", "1918273645"]
    batch = upload(owner, "a.csv", with_addresses({f"s{n}": f"{bfe},Ejer" for n, bfe in enumerate(cells)}))
    erase_case(case, actor=owner)
    assert [row[0] for row in listed(batch)] == ["", "", "", "s3", "s4"]


def test_a_sheet_with_no_reference_is_the_cases_if_its_file_is_named_for_it(owner, case):
    data = with_addresses({"": "Ejer Ejersen,"})
    named, other = upload(owner, "ZQX-7.csv", data), upload(owner, "b.csv", data)
    erase_case(case, actor=owner)
    assert [listed(one)[0][1:] for one in (named, other)] == [
        ("856289", ["", ""]),
        ("856289", ["Ejer Ejersen", ""]),
    ]


@pytest.mark.parametrize(("worksheets", "owners"), [(["A"], [""]), (["A", "B"], ["Ejer A", "Ejer B"])])
def test_a_title_names_only_a_files_one_sheet(owner, case, worksheets, owners):
    def worksheet(name):
        rows = [f"{row},Ejer {name}".split(",") for row in worked_rows("")]
        return Worksheet(name, f"{HEADER},Ejer".split(","), rows, ["Zqxvej 1, Århus"] if name == "A" else [])

    batch = upload(owner, "a.xlsx", xlsx_bytes(map(worksheet, worksheets)))
    erase_case(case, actor=owner)
    assert [extra for _, _, [extra] in listed(batch)] == owners
    assert tables_with_marks() == set()
