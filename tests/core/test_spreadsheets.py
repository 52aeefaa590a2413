import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from core.intake.columns import parse_text
from core.intake.dates import parse_date
from core.intake.numbers import parse_amount, parse_bool, parse_rate
from core.spreadsheets import Worksheet, csv_bytes, download, xlsx_bytes
from tests.core.intake.support import cells_of

WRITERS = {
    "csv": csv_bytes,
    "danish": lambda rows: csv_bytes(rows, danish=True),
    "xlsx": lambda rows: xlsx_bytes([Worksheet("Sheet", rows[0], rows[1:])]),
}
FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "＝1"]


def test_text_in_csv_is_guarded_and_numbers_are_not():
    assert all(cell.startswith("'") for cell in cells_of(csv_bytes([FORMULAS]))[0])
    assert csv_bytes([[Decimal("-0.5"), 1e-7, None, float("nan"), "a-b"]]) == b"-0.5,0.0000001,,,a-b\r\n"


def test_text_in_xlsx_is_a_string_cell_everywhere():
    texts = [*FORMULAS, "{=1+1}", "http://example.org", "0012"]
    data = xlsx_bytes([Worksheet("Sheet", texts, [texts], titles=["=1+1"])])
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(data)).active for cell in row if cell.value]
    assert [cell.value for cell in cells] == ["=1+1", *texts, *texts]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


@pytest.mark.parametrize("form", WRITERS)
@settings(max_examples=40)
@given(text=st.text("='+-@ ,;|\"\næ<>&_xr/0", min_size=1).map(str.strip).filter(bool))
@example(text="'=1")
@example(text="<r>&</r>")
@example(text="_x000D_")
def test_what_is_written_is_read_back_the_same(form, text):
    row = [text, Decimal("-200000.50"), Decimal("102.125"), date(2009, 10, 12), False]
    cells = cells_of(WRITERS[form]([list("abcde"), row]))[1]
    parsers = (parse_text, parse_amount, parse_rate, parse_date, parse_bool)
    assert [parse(cell) for parse, cell in zip(parsers, cells, strict=True)] == row


def test_sheet_names_are_made_legal_and_distinct():
    data = xlsx_bytes(Worksheet(name, [], []) for name in ("A/B", "a?b", "'", "x" * 40))
    assert openpyxl.load_workbook(io.BytesIO(data)).sheetnames == ["A B", "a b (2)", "Sheet", "x" * 31]


def test_a_download_name_cannot_break_out_of_its_header():
    response = download(b"", '../a"\r\nSet-Cookie: b.csv')
    assert response["Content-Disposition"] == 'attachment; filename="_a_Set-Cookie_ b.csv"'
    assert (
        download(b"", "Åvej 1.pdf")["Content-Disposition"] == "attachment; filename*=utf-8''%C3%85vej%201.pdf"
    )
