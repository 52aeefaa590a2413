"""Books in which a need for collateral must not go missing."""

from datetime import date

import pytest

from core.errors import InputError
from core.intake.sources import Source
from core.spreadsheets import Worksheet, xlsx_bytes
from portfolios.cover.analysis import analyse_loans
from portfolios.cover.files.book import read_book
from tests.portfolios.cover.support import DAY, book_file, bullet, figures, imported, loan, measured

ISIN = "DK0000000001"


@pytest.mark.parametrize(
    ("first", "second", "shortfall"),
    [
        ("Havnegade 12 A", "havnegade 12A", "200000"),
        ("Havnegade 12, 2. th", "Havnegade 12 2.th.", "200000"),
        ("H. C. Ørsteds Vej 1", "HC Ørstedsvej 1", "200000"),
        ("Havnegade 1, 2. th", "Havnegade 12. th", "0"),
        ("Havnegade 12 A", "Havnegade 12 B", "0"),
    ],
)
def test_two_spellings_of_an_address_are_one_property(first, second, shortfall):
    listing = measured(loan("1", first, priority=1), loan("2", second, debt=300_000, priority=2))
    assert figures(listing, "shortfall") == ["0", shortfall]


@pytest.mark.parametrize("order", [list, reversed])
def test_a_worksheet_of_loans_that_lacks_a_column_refuses_the_book(order):
    east, west = loan(), loan("L2", "P2")
    header = [name.replace("debt", "Saldo") for name in order(west)]
    sheets = [
        Worksheet("Øst", list(east), [list(east.values())]),
        Worksheet("Vest", header, [list(order(west.values()))]),
    ]
    with pytest.raises(InputError, match="“Vest” seems to go on with the rows"):
        read_book(Source("book.xlsx", xlsx_bytes(sheets)))


def test_a_worksheet_about_the_properties_is_only_left_out():
    row = loan()
    header = ["property", "property_type", "property_value", "valued_on"]
    sheets = [
        Worksheet("Lån", list(row), [list(row.values())]),
        Worksheet("Ejendomme", header, [[row[name] for name in header]]),
    ]
    assert len(read_book(Source("book.xlsx", xlsx_bytes(sheets)))) == 1


def test_the_debt_counts_in_a_row_with_no_bond_debt():
    rows = [
        loan(name, name, Obligationsrestgæld=own) for name, own in (("1", 0), ("2", None), ("3", 850_000))
    ]
    assert figures(measured(*rows), "debt") == ["700000", "700000", "850000"]


@pytest.mark.parametrize("cell", [{"Rente": "CIBOR6+0,5"}, {"Udløb": "2053"}, {"Antal terminer": 120}])
def test_a_cell_that_ltv_does_not_need_leaves_no_loan_out(cell):
    listing = measured(loan(debt=900_000, **cell), loan("L2", "P2", **cell))
    assert figures(listing, "shortfall") == ["100000", "0"]
    assert sum("Only the balance principle" in str(notice) for notice in listing.book.notices) == 1


@pytest.mark.parametrize(
    ("fields", "is_doubted"),
    [
        ({"isin": ISIN, "price": 100}, True),
        ({"amortisation": "bullet"}, True),
        (bullet(maturity=date(2059, 10, 1), amortisation="annuity"), True),
        (bullet(maturity=date(2053, 10, 1), amortisation="annuity"), False),
        ({"amortisation": "bullet", "interest_only_years": 0}, False),
        ({"isin": ISIN, "price": 100, "interest_only_years": 30}, False),
        ({"isin": ISIN, "price": 100, "property_type": "commercial"}, False),
    ],
)
def test_a_loan_that_looks_long_and_has_the_usual_limit_is_doubted(db, fields, is_doubted):
    terms = bullet(maturity=date(2053, 10, 1), amortisation="annuity", loan_years=30, interest_only_years=30)
    series = {"isin": ISIN, "name": "IO30", "currency": "DKK", "kind": "fixed", "terms_per_year": 4}
    imported("bonds", series | terms | {"opens": date(2020, 9, 1), "closes": date(2023, 8, 31)})
    notices = analyse_loans(read_book(book_file(loan(**fields))), DAY).result["notices"]
    assert any("lower limit" in str(notice) for notice in notices) == is_doubted


@pytest.mark.parametrize("debt_total", [None, 1_400_000])
def test_a_total_of_the_bond_debts_is_checked_too(debt_total):
    def book(total):
        rows = [loan(name, name, bond_debt=750_000) for name in "AB"]
        return read_book(book_file(*rows, {"loan": "I alt", "debt": debt_total, "bond_debt": total}))

    assert "agrees with its rows" in str(book(1_500_000).notices)
    with pytest.raises(InputError, match="row 4, bond_debt"):
        book(2_250_000)
