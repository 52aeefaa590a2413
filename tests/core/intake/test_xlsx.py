import io
import zipfile
from datetime import date, datetime, time
from decimal import Decimal

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from core.intake import limits
from core.intake.columns import parse_text
from core.intake.numbers import parse_amount, parse_rate
from tests.core.intake.support import cells_of, parsed, parts_of, refusal_of, with_sheet, workbook, zipped

HEADER = ["Dato", "Fondskode", "Kurs", "Udestående beløb"]
ROW = [date(2009, 9, 1), "A", 95.125, 200_000]
VALUES = [date(2009, 9, 1), "A", Decimal("95.125"), 200_000]


def cell(value, number_format="General"):
    data = workbook([value], change=lambda sheet: setattr(sheet["A1"], "number_format", number_format))
    return cells_of(data)[0][0]


def test_typed_cells_under_a_title():
    assert parsed(workbook(["Kurser"], [], HEADER, ROW, [], ROW)) == [VALUES, VALUES]


def test_a_number_with_three_decimals_is_not_a_thousand_times_itself():
    assert parse_rate(cell(200.125)) == Decimal("200.125")
    assert "more than two decimals" in str(refusal_of(parse_amount, cell(200.125)))
    assert parse_amount(cell("200.125")) == 200_125


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (0.0818, "0.00%", "8.18 %"),
        (0.07, "0%", "7 %"),
        (1.02125, "[Red]0.000\\ %", "102.125 %"),
        (8.18, '0.00"%"', "8.18"),
        (8.18, "0.00\\%", "8.18"),
        (200_000, '#,##0.00\\ "kr."', "200000"),
        (200_000, "#,##0 DKK", "200000"),
        (200_000, "[$kr-406]\\ #,##0", "200000"),
        (0.1 + 0.2, "General", "0.3"),
        (1e-5, "0.00E+00", "0.00001"),
        (date(2009, 10, 1), "mmm-yy", "2009-10-01"),
        (date(2009, 10, 12), "[$-406]d\\.\\ mmmm\\ yyyy", "2009-10-12"),
        (datetime(2009, 10, 12, 17, 30), "dd-mm-yyyy hh:mm:ss.000", "2009-10-12 17:30:00"),
        (time(17, 30), "h:mm", "17:30:00"),
        (True, "General", "TRUE"),
        ("#DIV/0!", "General", "#DIV/0!"),
    ],
)
def test_a_cell_reads_as_it_shows(value, number_format, text):
    assert cell(value, number_format) == text


def test_the_date_system_of_old_macs():
    data = workbook(HEADER, ROW, change=lambda sheet: setattr(sheet.parent, "epoch", CALENDAR_MAC_1904))
    assert parsed(data) == [VALUES]


def test_a_formula_that_was_never_calculated_is_neither_empty_nor_zero():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=1+1")
        sheet.write_formula("B1", "=1+1", None, 2)
        sheet.write_rich_string("C1", "two ", book.add_format({"bold": True}), "runs")
    [[unfinished, finished, rich]] = cells_of(stream.getvalue())
    assert (finished, rich) == ("2", "two runs")
    for text in (unfinished, cell("=1+1")):
        assert "recalculate" in str(refusal_of(parse_text, text))


def test_a_cell_merged_downwards_counts_for_each_row():
    data = workbook(HEADER, ROW, ROW, [None, "C", 1], change=lambda sheet: sheet.merge_cells("A2:A3"))
    assert [row[0] for row in parsed(data)] == [VALUES[0], VALUES[0], None]


def test_every_visible_sheet_with_the_columns_is_read_and_the_others_are_named():
    def add_sheets(first):
        for name in ("Sept", "Old", "Oct"):
            sheet = first.parent.create_sheet(name)
            sheet.append(HEADER)
            sheet.append(ROW)
        first.parent["Old"].sheet_state = "hidden"

    notices = []
    assert parsed(workbook(["Read me"], change=add_sheets), notice=notices.append) == [VALUES, VALUES]
    assert [str(notice) for notice in notices] == [
        "The sheet “Sheet” lacks the columns and is left out.",
        "The sheet “Old” is hidden and is left out.",
    ]


def test_prefixed_cells_without_places():
    xml = '<x:w xmlns:x="x"><x:row><x:c/><x:c t="inlineStr"><x:is><x:t>b</x:t></x:is></x:c></x:row></x:w>'
    assert cells_of(with_sheet(xml)) == [["", "b"]]


def test_a_vast_declared_range_costs_nothing():
    xml = '<w><dimension ref="A1:XFD1048576"/><row r="9"><c><v>1</v></c><c r="XFD9"/></row></w>'
    assert cells_of(with_sheet(xml)) == [["1"]]


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: with_sheet('<w><row><c r="XFD1"><v>1</v></c></row></w>'), "too_many_cells"),
        (lambda: with_sheet("<w>" + " " * 11_000_000 + "</w>"), "zip_bomb"),
        (lambda: zipped({str(number): "" for number in range(2001)}), "zip_bomb"),
        (lambda: with_sheet('<!DOCTYPE w [<!ENTITY a "b">]><w>&a;</w>'), "xml_entities"),
        (lambda: with_sheet("<w>" * 100), "xml_too_large"),
        (lambda: with_sheet('<w><row><c t="s"><v>7</v></c></row></w>'), "bad_workbook"),
        (lambda: with_sheet('<w><row><c t="s"><v>-1</v></c></row></w>'), "bad_workbook"),
        (lambda: with_sheet("<w><row><c><v>1</v></c></row>"), "bad_workbook"),
        (lambda: with_sheet("<w/>", zipfile.ZIP_BZIP2), "bad_workbook"),
        (lambda: zipped({"letter.txt": "not a workbook"}), "bad_workbook"),
        (lambda: zipped(parts_of(workbook(HEADER)))[:-30], "bad_workbook"),
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "bad_workbook"),
    ],
)
def test_an_unsound_workbook_is_refused(make, code):
    assert refusal_of(cells_of, make()).problems[0].code == code


def test_a_cell_of_endless_pieces_is_refused_before_it_ends():
    assert (
        refusal_of(cells_of, with_sheet("<w><row><c>" + "<v>1</v>" * 40_000)).problems[0].code
        == "xml_too_large"
    )


def test_a_sheet_of_endless_empty_cells_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_TAGS", 100)
    assert refusal_of(cells_of, with_sheet("<w><row>" + "<c/>" * 100)).problems[0].code == "xml_too_large"
