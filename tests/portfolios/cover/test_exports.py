"""Loan books as lenders' systems and reports write them."""

from decimal import Decimal

import pytest

from core.errors import InputError
from core.intake.sources import Source
from core.spreadsheets import Worksheet, xlsx_bytes
from portfolios.cover.engine.loans import Dated
from portfolios.cover.files.book import read_book
from portfolios.cover.files.words import parse_property_type
from tests.portfolios.cover.support import DAY, book_file, bullet, figures, loan, measured

HEADER = "Lånenr;BFE;Ejendomstype;Ejendomsværdi;Vurderingsdato;Restgæld;Finansiering;KC"
A, B, C = (f"{n};{n};Villa;2.000.000;1.2.2020;{n}00.000;SDO;{kc}" for n, kc in enumerate("EHH", 1))


def exported(*lines):
    source = Source("lån.csv", "\n".join(lines).encode())
    return measured(source, exchange_rates={"EUR": Dated(DAY, Decimal(745))})


def total(thousands, label="I alt;;;;", after=";"):
    return f"{label};{thousands}.000;{after}"


@pytest.mark.parametrize(
    "lines",
    [
        [A, total(100, after=";E"), B, C, total(500, after=";H"), total(600)],
        [A, B, C, total(600, "I alt;3;Villa;6.000.000;")],
        [A, B, C, total(600, ";;;;I alt")],
        [A, total(100), B, total(200, ";;Villa i alt;;"), C, total(300), total(500), total(600)],
        [total(600), total(100), A, total(500), B, C],
        [A, B, C, "Antal lån;3", "(3 rows affected)", "Side 1 af 1"],
    ],
    ids=["by centre", "with a count", "label by the amount", "nested", "above", "last lines"],
)
def test_totals_and_last_lines_are_no_loans(lines):
    assert figures(exported(HEADER, *lines)) == ["100000", "200000", "300000"]


@pytest.mark.parametrize("lines", [[total(700), A, B, C], [A, total(100), B, C, total(550, after=";H")]])
def test_a_total_that_agrees_with_no_rows_refuses_the_file(lines):
    with pytest.raises(InputError, match="The total is"):
        exported(HEADER, *lines)


def test_a_line_of_words_among_the_loans_is_a_fault():
    assert figures(exported(HEADER, A, "Kapitalcenter H", B), "left_out") == [False, True, False]


@pytest.mark.parametrize(
    ("header", "currency", "debts"),
    [
        (HEADER + ";Valutakode", "EUR", ["745000", "200000"]),
        (HEADER.replace("Restgæld", "Restgæld (DKK)") + ";Valuta", "EUR", [None, "200000"]),
        ("Alle beløb i kr.\n" + HEADER + ";Valuta", "EUR", [None, "200000"]),
        (HEADER.replace("Restgæld", "Restgæld (EUR)") + ";Valuta", "EUR", ["745000", None]),
        (HEADER + ";Kurs", "745,12", [None, "200000"]),
    ],
)
def test_a_debt_is_never_converted_from_a_currency_that_it_is_not_in(header, currency, debts):
    assert figures(exported(header, f"{A};{currency}", f"{B};"), "debt") == debts


def test_a_debt_in_euro_with_no_currency_is_not_counted_as_kroner():
    listing = exported(HEADER, A.replace("100.000", "EUR 100.000"), B)
    assert figures(listing, "debt") == [None, "200000"]


def test_the_bond_debt_counts_where_a_book_has_both():
    assert figures(exported(HEADER + ";Obligationsrestgæld", A + ";105.000"), "debt") == ["105000"]


def test_prior_charges_are_never_passed_over_for_their_header():
    assert figures(exported(HEADER + ";Foranst. pant", A + ";50.000"), "ranks_before") == ["50000"]
    with pytest.raises(InputError, match="“Foranstående i andre institutter” is not known"):
        exported(HEADER + ";Foranstående i andre institutter", A + ";50.000")


def test_prior_charges_that_repeat_the_books_own_loan_are_doubted():
    rows = loan("A", priority=1), loan("B", priority=2, prior_charges=700_000)
    assert "row 3, prior_charges: The prior charges seem" in str(read_book(book_file(*rows)).notices[0])


@pytest.mark.parametrize(
    ("cells", "is_left_out"),
    [
        ({"prior_charges": "\u2013", "isin": "NULL", "price": "."}, False),
        ({"interest_only_years": "Nej", "priority": "1. pr."}, False),
        (bullet(amortisation="Mix", callable="Inkonverterbar"), False),
        ({"prior_charges": "ukendt"}, True),
        ({"interest_only_years": "Ja"}, True),
        ({"property": "NULL"}, True),
        ({"property": "-"}, True),
        ({"property": "1,23457E+11"}, True),
    ],
)
def test_a_mark_for_nothing_is_empty_but_what_is_not_known_is_a_fault(cells, is_left_out):
    assert figures(measured(loan() | cells, loan("B", "P2"))) == [None if is_left_out else "700000", "700000"]


@pytest.mark.parametrize("spelt", ["12345.0", "12.345", "0012345"])
def test_a_property_is_one_however_a_spreadsheet_writes_its_number(spelt):
    assert figures(measured(loan("A", "12345"), loan("B", spelt))) == ["700000", "100000"]


def test_the_categories_of_a_lenders_statistics_are_types_of_property():
    categories = {
        "dwelling": ("Ejerboliger", "Ejerlejligheder", "Parcel- og rækkehuse", "Owner-occupied"),
        "holiday_home": ("Fritidshuse", "Sommerhuse"),
        "commercial": ("Butikker", "Kontorejendomme", "Office and business"),
        "farm": ("Landbrug mv.", "Agriculture"),
        "rental_housing": ("Andelsboliger", "Alment boligbyggeri", "Private udlejningsejendomme"),
        "other": ("Andre ejendomme", "Sommerhusgrunde"),
    }
    for name, spellings in categories.items():
        assert set(map(parse_property_type, spellings)) == {name}


def test_worksheets_are_not_silently_taken_for_one_centre():
    sheets = (Worksheet(name, list(loan()), [list(loan(name, name).values())]) for name in "EH")
    assert "A worksheet's name is not read" in str(read_book(Source("a.xlsx", xlsx_bytes(sheets))).notices[0])
