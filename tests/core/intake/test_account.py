"""Each cell that holds something is used or told of, whatever the kind of file."""

import datetime
import re
from decimal import Decimal

import pytest

from bonds.models import Quote
from core.intake.services import import_file
from core.intake.sources import Source
from tests.bonds.support import FOUR_2035, load_nykredit, said
from tests.core.intake.support import cells_of, parts_of, refusal_of, workbook, zipped

HEADER = "dato;fondskode;kurs;cirkulerende"
FIRST, SECOND = f"10-09-2009;{FOUR_2035};95,13", f"11-09-2009;{FOUR_2035};95,20"
DAYS = datetime.date(2009, 9, 10), datetime.date(2009, 9, 11)


@pytest.fixture
def load(db):
    load_nykredit()
    Quote.objects.all().delete()

    def load(*lines):
        data = lines[0] if isinstance(lines[0], bytes) else "\n".join(lines).encode()
        return said(import_file("quotes", Source("file", data)))

    return load


def outstanding():
    return list(Quote.objects.order_by("date").values_list("outstanding", flat=True))


def two_quotes(amounts, change=None, titles=()):
    rows = ([day, FOUR_2035, 95, amount] for day, amount in zip(DAYS, amounts, strict=True))
    return workbook(*titles, HEADER.split(";"), *rows, change=change)


def test_a_header_in_millions_scales_its_column(load):
    assert "multiplied by 1,000,000" in load(f"{HEADER} (mio. kr.)", f"{FIRST};1.250,5", f"{SECOND};980")
    assert outstanding() == [1_250_500_000, 980_000_000]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([f"{HEADER} (mio.)", f"{FIRST};1.250"], "row 2, .*may be 1,250,000 or 1,250,000,000"),
        ([f"{HEADER} (t.kr.)", f"{FIRST};512.217", f"{SECOND};1250.4"], "may be 512,217 or 512,217,000"),
        (["Beløb i t.kr.", "Alle tal i mio. kr.", HEADER, f"{FIRST};980"], "more than one unit"),
        ([HEADER, f"{FIRST};980000", "Beløb i t.kr.", HEADER, f"{SECOND};980"], "row 3: .*another unit"),
        ([HEADER, f"{FIRST};980000", f"{HEADER} (t.kr.)", f"{SECOND};980"], "row 3: This is a second header"),
        ([HEADER, f"{FIRST};700000", f"{SECOND};200000", "I alt;;;990000"], "row 4, .*difference is 90,000"),
        ([*[FIRST] * 60, HEADER], "sorted in among the rows"),
        (["dato (mm/dd/yyyy);fondskode;kurs", f"09/10/2009;{FOUR_2035};95"], "may have the month first"),
        ([f"{HEADER};oprettet", f"09/10/2009;{FOUR_2035};95;;09/24/2009"], "as “09/24/2009” has"),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(load, lines, cause):
    assert re.search(cause, str(refusal_of(load, *lines)))
    assert not Quote.objects.exists()


@pytest.mark.parametrize(
    ("lines", "notice"),
    [
        ([f";{HEADER}", f"0;{FIRST};", f"1;{SECOND};"], "left out as row numbers"),
        (["Nasdaq;Kursliste", HEADER, FIRST, SECOND], "as titles: “Nasdaq”, “Kursliste”"),
        ([HEADER, FIRST, SECOND, "Kilde: Nasdaq"], "row 4: Left out as notes: “Kilde: Nasdaq”"),
        ([f"{HEADER};enhed", f"{FIRST};980000;t.kr.", SECOND], "says “t.kr.”, which is not applied"),
        ([f"{HEADER} (EUR)", f"{FIRST};980000", SECOND], "given in EUR, and is not converted"),
        ([HEADER, FIRST, SECOND, "I alt;;190,33"], "no amounts to check"),
    ],
)
def test_what_is_left_out_is_told(load, lines, notice):
    assert notice in load(*lines)
    assert Quote.objects.count() == 2


@pytest.mark.parametrize(
    ("unit", "text", "amount", "may_be_rounded"),
    [
        ("", "5e+06", 5_000_000, True),
        ("", "1,23E+11", 123_000_000_000, True),
        ("", "1.2345678E7", 12_345_678, False),
        ("", "6.500000E+06", 6_500_000, False),
        (" (mio. kr.)", "1.234e+03", 1_234_000_000, False),
    ],
)
def test_an_amount_with_an_exponent(load, unit, text, amount, may_be_rounded):
    assert ("has not rounded it" in load(HEADER + unit, f"{FIRST};{text}")) == may_be_rounded
    assert outstanding() == [amount]


