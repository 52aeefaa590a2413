"""Loan books and positions as people save them, and what is said about bad ones."""

from datetime import date

import pytest

from core.errors import InputError
from core.intake.sources import Source
from core.spreadsheets import Worksheet, xlsx_bytes
from portfolios.cover.engine.centre import CentreNames
from portfolios.cover.files.book import read_book
from portfolios.cover.files.positions import read_positions
from tests.portfolios.cover.support import DAY, book_file, bullet, deposit, figures, issued, loan, measured

HEADER = "Lånenr.;BFE-nummer;Ejendomstype;Ejendomsværdi{unit};Vurderingsdato;"
HEADER += "Restgæld{unit};Finansiering;Prioritet\n"


def danish(*rows, unit="", encoding="cp1252"):
    return Source(
        "lån.csv", ("Lånebog\n\n" + HEADER.format(unit=unit) + "\n".join(rows) + "\n").encode(encoding)
    )


@pytest.mark.parametrize(
    "source",
    [
        danish(
            "1;7;Villa;2.000.000;1.2.2020;1.400.000,50;SDO;1", "2;7;Villa;2.000.000;1.2.2020;300.000;SDO;2"
        ),
        danish(
            "1;007;Parcelhus;kr. 2.000.000,-;1. februar 2020;1 400 000,50;sdro;1. prioritet",
            ";;;;;;;",
            " 2 ;7 ;parcelhus;2 mio.;43862;300000;Særligt dækkede obligationer;2.",
            "I alt;;;;;1.700.000,50;;",
            encoding="utf-16",
        ),
        danish("1;7;Villa;2e+06;1.2.2020;1.4000005E6;SDO;1", "2;7;Villa;2e+06;1.2.2020;3,0E+05;SDO;2"),
        danish(
            "1;7;Villa;2000;1.2.2020;1400,0005;SDO;1", "2;7;Villa;2000;1.2.2020;300;SDO;2", unit=" (t.kr.)"
        ),
        Source(
            "lån.xlsx",
            xlsx_bytes(
                Worksheet(name, HEADER.format(unit="").strip().split(";"), [row])
                for name, row in (
                    ("E", [1, 7, "Villa", 2e6, date(2020, 2, 1), 1400000.5, "SDO", 1]),
                    ("H", [2, 7, "Villa", 2e6, date(2020, 2, 1), 300000, "SDO", 2]),
                )
            ),
        ),
    ],
)
def test_a_book_as_people_save_it(source):
    listing = measured(source)
    assert (figures(listing, "loan"), figures(listing)) == (["1", "2"], ["1400000.50", "199999.50"])
    assert figures(listing, "valued_on") == ["2020-02-01"] * 2


@pytest.mark.parametrize(
    "headers",
    [
        "Seneste vurdering;Vurderingsdato",
        "Seneste vurdering (kr.);Vurderet den",
        "Ejendomsværdi;Seneste vurdering",
        "Markedsværdi;Seneste vurdering",
    ],
)
def test_the_latest_valuation_is_the_value_or_the_date_whichever_is_missing(headers):
    text = f"Lån;BFE;Ejendomstype;{headers};Restgæld;Finansiering\n1;7;Villa;1.000.000;1.2.2020;900.000;SDO\n"
    listing = measured(Source("lån.csv", text.encode()))
    assert (figures(listing), figures(listing, "valued_on")) == (["800000"], ["2020-02-01"])


@pytest.mark.parametrize(
    ("second", "faults"),
    [
        (
            loan("A", "P2"),
            ["row 2, loan: The same loan is also in row 3.", "row 3, loan: The same loan is also in row 2."],
        ),
        (
            loan("B", property_value=1_100_000),
            ["row 3, property_value: The property has 1,100,000 kr here, but 1,000,000 kr in row 2."],
        ),
        (loan("B", "p1 ", property_value=None), ["row 3, property_value: A value is needed."]),
        (
            loan("B", priority=1),
            ["row 3, priority: The property already has a loan with priority 1 in row 2."],
        ),
        (
            loan("B", property_type="gård"),
            ["row 3, property_type: The property has Farm here, but Year-round dwelling in row 2."],
        ),
        (loan("B", debt=-5), ["row 3, debt: “-5” is not between 0 and 1,000,000,000,000."]),
        (loan("B", property_type=None), ["row 3, property_type: A value is needed."]),
        (loan("B", valued_on=None), ["row 3, valued_on: A value is needed."]),
        (loan(None), ["row 3, loan: A value is needed."]),
        (
            loan("B", price="0,98"),
            [
                "row 3, price: 0.98 looks like a fraction or a price per 1. Prices and exchange rates are "
                "per 100, so write 98."
            ],
        ),
    ],
)
def test_a_fault_names_its_row_and_takes_the_property_out(second, faults):
    listing = measured(loan("A", priority=1), second, loan("C", "P3"))
    assert list(map(str, listing.loans.faults)) == faults
    assert figures(listing) == [None, None, "700000"]


