"""What stands beside a table or is said in passing, and must not leave a wrong figure without a warning."""

import io

import pytest
import xlsxwriter
from openpyxl.comments import Comment
from openpyxl.styles import Font

from core.intake.services import import_file
from core.intake.sources import Source
from tests.bonds.support import load, said
from tests.core.intake.support import parts_of, workbook, zipped
from tests.valuation.batches.support import HEADER, csv_file, outcomes, worked_rows
from valuation.batches.files import open_sheets
from valuation.cases.pasting import read_pasted

pytestmark = pytest.mark.usefixtures("edition")

WORKED = 856_289
ROWS = worked_rows("A")


def cells(*rows):
    return [[int(cell) if cell.isdigit() else cell or None for cell in row.split(",")] for row in rows]


def book(change, *rows):
    return workbook(*cells(HEADER, *(rows or ROWS)), change=change)


def valued(data):
    """The first sheet's cash value and its warnings."""
    result = outcomes(data)[0].result
    return result.cash_value, " ".join(map(str, result.warnings))


def notices(data):
    return " ".join(map(str, open_sheets(Source("sheets", data)).notices))


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        ("Kolonne1", "Column F has no header, so “607449” is left out"),
        ("Unnamed: 5", "Column F has no header, so “607449” is left out"),
        ("Nominel", "“607449” under “Nominel” is left out. If it is the bond debt"),
    ],
)
def test_a_bond_debt_is_not_lost_in_silence_under_another_header(header, warning):
    assert warning in valued(csv_file(*ROWS, header=HEADER.replace("bond_debt", header)))[1]


@pytest.mark.parametrize(("header", "figure"), [("Hovedstol", 607449), ("Kundenr", 4711), ("Før", 512217)])
def test_other_numbers_are_not_taken_for_a_bond_debt(header, figure):
    rows = (row.replace("607449", str(figure)) for row in ROWS)
    assert valued(csv_file(*rows, header=HEADER.replace("bond_debt", header)))[1] == ""


@pytest.mark.parametrize("title", ["DKK x 1.000", "Beløb i tusindkr.", "kr. × 1000"])
def test_more_ways_to_say_thousands(title):
    data = csv_file("A,2009-10-12,farm,down_payment,700,,,,,,", header=f"{title}\n{HEADER}")
    assert valued(data) == (700_000, "")


@pytest.mark.parametrize(
    ("title", "warning"),
    [
        ("Beløb i øre", "“Beløb i øre” gives a unit that is not applied"),
        ("Beløb i 100 kr.", "“Beløb i 100 kr.” gives a unit that is not applied"),
        ("Beløb i svenske kroner", "The amount is given in SEK"),
        ("Omsætning i t.kr.", "“512217” is read as 512,217,000, as the file says thousands"),
    ],
)
def test_a_title_that_puts_the_amounts_in_doubt(title, warning):
    assert warning in valued(csv_file(*ROWS, header=f"{title}\n{HEADER}"))[1]


def test_a_currency_under_the_rows_or_in_a_column_that_is_not_known():
    assert "“Alle beløb i EUR” gives a unit" in valued(csv_file(*ROWS, "Alle beløb i EUR"))[1]
    assert valued(csv_file(*ROWS, "Alle beløb i kr.")) == (WORKED, "")
    for code, warning in (("EUR", "Column L says “EUR”"), ("DKK", "")):
        found = valued(csv_file(*(f"{row},{code}" for row in ROWS), header=f"{HEADER},Mønt"))[1]
        assert warning in found if warning else not found


def test_a_comment_is_told_and_warns_only_if_it_gives_a_unit():
    def comment(text):
        return book(lambda sheet: setattr(sheet["E1"], "comment", Comment(text, "")))

    assert "“Beløb i EUR” gives a unit" in valued(comment("Beløb i EUR"))[1]
    harmless = comment("Pr. 1. oktober")
    assert valued(harmless) == (WORKED, "")
    assert "Comments and text boxes are left out: “Pr. 1. oktober”" in notices(harmless)
    damaged = {name: b"<" if "comments/" in name else part for name, part in parts_of(harmless).items()}
    assert valued(zipped(damaged)) == (WORKED, "")


