import csv
import io
import json

import openpyxl
import pytest

from core.errors import InputError
from core.intake.sources import Source
from core.jobs.inline import run_pending
from core.spreadsheets import Worksheet, xlsx_bytes
from tests.api.support import ApiClient, make_key
from tests.support import run_command
from tests.valuation.batches.support import HEADER, csv_file, outcomes, totals, worked_rows
from valuation.batches import output
from valuation.batches.files import open_sheets

pytestmark = pytest.mark.usefixtures("edition")

A, B = worked_rows("A"), worked_rows("B")
WITH_ADDRESS = csv_file(
    f'{A[0]},"Prøvevej 1, st.",=1+1,L-1',
    f"{A[1]},,,L-2",
    *A[2:],
    "B,,farm,k_loan,1,,,,,,,Markvej 2,#N/A",
    header=f"{HEADER},Adresse,Status,Lånenummer",
)


def notices(data):
    return " ".join(map(str, open_sheets(Source("sheets", data)).notices))


@pytest.mark.parametrize(
    "rows",
    [
        [*A, "A,,,I alt,872217", *B, "B,,,Købesum i alt (kr.):,872217,607449"],
        [*A, ",,,Total,872217", *B, ",,,SUM,872217", ",,,Total,1744434"],
        [*A, "A Total,,,,872217", *B, "B Total,,,,872217", "Hovedtotal,,,,1744434"],
        [*A, *B, ",,,,1744434"],
        [*A[:2], "A,,,Realkredit i alt,602217", *A[2:], "A,,,Subtotal,270000", "A,,,I alt,872217", *B],
        ["A,2009-10-12,dwelling,I alt,872217", *A, *B],
        ["I alt,,,,1744434", *A, *B],
        [*A, *B, "Alle sager,,,I alt,1744434"],
    ],
)
def test_totals_that_agree_are_no_lines(rows):
    found = outcomes(csv_file(*rows))
    assert [(one.reference, one.result.cash_value, one.result.warnings) for one in found] == [
        ("A", 856_289, []),
        ("B", 856_289, []),
    ]
    assert "totals that agree" in notices(csv_file(*rows))


@pytest.mark.parametrize("total", ["A,,,I alt,872217", ",,,,872217", "A i alt,,,,872217"])
def test_a_total_shows_that_a_line_is_missing(total):
    found = totals(csv_file(*A[:3], total, *B))
    assert "is 872,217, but rows 2 to 4 add up to 802,217. The difference is 70,000." in found["A"]
    assert found["B"] == 856_289


def test_a_wrong_total_of_the_whole_file_warns_in_every_sheet():
    found = outcomes(csv_file(*A[:3], *B, "I alt,,,,1744434"))
    assert ["difference is 70,000" in str(one.result.warnings[0]) for one in found] == [True, True]


def test_a_lender_called_totalkredit_is_no_total():
    found = totals(
        csv_file("A,2009-10-12,farm,,5000,Totalkredit", header="sag,date,ejendomstype,kind,debt,label")
    )
    assert found["A"].startswith("row 2, line 1, kind")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [([*A, *A], "row 6: The row repeats row 2"), (sorted([*A, *A]), "row 3: The row repeats row 2")],
)
def test_a_sheet_that_follows_itself_is_not_doubled(rows, expected):
    assert totals(csv_file(*rows))["A"].startswith(expected)


def test_two_lines_that_are_alike_count_with_a_warning_unless_a_column_tells_them_apart():
    row, header = "A,2009-10-12,farm,k_loan,50000", "sag,date,ejendomstype,kind,debt,Lånenummer"
    [alike], [apart] = (outcomes(csv_file(f"{row},1", f"{row},{n}", header=header)) for n in (1, 2))
    assert alike.result.cash_value == apart.result.cash_value == 100_000
    assert "Row 3 repeats row 2" in str(alike.result.warnings[0])
    assert not apart.result.warnings


