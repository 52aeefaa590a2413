import io
import json
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.urls import reverse
from django.utils import translation

from bonds.models import Rate
from core.errors import InputError
from core.intake.sources import Source
from core.jobs.inline import run_next, run_pending
from core.parameters import store
from core.parameters.models import EnteredValue
from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.cases.support import publish_correction, worked
from valuation.batches import results, running, services
from valuation.batches.models import Batch, BatchFile, Part, pack, unpack

pytestmark = pytest.mark.usefixtures("edition")

FIVE = csv_file(*(row for name in ("A", "B", "=C", "D") for row in worked_rows(name)), "E,,farm,k_loan,1")


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    monkeypatch.setattr(running, "SHEETS_A_PART", 2)


def start(user, data=FIVE):
    return services.start(user.institution, Source("sager.csv", data), actor=user)


def finished(user, data=FIVE):
    batch = start(user, data)
    run_pending()
    return Batch.objects.get(pk=batch.pk)


def content(batch, file_format, **options):
    return services.result_file(batch, file_format, **options).getvalue()


def test_every_part_uses_the_editions_and_parameters_of_the_start(owner):
    batch = start(owner)
    run_next(), run_next()
    batch.job.refresh_from_db()
    assert (batch.job.done, batch.job.total) == (1, 3)
    with pytest.raises(InputError, match="not been valued"):
        content(batch, "csv")
    publish_correction()
    row = EnteredValue(name="valuation.safe_limit.dwelling", valid_from=date(2009, 1, 1), value=Decimal(50))
    store.save(row, actor=None)
    run_pending()
    batch.job.refresh_from_db()
    assert batch.job.result == {"batch": batch.pk, "sheets": 5, "warned": 0, "faulty": 1}
    assert [one["cash_value"] for one in json.loads(content(batch, "json"))] == ["856289"] * 4 + [None]


def test_an_entered_parameter_reaches_the_workers(owner):
    """With the limit at 100 % the seller's mortgage is wholly safe, at 100."""
    row = EnteredValue(name="valuation.safe_limit.dwelling", valid_from=date(2009, 1, 1), value=Decimal(100))
    store.save(row, actor=None)
    assert results.result_of(finished(owner), 4)["cash_value"] == str(505_094 + 90_000 + 200_000 + 70_000)


def test_the_results_as_csv_and_xlsx(owner):
    with translation.override("da"):
        batch = finished(owner)
    assert "'=C,valued,856289,872217" in content(batch, "csv").decode()
    assert "E;Faulty;;;;;;;;;;række 18, dato" in content(batch, "csv", danish_csv=True).decode("utf-8-sig")
    sheets, lines = openpyxl.load_workbook(io.BytesIO(content(batch, "xlsx"))).worksheets
    assert (sheets["C1"].value, sheets["C2"].value) == ("kontantværdi", 856_289)
    assert (sheets["A4"].value, sheets["A4"].data_type) == ("=C", "s")
    assert sum(row[-1] for row in lines.values if row[0] == "B") == 856_289


def test_json_numbers_reach_the_workers_digit_for_digit(owner):
    text = json.dumps(worked(cash_price="?"))
    assert (
        json.loads(content(finished(owner, text.replace('"?"', "0.10").encode()), "json"))["cash_value"]
        == "0.10"
    )
    refused = json.loads(content(finished(owner, text.replace('"?"', "200.000").encode()), "json"))
    assert "more than two decimals" in refused["errors"][0]["detail"]


def test_pages_of_summaries_run_across_the_parts(owner):
    batch = finished(owner)

    def numbers(status, skip):
        return [number for number, _ in results.numbered_summaries(batch, status, skip)]

    assert (numbers("", 3), numbers("faulty", 0), numbers("faulty", 1)) == ([4, 5], [5], [])


def test_long_sheets_make_smaller_parts(owner, monkeypatch):
    monkeypatch.setattr(running, "LINES_A_PART", 4)
    assert [part.first for part in finished(owner).parts.all()] == [1, 2, 3, 4, 5]


def test_a_wrong_header_is_refused_at_once_and_a_broken_file_fails_its_job(owner):
    with pytest.raises(InputError, match="No header"):
        start(owner, b"a,b\n1,2")
    assert not Batch.objects.exists()
    assert "JSON is faulty" in finished(owner, b"[{]").job.error
    assert not Part.objects.exists()


def just_valued(user, data=FIVE):
    """The batch at the moment when its job has succeeded, before any later job has run."""
    batch = start(user, data)
    while not Batch.objects.get(pk=batch.pk).job.finished:
        run_next()
    return Batch.objects.get(pk=batch.pk)


def test_explanations_are_the_same_before_and_after_they_are_stored(owner):
    with translation.override("da"):
        batch = just_valued(owner)
    assert [part.unexplained for part in batch.parts.all()] == [2, 2, 0]
    publish_correction()
    early, second = content(batch, "json"), results.result_of(batch, 2)
    assert (second["reference"], second["cash_value"]) == ("B", "856289")
    assert "12. oktober 2009" in second["explanation"][0]
    run_pending()
    assert not batch.parts.filter(unexplained__gt=0)
    assert (content(batch, "json"), results.result_of(batch, 2)) == (early, second)


def test_a_sheet_that_uses_market_data_is_explained_at_once(owner):
    rate = Rate.objects.create(series="FX_EUR", date=date(2009, 10, 9), value=750)
    in_euro = worked(lines=[{"kind": "down_payment", "debt": "100000", "currency": "EUR"}])
    batch = just_valued(owner, json.dumps([worked(), in_euro, worked()]).encode())
    rate.delete()
    assert [one["cash_value"] for one in results.results(batch)] == ["856289", "750000", "856289"]


def test_an_explanation_never_shows_another_figure_than_the_list_did(owner):
    batch = just_valued(owner)
    part = batch.parts.first()
    part.summaries = pack([[row[0], row[1], "856290", *row[3:]] for row in unpack(part.summaries)])
    part.save()
    with pytest.raises(InputError, match="Upload the file again"):
        results.result_of(batch, 1)


def test_the_workbook_is_made_when_fetched_and_by_a_job_if_it_is_large(owner, client, monkeypatch):
    small, large = finished(owner), finished(owner)
    assert not BatchFile.objects.exists()
    client.force_login(owner)
    assert client.get(reverse("batches:results", args=[small.pk, "xlsx"])).content == content(small, "xlsx")
    monkeypatch.setattr(services, "MOST_SHEETS_TO_WAIT_FOR", 4)
    address = reverse("batches:results", args=[large.pk, "xlsx"])
    [job_page] = {client.get(address).url for _ in range(2)}
    run_pending()
    assert address in client.get(job_page).text
    assert openpyxl.load_workbook(io.BytesIO(client.get(address).content)).active["C2"].value == 856_289
