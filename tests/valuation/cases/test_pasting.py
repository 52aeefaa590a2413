import pytest
from django.utils import translation

from core.errors import InputError
from valuation.cases.pasting import read_pasted
from valuation.display import statement
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS
from valuation.engine.needs import LINE_NEEDS, SHEET_NEEDS
from valuation.reports.lines import line_header


def test_a_header_names_the_columns_in_any_order():
    pasted = read_pasted(
        "Restgæld\tNote\tLinjetype\tMåneder\tKonverterbar\r\n512.217\tx\tRealkreditlån\t330\tSAND\r\n"
    )
    assert pasted.columns == ["debt", "", "kind", "remaining_months", "callable"]
    assert pasted.lines == [
        {"debt": "512.217", "kind": "mortgage_loan", "remaining_term": "27½ y", "callable": "yes"}
    ]
    assert [cell.text for cell in pasted.rows[0] if cell.left_out] == ["x"]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Udbetaling\t70.000\nK-lån\t1,50", ["kind", "debt"]),
        ("k_loan;5000;4,5;27,5", ["kind", "debt", "coupon", "remaining_term"]),
        ("k_loan,5000,4.5,330", ["kind", "debt", "coupon", "remaining_months"]),
        (
            "Til sælger\t10 år\t8 %\t200.000\tserie",
            ["label", "remaining_term", "coupon", "debt", "amortisation"],
        ),
        ("Udbetaling\t\tEUR\tDK0009769895\nUkendt\t\t\t", ["kind", "", "currency", "isin"]),
    ],
)
def test_without_a_header_the_columns_are_guessed(text, columns):
    assert read_pasted(text).columns == columns


def test_the_officers_choice_beats_the_guess():
    assert read_pasted("k_loan\t30", ["kind", "remaining_months"]).lines[0]["remaining_term"] == "2½ y"


def test_what_cannot_be_read_is_marked_and_cannot_pass_for_something_else():
    pasted = read_pasted("art\tmåneder\nslot\t30,5")
    assert all(cell.fault for cell in pasted.rows[0])
    assert pasted.lines == [{"kind": "slot", "remaining_term": "30,5 m"}]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("sag\tart\nA\tk_loan\nB\tk_loan", "differ in “Reference”"),
        ("måneder\trestløbetid\n12\t1", "Two columns"),
    ],
)
def test_rows_that_are_not_one_sheet_are_held_back(text, reason):
    assert reason in str(read_pasted(text).refusals[0])


@pytest.mark.parametrize("text", ["", " \t \n", "art\trestgæld", "k_loan\t1\n" * 201, "1\t" * 100])
def test_too_little_or_too_much_is_refused(text):
    with pytest.raises(InputError):
        read_pasted(text)


def test_a_name_becomes_the_forms_own_choice_and_the_terms_that_it_gives():
    pasted = read_pasted(
        "Låntype\tRestgæld\tRente\tRestterminer\n"
        "Nykredit obligationslån 1 % 2050\t1,2 mio.\t\t\n"
        "FlexLån F5\t600.000\t2,37\t13\n"
        "Nyt F3\t100.000\t\t\n"
        "Kontantlån 1 % 2050\t100.000\t1,12\t90\n"
    )
    assert pasted.lines == [
        {"kind": "bond_loan", "debt": "1200000", "coupon": "1", "remaining_term": "2050"},
        {"kind": "f5", "debt": "600.000", "coupon": "2,37", "remaining_term": "13 terminer"},
        {"kind": "new_cash_loan", "debt": "100.000", "label": "Nyt F3"},
        {"kind": "cash_loan", "debt": "100.000", "coupon": "1,12 / 1", "remaining_term": "90 terminer"},
    ]


def test_an_unknown_name_gets_suggestions_in_the_preview():
    [[name, _]] = read_pasted("Låntype\tRestgæld\nObligatonslån\t5.000").rows
    assert name.fault.render("da").startswith("»Obligatonslån« kendes ikke. Mente du: Obligationslån")