def test_the_command_carries_extra_columns_to_its_results(tmp_path):
    path = tmp_path / "sheets.csv"
    path.write_bytes(WITH_ADDRESS.replace(b"B,,", b"B,2009-10-12,"))
    out, err = run_command("value", path, "--format", "csv")
    first, second = csv.DictReader(io.StringIO(out))
    assert list(first.items())[-3:] == [
        ("Adresse", "Prøvevej 1, st."),
        ("Status (2)", "'=1+1"),
        ("Lånenummer", "L-1; L-2"),
    ]
    assert (first["status"], first["cash_value"], second["Status (2)"]) == ("valued", "856289", "#N/A")
    assert "carried through to the results: Adresse, Status, Lånenummer" in err
    assert json.loads(run_command("value", path, "--format", "json")[0])[0]["extra"]["Status"] == "=1+1"
    assert "Adresse: Prøvevej 1, st." in run_command("value", path)[0]


def test_an_upload_carries_them_too_also_for_a_faulty_sheet():
    api = ApiClient(make_key())
    started = api.post("batches/", WITH_ADDRESS, "application/octet-stream")
    run_pending()
    job = api.get(started["Location"]).json()
    assert [one["extra"]["Adresse"] for one in job["results"]] == ["Prøvevej 1, st.", "Markvej 2"]
    assert (job["faulty"], "Adresse" in job["notices"][0]) == (1, True)
    assert "Markvej 2" in api.get(job["result_url"], {"format": "csv"}).text
    book = openpyxl.load_workbook(io.BytesIO(api.get(job["result_url"], {"format": "xlsx"}).content))
    assert [[cell.value for cell in row[-3:]] for row in book.worksheets[0][1:2]] == [
        ["Adresse", "Status (2)", "Lånenummer"],
        ["Prøvevej 1, st.", "=1+1", "L-1; L-2"],
    ]


def test_worksheets_with_different_extra_columns_share_one_header():
    def tab(name, extra):
        header = ["sag", "date", "ejendomstype", "kind", "debt", extra]
        return Worksheet(name, header, [[name, "2009-10-12", "farm", "k_loan", 50_000, "x"]])

    found = outcomes(xlsx_bytes([tab("A", "Adresse"), tab("B", "Sælger")]))
    assert [one.extra for one in found] == [
        [("Adresse", "x"), ("Sælger", "")],
        [("Adresse", ""), ("Sælger", "x")],
    ]


@pytest.mark.parametrize("header", ["Obligationsrestgeld", "bond_dept", "Obligationsrestgæld pr. 1/10"])
def test_a_near_miss_of_a_known_column_is_an_error(header):
    with pytest.raises(InputError, match="Is it “"):
        outcomes(csv_file(*A, header=HEADER.replace("bond_debt", header)))


def test_the_usual_columns_of_a_case_list_are_no_near_misses():
    others = "Adresse,Postnr,By,Kommune,Matrikel,BFE-nummer,Køber,Sælger,Kunde,Kundenr,Mægler,Sagsbehandler"
    others += ",Afdeling,Note,Bemærkning,Address,Customer,Status,Vurdering udført af"
    assert totals(csv_file(*A, header=f"{HEADER},{others}")) == {"A": 856_289}


def test_the_largest_principal_is_a_column_where_a_new_loans_price_is_given(tmp_path):
    header = "sag,date,ejendomstype,kind,debt,purpose,assessed_value,new_loan_price,Adresse"
    path = tmp_path / "sheets.csv"
    path.write_bytes(
        csv_file("A,2009-10-12,dwelling,owners_mortgage,320000,prior_charges,1000000,96,x", header=header)
    )
    out = run_command("value", path, "--format", "csv")[0]
    [row] = csv.DictReader(io.StringIO(out))
    assert list(row.items())[-2:] == [("max_principal", "500000"), ("Adresse", "x")]  # 480,000 at 96
    api = ApiClient(make_key())
    started = api.post("batches/", path.read_bytes(), "application/octet-stream")
    run_pending()
    address = api.get(started["Location"]).json()["result_url"]
    assert api.get(address, {"format": "csv"}).text == out
    book = openpyxl.load_workbook(io.BytesIO(api.get(address, {"format": "xlsx"}).content))
    assert [cell.value for cell in book.worksheets[0][2][-2:]] == [500_000, "x"]


def test_a_fault_names_its_column_as_the_file_does():
    [outcome] = outcomes(csv_file("A,2009-10-12,farm,slot,5000", header="Sag,Dato,Ejendomstype,Låntype,Gæld"))
    assert next(output.summarise([outcome])).errors.startswith("row 2, line 1, Låntype: ")
    assert output.outcome_to_json(outcome)["errors"][0]["field"] == "kind"
