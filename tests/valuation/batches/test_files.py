import datetime
import json
from decimal import Decimal

import pytest
from django.utils import translation

from core.errors import InputError
from core.intake.sources import Source
from core.spreadsheets import Worksheet, xlsx_bytes
from tests.support import ROOT
from tests.valuation.batches.support import csv_file, outcomes, totals, worked_rows
from tests.valuation.cases.support import worked
from valuation.batches import files
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS
from valuation.engine.output import result_to_json
from valuation.engine.values import typed_reader

pytestmark = pytest.mark.usefixtures("edition")

SHORT = "reference,date,property_type,kind,debt"
DANISH_EXCEL = """\
Salgsopstillinger, oktober;;;;;;;;;;
;;;;;;;;;;
Sagsnr.;Dato;Ejendomstype;Låntype;Restgæld (kr.);Obligationsrestgæld;Rente;Restløbetid;Afvikling;\
Konverterbar;Kan indfries til pari
Sag å;12-10-2009;Helårsbolig;Realkreditlån;512.217,00;607.449,00;6,00%;27,5;Annuitet;SAND;
;;;Nyt kontantlån;kr. 90.000,-;;;;;;
;;;Pantebrev; 200.000 ;;8 %;10 år;annuitet;;Ja
;;;Udbetaling;70.000;;;;;;
;;;;;;;;;;
""".replace("\n", "\r\n")


def short(*rows):
    return csv_file(*rows, header=SHORT)


def test_a_danish_excel_export_gives_the_same_results_as_the_clean_file():
    (clean,), (danish,) = outcomes(csv_file(*worked_rows("Sag å"))), outcomes(DANISH_EXCEL.encode("cp1252"))
    assert clean.result.cash_value == 856_289
    expected, found = result_to_json(clean.result), result_to_json(danish.result)
    assert Decimal(found["lines"][0].pop("coupon")) == Decimal(expected["lines"][0].pop("coupon"))
    assert found == expected


def test_a_workbook_with_real_numbers_and_dates():
    day = datetime.date(2009, 10, 12)
    rows = [[1001, day, "farm", "new_cash_loan", 200.25], [1001, 40098, None, "down_payment", 1000]]
    assert totals(xlsx_bytes([Worksheet("Sager", SHORT.split(","), rows)])) == {"1001": 1200}


def test_every_label_on_the_form_is_understood_in_a_file():
    for field in (SHEET_FIELDS | LINE_FIELDS).values():
        for language in ("da", "en"):
            with translation.override(language):
                labels = {name: str(choice.label) for name, choice in field.choices.items()}
            assert [typed_reader(field)(label) for label in labels.values()] == list(labels)


def test_a_faulty_sheet_is_reported_with_its_row_and_the_rest_go_on():
    rows = [*worked_rows("A"), *worked_rows("B"), *worked_rows("C")]
    rows[6] = rows[6].replace("200000", "1.2.3")
    found = totals(csv_file(*rows))
    assert (found["A"], found["C"]) == (856_289, 856_289)
    assert found["B"].startswith("row 8, line 3, debt: “1.2.3” is not an amount")


def test_a_fault_in_valuing_names_the_row_and_the_column_as_the_file_has_them():
    text = DANISH_EXCEL.replace("27,5", "").replace("Sag å;12", "Sag å;12-10-2009;Bolig;;;;;;;;\r\nSag å;12")
    assert totals(text.encode())["Sag å"].startswith("row 5, line 1, remaining_term: ")


def test_rows_that_are_not_adjacent_are_one_sheet_with_a_warning():
    first, second = worked_rows("A"), worked_rows("B")
    one, other = outcomes(csv_file(*(row for pair in zip(first, second, strict=True) for row in pair)))
    assert one.result.cash_value == other.result.cash_value == 856_289
    assert "rows (2, 4, 6, 8)" in str(one.result.warnings[0])


def test_a_sheet_that_is_in_the_file_twice_is_not_doubled():
    found = totals(csv_file(*worked_rows("A"), *worked_rows("B"), *worked_rows("A")))
    assert found["A"].startswith("row 10: The row repeats row 2")
    assert found["B"] == 856_289


@pytest.mark.parametrize(
    ("second_row", "expected"),
    [
        ("A,,,down_payment,20", 120),
        (",,,down_payment,20", 120),
        (" A ,12.10.2009,bolig,down_payment,20", 120),
        ("A,2009-10-13,dwelling,down_payment,20", "row 3, date: This row has “2009-10-13” where"),
        ("A,2009-10-12,farm,down_payment,20", "row 3, property_type: This row has “farm”"),
        ("a,2009-10-12,dwelling,down_payment,20", "row 3, reference: This row has “a”"),
        (",2009-10-12,dwelling,down_payment,20", "row 3, reference: The row has the sheet's own fields"),
        (",,,,120", "row 3, line 2, kind: "),
        ("A,2009-10-12,dwelling,down_payment,20,50", "row 3: The row has more cells"),
        (",,,down_payment,20,50", "row 3: The row has more cells"),
    ],
)
def test_the_second_row_of_a_sheet(second_row, expected):
    found = totals(short("A,2009-10-12,dwelling,new_cash_loan,100", second_row, "B,2009-10-12,farm,k_loan,7"))
    assert found.pop("B") == 7
    assert list(found) == ["A"]
    assert found["A"] == expected or found["A"].startswith(expected)