def test_a_row_with_too_many_cells_takes_its_property_out_too():
    text = book_file(loan("A"), loan("B"), loan("C", "P3")).data.replace(b"700000", b"700000,50", 1)
    listing = measured(Source("book.csv", text))
    assert dict(zip(figures(listing, "loan"), figures(listing), strict=True)) == {
        "A": None,
        "B": None,
        "C": "700000",
    }


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (
            danish("1;7;Villa;2000000;1.2.2020;100000;SDO;1", "I alt;;;;;400000;;"),
            "row 5, Restgæld: The total is 400,000",
        ),
        (danish("1;7;Villa;;1.2.2020;100000;SDO;1"), "row 4, Ejendomsværdi: A value is needed."),
        (danish(), "The file has no loans."),
        (Source("book.csv", b"loan,property,debt\n1,2,3\n"), "property_value"),
        (book_file(*(loan(n, n, debt="x") for n in range(10_001))), "Reading stopped after 10,000 faults."),
    ],
)
def test_a_book_that_cannot_be_trusted_is_refused_whole(source, said):
    with pytest.raises(InputError) as refusal:
        read_book(source)
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([loan(debt=700, property_value=1000)], "If they are thousands or millions, say so in the header"),
        ([loan(loan_years=None)], "Loans on housing with no term stated: 1."),
        ([loan("A"), loan("B")], "row 3: The loan has no priority."),
        (
            [loan("A", prior_charges=5000), loan("B")],
            "row 3, prior_charges: An earlier loan on the property has",
        ),
        (
            [loan("A"), loan("B", valued_on=date(2020, 1, 1))],
            "row 3, valued_on: The property's rows give different",
        ),
    ],
)
def test_a_doubt_is_told(rows, said):
    assert said in " ".join(map(str, read_book(book_file(*rows)).notices))


def test_spellings_of_a_centre_are_one_and_an_empty_cell_is_the_chosen_one():
    rows = [loan(n, n, capital_centre=name) for n, name in enumerate(("e", "KAPITALCENTER E", None, "G"))]
    book = read_book(book_file(*rows), CentreNames(["Kapitalcenter E", "H"], default="H"))
    assert [book.centres[place] for place in range(4)] == ["Kapitalcenter E", "Kapitalcenter E", "H", "G"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            [issued(coupon=4, maturity=date(2030, 1, 1), callable=False)],
            "row 2, amortisation: A value is needed",
        ),
        ([deposit(10**6, "swap")], "row 2, kind: “swap” is not"),
        ([deposit(10**6, "betaler fast", coupon=1, maturity=DAY)], "row 2, maturity: The position has ended"),
        ([deposit(10**6, "betaler fast", price=99, **bullet())], "row 2, price: The column is not used"),
        (
            [issued(**bullet(price=99)), issued(**bullet(price=98))],
            "row 3, price: The same paper has the price 99.00",
        ),
        ([deposit(10**6, "covered_bond", coupon=4, maturity=date(2050, 1, 1))], "amortisation: A value is"),
        ([issued(**bullet(rate_type="variabel"))], "row 2, rate_type: A rate that is not fixed needs"),
        ([{"kind": "issued_bond", "Nominelt (kr.)": 10**6, "isin": "DK0009279887"}], "The header says DKK"),
        (
            [issued(isin="DK0009279887", currency="DKK")],
            "row 2, currency: DK0009279887 is registered in EUR.",
        ),
    ],
)
def test_a_faulty_position_refuses_its_file(rows, said):
    with pytest.raises(InputError) as refusal:
        read_positions(book_file(*rows), DAY, CentreNames(), lambda isins: {"DK0009279887": "EUR"})
    assert said in str(refusal.value)
