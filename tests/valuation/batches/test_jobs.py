import io
import json
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.utils import translation

from core.errors import InputError
from core.intake.sources import Source
from core.jobs.inline import run_next, run_pending
from core.parameters import store
from core.parameters.models import EnteredValue
from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.cases.support import publish_correction, worked
from valuation.batches import results, running, services
from valuation.batches.models import Batch, Part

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