@pytest.mark.parametrize(
    ("ends", "name"),
    [
        ("2050\t2041", "remaining_term"),
        ("01-10-2050\t1.7.41", "remaining_term"),
        ("12-10-09\t12-10-09", "date"),
    ],
)
def test_years_and_dates_without_a_header(ends, name):
    rows = (f"Kontantlån\t900.000\t{end}" for end in ends.split("\t"))
    assert read_pasted("\n".join(rows)).columns == ["kind", "debt", name]


@pytest.mark.parametrize("language", ["da", "en"])
def test_every_heading_that_we_print_is_known(language):
    with translation.override(language):
        printed = [*statement.headings({"purpose": "purchase"}), *line_header()]
        printed += [
            need.label for needs in (SHEET_NEEDS, *LINE_NEEDS.values()) for need in needs if need.label
        ]
        printed += [field.label for field in (SHEET_FIELDS | LINE_FIELDS).values()]
        left_out = {
            heading.text
            for heading in printed
            if not read_pasted(f"{heading}\tkind\tdebt\n\tk_loan\t1").columns[0]
        }
    # These are results, or stand beside a better heading for the same field.
    results = {"Price", "Cash value", "Safe or unsafe", "Amount that counts, kr", "Table", "Value, kr"}
    assert left_out == results | {"Line", "Amount"}


def test_our_own_result_table_can_be_pasted_back():
    pasted = read_pasted(
        "Linje\tRestløbetid\tRestgæld\tObl.restgæld\tRente\tKurs\tKontantværdi\n"
        "1. F5, 1 %\t3 år 4 mdr\t600.000\t612.400\t1 %\tSIK 97,85\t599.233\n"
        "I alt\t\t600.000\t\t\t\t599.233\n"
    )
    terms = {"coupon": "1 %", "remaining_term": "3 år 4 mdr"}
    assert pasted.lines == [{"kind": "f5", "debt": "600.000", "bond_debt": "612.400", **terms}]
    assert (pasted.refusals, list(pasted.notices)) == ([], [])


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("Valutakurs", "F-kort\t746", "Line 1: An exchange rate is given, but no foreign currency."),
        ("Favørkurs", "Obligationslån\t90", "“Agreed redemption price” has no bearing"),
        ("Rentetype", "F-kort\tFast", "“Fixed rate” does not go with F-kort"),
        ("Obl.restgæld", "Kontant\t120.000", "Check the kind of line"),
        ("Obl.restgeld", "F5\t120.000", "The column “Obl.restgeld” is left out. If it is"),
    ],
)
def test_a_cell_that_the_form_will_not_use_is_told(header, cells, said):
    [notice] = read_pasted(f"Restgæld\tLåntype\t{header}\n100.000\t{cells}").notices
    assert said in str(notice)


def test_dashes_an_end_date_and_an_f_number_as_the_type_of_rate():
    pasted = read_pasted(
        "Låntype\tRestgæld\tObl.restgæld\tRentetype\tRestløbetid\tUdløb\n"
        "Realkreditlån\t100.000\t-\tF3\t2,5\t2050\n"
        "Obligationslån\t100.000\t-\tFast\t-\t01-10-2050\n"
    )
    assert pasted.lines == [
        {"kind": "f3", "debt": "100.000", "remaining_term": "2,5"},
        {"kind": "bond_loan", "debt": "100.000", "rate_type": "fixed", "remaining_term": "01-10-2050"},
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Art\tRestgæld\tRente\tNominel\nF5\t512.217\t2\t527.449", "If it is the bond debt"),
        ("F-kort 400.000 kr.\nArt\tRestgæld\nUdbetaling\t70.000", "looks like a line"),
        ("Art\tRestgæld\nF-kort\t512.217\nUdbetaling\t70.000\nUdbetaling\t582.217", "the sum of the others"),
    ],
)
def test_pasted_lines_get_the_warnings_of_a_file(text, said):
    assert said in " ".join(map(str, read_pasted(text).notices))