def test_a_first_row_that_is_too_wide_does_not_hand_its_lines_to_the_sheet_above():
    found = totals(short("A,2009-10-12,farm,k_loan,7", "B,2009-10-12,farm,k_loan,20,50", ",,,k_loan,1"))
    assert found["A"] == 7
    assert "row 3: The row has more cells" in found["B"]


def test_a_reference_that_a_split_number_pushed_aside_still_fails_its_sheet():
    rows = ["7,k_loan,A,2009-10-12,farm", "20,50,k_loan,A,2009-10-12,farm", "1,k_loan,B,2009-10-12,farm"]
    found = totals(csv_file(*rows, header="debt,kind,reference,date,property_type"))
    assert found["A"].startswith("row 3: The row has more cells")
    assert found["B"] == 1


def test_a_file_without_references_is_one_sheet():
    rows = ["2009-10-12,farm,k_loan,7", "2009-10-12,farm,down_payment,3"]
    assert totals(csv_file(*rows, header="date,property_type,kind,debt")) == {"": 10}
    assert totals(short(*(f",{row}" for row in rows))) == {"": 10}
    (notice,) = files.open_sheets(Source("sheets", short(*(f",{row}" for row in rows)))).notices
    assert "together as one sheet" in str(notice)


@pytest.mark.parametrize("same", ["Sa\u030ag", "Såg\u200b", "\ufeffSåg"])
def test_references_that_look_the_same_are_the_same(same):
    assert totals(short("Såg,2009-10-12,farm,k_loan,7", f"{same},,,k_loan,3")) == {"Såg": 10}


def test_a_portfolio_that_lost_its_references_gets_one_fault():
    (outcome,) = outcomes(short(*(f",2009-10-{n % 20 + 10},farm,k_loan,1" for n in range(5000))))
    assert [str(problem) for problem in outcome.problems] == [
        "row 2: A sheet may have at most 200 lines; this has 5000."
    ]


def test_a_zero_character_in_a_workbook_cannot_shift_the_cells():
    rows = [["A", "2009-10-12", "farm", "k_loan\x005", 7]]
    (outcome,) = outcomes(xlsx_bytes([Worksheet("S", SHORT.split(","), rows)]))
    assert outcome.problems


def test_rows_before_the_first_reference_are_a_fault():
    found = totals(short(",2009-10-12,farm,k_loan,7", "A,2009-10-12,farm,k_loan,3"))
    assert found[""].startswith("row 2, reference: The row has no reference")


def test_references_that_excel_rounded_do_not_merge_sheets():
    found = totals(short('"1,23457E+11",2009-10-12,farm,k_loan,7', '"1,23457E+11",2009-10-12,farm,k_loan,3'))
    assert "has rounded the reference" in found["1,23457E+11"]


def test_a_reference_on_two_worksheets_is_a_fault_on_both():
    def tab(name, other):
        rows = [[reference, "2009-10-12", "farm", "k_loan", 5] for reference in ("A", other)]
        return Worksheet(name, SHORT.split(","), rows)

    found = outcomes(xlsx_bytes([tab("One", "B"), tab("Two", "C")]))
    assert [bool(one.result) for one in found] == [False, True, False, True]
    assert str(found[2].problems[0]).startswith("Two, row 2, reference: The reference is also on")


def test_a_cash_price_and_prior_charges_in_one_file():
    rows = [
        "A,2009-10-12,farm,,,900.000,,",
        "B,2009-10-12,dwelling,owners_mortgage,50000,,prior_charges,100000",
    ]
    cash, prior = outcomes(csv_file(*rows, header=f"{SHORT},cash_price,purpose,assessed_value"))
    assert (cash.result.cash_value, prior.result.cash_value, prior.result.room) == (900_000, 50_000, 30_000)


def test_a_json_list_counts_its_sheets_as_rows():
    found = outcomes(json.dumps([worked(), worked(colour="red"), 7]).encode())
    assert found[0].result.cash_value == 856_289
    assert [str(one.problems[0])[:13] for one in found[1:]] == ["row 2, colour", "row 3: Expect"]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"[]", "no sales sheets"),
        (short(), "no sales sheets"),
        (csv_file("A,1,2,3,4,5", header=f"{SHORT},copon"), "Is it “coupon”"),
        (b"reference,date,kind,debt\nA,1,2,3", "property_type / ejendomstype” is missing"),
        (b"<sheets/>", "XML"),
        (b"[1, 2, 3]", "at most 2 sheets"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_whole(data, reason, monkeypatch):
    monkeypatch.setattr(files, "MAX_SHEETS", 2)
    with pytest.raises(InputError, match=reason):
        outcomes(data)


def test_the_manuals_example():
    example = (ROOT / "docs" / "batches.md").read_text().partition("```csv\n")[2].partition("```")[0]
    assert totals(example.encode()) == {"A-1": 856_289}