def test_a_text_box_and_a_total_that_was_never_calculated():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as written:
        sheet = written.add_worksheet()
        for number, row in enumerate(cells(HEADER, *ROWS, "I alt,,,,=SUM(E2:E5)")):
            sheet.write_row(number, 0, row)
        sheet.insert_textbox("M1", "Bemærk\nBeløb i euro")
    value, warnings = valued(stream.getvalue())
    assert value == WORKED
    assert "“Bemærk Beløb i euro” gives a unit" in warnings
    assert "The total is not checked. The formula has no result." in warnings


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (cells(*ROWS[2:]), "“Side 2” seems to go on with the rows"),
        ([["Alle beløb i t.kr."]], "“Alle beløb i t.kr.” gives a unit"),
        ([["Beløb i mio. kr."], ["Nord", 12]], ""),
    ],
)
def test_a_worksheet_without_the_header(rows, warning):
    def add(sheet):
        other = sheet.parent.create_sheet("Side 2")
        for row in rows:
            other.append(row)

    found = valued(book(add, *ROWS[:2]))[1]
    assert warning in found if warning else not found


def test_a_hidden_line_warns_but_a_filtered_sheet_does_not():
    def hide(sheet):
        for row in (3, 6, 7, 8, 9):
            sheet.row_dimensions[row].hidden = True
        sheet.column_dimensions["F"].hidden = True

    data = book(hide, *ROWS, *worked_rows("B"))
    partly, wholly = ([str(warning) for warning in one.result.warnings] for one in outcomes(data))
    assert partly == ["Sheet, row 3: The row is hidden, but is counted. Delete it if it is not to be."]
    assert wholly == []
    assert "Hidden columns are read like the others: bond_debt." in notices(data)


def test_a_number_that_is_struck_through():
    data = book(lambda sheet: setattr(sheet["E3"], "font", Font(strike=True)))
    assert valued(data) == (
        WORKED,
        "Sheet, row 3, debt: “90000” is struck through, but is read all the same.",
    )


@pytest.mark.parametrize(("code", "value"), [('0"k"', 700_000), ('0".000"', 700_000), ('0,"k"', 700)])
def test_a_short_scale_in_a_format(code, value):
    row = "A,2009-10-12,farm,down_payment,700"
    assert valued(book(lambda sheet: setattr(sheet["E2"], "number_format", code), row))[0] == value


def test_a_note_beside_a_row_is_its_only_fault():
    [one] = outcomes(book(None, f"{ROWS[0]},,ring", "A,,,down_payment,70000"))
    assert [problem.code for problem in one.problems] == ["too_many_cells"]


def test_a_file_that_ends_in_the_middle_of_a_row():
    cut = csv_file(*ROWS)[: -len("0,,,,,,")]
    assert "row 5: The file ends in the middle of this row" in valued(cut)[1]
    assert "ends in the middle" not in valued(cut + b"\n")[1]
    assert valued(csv_file(*(row.rstrip(",") for row in ROWS))) == (WORKED, "")


def test_slashed_dates_that_can_all_be_turned_get_a_notice():
    rows = [row.replace("2009-10-12", "12/10/09") for row in ROWS]
    assert notices(csv_file(*rows)) == "The day is read first, so “12/10/09” is 12 October 2009."
    assert notices(csv_file(*rows, "B,13/10/09,farm,down_payment,700000,,,,,,")) == ""


def test_part_of_a_sheet_pasted_twice():
    pasted = read_pasted(csv_file(*ROWS, *ROWS[:2]).decode())
    assert "The lines repeat each other" in str(pasted.notices[0])


def test_one_price_merged_over_two_series():
    rows = ["date,isin,price", "2009-09-11,DK0009757296,95", "2009-09-11,DK0009761645"]
    data = workbook(*cells(*rows), change=lambda sheet: sheet.merge_cells("C2:C3"))
    assert "One price is merged over rows 2 and 3" in said(import_file("quotes", Source("file", data)))


