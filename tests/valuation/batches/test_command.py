import csv
import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.support import EXAMPLES, run_command
from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.cases.support import worked

pytestmark = pytest.mark.usefixtures("edition")


@pytest.fixture
def saved(tmp_path):
    def save(data):
        path = tmp_path / "sheets"
        path.write_bytes(data if isinstance(data, bytes) else json.dumps(data).encode())
        return path

    return save


def failing(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with pytest.raises(CommandError) as refusal:
        call_command("value", *map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue() + str(refusal.value)


def test_the_result_is_a_list_where_the_input_was_one(saved):
    single = json.loads(run_command("value", EXAMPLES / "worked" / "sheet.json", "--format", "json")[0])
    assert single["cash_value"] == "856289"
    for data in ([worked()], csv_file(*worked_rows("worked-example"))):
        assert json.loads(run_command("value", saved(data), "--format", "json")[0]) == [single]


def test_text_is_the_default(saved):
    out, err = run_command("value", saved([worked(), worked()]))
    assert (out.count("Cash value: 856,289 kr"), err) == (2, "")


@pytest.mark.parametrize("file_format", ["text", "json", "csv"])
def test_one_faulty_sheet_gives_a_message_and_no_result(saved, file_format):
    out, err = failing(saved(worked(property_type="castle")), "--format", file_format)
    assert out == ""
    assert "property_type: “castle” is not one of" in err


def test_a_faulty_sheet_among_many_keeps_its_place(saved):
    path = saved(csv_file(*worked_rows("A"), "B,2001-01-01,farm,k_loan,1", *worked_rows("C")))
    out, err = failing(path, "--format", "json")
    assert [one["cash_value"] for one in json.loads(out)] == ["856289", None, "856289"]
    assert (
        json.loads(out)[1]["errors"][0].items() >= {"row": 6, "field": "date", "code": "no_edition"}.items()
    )
    assert "B: row 6, date: No edition" in err
    assert err.endswith("1 of 3 sheets could not be valued.")
    rows = list(csv.DictReader(io.StringIO(failing(path, "--format", "csv")[0])))
    assert [(row["status"], row["cash_value"]) for row in rows] == [
        ("valued", "856289"),
        ("faulty", ""),
        ("valued", "856289"),
    ]
    assert rows[1]["errors"].startswith("row 6, date")
    assert "annual reports" in rows[0]["notes"]


def test_a_users_text_does_not_become_a_formula(saved):
    out, _ = failing(
        saved([worked(reference="=1+1"), worked(reference="@x", **{"=2": 1})]), "--format", "csv"
    )
    cells = [cell for row in csv.reader(io.StringIO(out)) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_the_queries_do_not_grow_with_the_sheets(saved, django_assert_max_num_queries):
    path = saved(csv_file(*(row for number in range(50) for row in worked_rows(number))))
    with django_assert_max_num_queries(4):
        assert run_command("value", path, "--format", "csv")[0].count("856289") == 50