def test_subtotals_and_a_grand_total(load):
    rows = [f"{FIRST};700000", "10-09-2009;I alt;;700000", f"{SECOND};200000", "Subtotal;;;200000"]
    assert "agrees with the rows above it, and is left out. More rows like it: 2." in load(
        HEADER, *rows, ";;;900000"
    )


def test_a_unit_in_per_cent_makes_a_header_no_column_of_amounts(load):
    assert "not known and are left out: cirkulerende (%)" in load(f"{HEADER} (%)", f"{FIRST};12")


@pytest.mark.parametrize(
    ("code", "titles", "stored"),
    [
        ('#,##0 "t.kr."', [], 980),
        ('#,##0, "t.kr."', [], 980_000),
        ("#,##0,", [["Beløb i t.kr."]], 980_000),
        ("#,##0", [["Beløb i t.kr."]], 980),
        ("#,##0", [[None, None, None, "t.kr."]], 980),
        ('#,##0 "kr."', [], 980_000),
    ],
)
def test_a_cell_that_shows_980_thousand_is_read_as_that(load, code, titles, stored):
    def dress(sheet):
        for cell in sheet["D"][-2:]:
            cell.number_format = code

    load(two_quotes([stored, stored], dress, titles))
    assert outstanding() == [980_000, 980_000]


def test_three_decimals_in_a_number_cell_are_not_rounded_away(load):
    """A Dane who types 512.217 into an English spreadsheet gets that number."""
    assert "more than two decimals" in str(refusal_of(load, two_quotes([512.217, None])))
    assert "is rounded to 333,333.33" in load(two_quotes([1_000_000 / 3, 0.1 + 0.2 + 500_000]))
    assert outstanding() == [Decimal("333333.33"), Decimal("500000.30")]


def test_hidden_rows_and_values_under_a_merged_cell_are_told(load):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet["C3"] = 96

    parts = parts_of(two_quotes([None, None], hide))
    merge = b'</sheetData><mergeCells><mergeCell ref="C2:C3"/></mergeCells>'
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].replace(b"</sheetData>", merge)
    told = load(zipped(parts))
    assert "Hidden rows are read like the others: 3." in told
    assert "row 3, kurs: The merged cell shows “95” and hides “96”" in told


def one_cell(cell, *, calculated):
    parts = parts_of(workbook(["a"]))
    book = re.sub(rb"<calcPr[^>]*>", b'<calcPr calcId="1"/>' * calculated, parts["xl/workbook.xml"])
    sheet = f"<worksheet><sheetData><row>{cell}<c><v>1</v></c></row></sheetData></worksheet>"
    return cells_of(zipped(parts | {"xl/workbook.xml": book, "xl/worksheets/sheet1.xml": sheet}))[0][0]


@pytest.mark.parametrize(
    ("kind", "value", "if_calculated"),
    [
        *(("n", f"<v>{zero}</v>", "0") for zero in ("0", "0.0", "0.00E+00")),
        ("str", "<v>0</v>", "0"),
        ("str", "<v></v>", ""),
        ("b", "<v>0</v>", "FALSE"),
        *((kind, "", "#UNCALCULATED!") for kind in ("n", "str", "b", "e")),
    ],
)
def test_a_placeholder_is_no_result_unless_a_spreadsheet_has_calculated_it(kind, value, if_calculated):
    cell = f'<c t="{kind}"><f>A9</f>{value}</c>'
    assert one_cell(cell, calculated=False) == "#UNCALCULATED!"
    assert one_cell(cell, calculated=True) == if_calculated


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c t="inlineStr"><v>1</v><is><t>2</t></is></c>', "2"),
        ('<c t="inlineStr"><is><r><t>2</t></r><r><t>5</t></r></is><v>1</v></c>', "25"),
        ("<c><v>3</v><is><t>3</t></is></c>", "3"),
        ("<c><v>2.009101200000011E+15</v></c>", "2009101200000011"),
    ],
)
def test_a_cell_has_one_value_with_all_its_digits(cell, text):
    assert one_cell(cell, calculated=True) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": ""}), "(ODS)"),
        (zipped({"_rels/.rels": "", "xl/workbook.bin": ""}), "(XLSB)"),
        (zipped({"kurser.csv": "dato"}), "ZIP archive"),
        (b"\xd0\xcf\x11\xe0" + "Root Entry\0Workbook\0".encode("utf-16-le"), "old Excel workbook (XLS)"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password. Open"),
        (b'\xef\xbb\xbf<html xmlns:x="urn:schemas-microsoft-com:office:excel"><table>', "(HTML)"),
        ("<!DOCTYPE html>\n<table>".encode("utf-16"), "(HTML)"),
        (b"<TABLE border=1><tr><td>dato", "(HTML)"),
        (
            b'<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">',
            "Excel 2003",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_only_looks_like_a_workbook_is_named(data, cause):
    assert cause in str(refusal_of(cells_of, data))