def test_a_long_rate_as_a_fraction_among_other_rates():
    rows = ["date,series,value", "2009-09-11,LONG_BOND,0.0521", "2009-09-11,CIBOR6M,1.9"]
    assert "as per cent, and not as a fraction" in said(load("rates", *rows))


def test_a_currency_in_a_rates_name_is_no_unit():
    assert "unit" not in said(load("rates", "date,LONG_BOND,FX_EUR", "2009-09-11,5.2,744.3"))


def test_wide_curves_tell_of_the_worksheets_that_they_leave_out():
    def add(sheet):
        sheet.parent.create_sheet("Noter").append(["Kilde"])
        sheet.parent.create_sheet("Gammel").sheet_state = "hidden"

    data = workbook(["date", 1, 5], ["2009-09-11", 2, 3], change=add)
    found = said(import_file("curve", Source("file", data)))
    assert "“Noter” lacks the columns" in found
    assert "“Gammel” is hidden" in found


def test_wide_curves_tell_that_a_titles_currency_is_not_taken():
    found = said(load("curve", "Nulkuponrenter i EUR", "dato;1;5", "11-09-2009;2;3"))
    assert "“Nulkuponrenter i EUR” names another currency, but the curves are read as kroner" in found


@pytest.mark.parametrize(
    "text",
    [
        "Stykstørrelse: DKK 1.000",
        "kr. 1.000 i gebyr",
        "Ejendomsværdi (mio. kr.): 2.5",
        "Sagsbehandler T. Kr. Jensen",
        "Euro Ejendomme A/S",
        "EUR/DKK 744.3",
        "Udbetaling: 70.000 kr.",
        "Realkreditlån 2009",
    ],
)
def test_a_title_or_a_note_about_something_else_changes_nothing(text):
    assert valued(csv_file(*ROWS, header=f"{text}\n{HEADER}")) == (WORKED, "")
    assert valued(csv_file(*ROWS, text)) == (WORKED, "")


def test_a_line_that_names_the_currency_does_not_gainsay_the_scale():
    data = csv_file("A,2009-10-12,farm,down_payment,700,,,,,,", header=f"Valuta,DKK\nBeløb i t.kr.\n{HEADER}")
    assert valued(data) == (700_000, "")


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("A,,,down_payment,ca. 70.000", ""),
        (",A,,,down_payment,70000", ""),
        ("A,,,,70.000", ""),
        ("A;;;down_payment;70000", ""),
        ("", "Udbetaling 70.000 kr."),
    ],
)
def test_a_line_that_is_taken_for_a_title_or_a_note(above, below):
    data = csv_file(*ROWS[:3], below, header=f"{above}\n{HEADER}")
    assert "looks like a line, but is left out" in valued(data)[1]


def test_a_note_under_a_table_that_starts_in_column_b():
    data = workbook(*cells(*(f",{row}" for row in (HEADER, *ROWS, "Udarbejdet af Anna"))))
    assert [one.result.cash_value for one in outcomes(data)] == [WORKED]


def test_a_total_that_has_had_a_kind_filled_down_to_it():
    def sheet(*debts):
        return csv_file(*(f"A,2009-10-12,farm,down_payment,{debt},,,,,," for debt in debts))

    assert "The last line is the sum of the others" in valued(sheet(512_217, 90_000, 602_217))[1]
    assert valued(sheet(300_000, 100_000, 400_000)) == (800_000, "")


def test_a_cash_flow_with_its_interest_in_oere():
    def flow(interest):
        return (
            f"<ydelsesraekker><ydelsesraekke><isin>DK0009757296</isin><terminer><termin>"
            f"<terminsdato>2010-01-01</terminsdato><afdrag_belob>2000000</afdrag_belob>"
            f"<rente_belob>{interest}</rente_belob></termin></terminer><afdragsum>2000000</afdragsum>"
            f"<rentesum>{interest}</rentesum></ydelsesraekke></ydelsesraekker>"
        )

    assert "outside the usual" not in said(load("cashflows", flow(20_000)))
    assert "100 is outside the usual -5 to 30" in said(load("cashflows", flow(2_000_000)))
