"""Made-up sheets that release 1.0.0 got wrong, and a sales sheet's own columns, from file to result."""

from pathlib import Path

import pytest
from django.core.management import call_command

from core.errors import InputError
from core.intake.services import import_file
from tests.support import EXAMPLES
from tests.valuation.batches.support import outcomes, totals

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def _edition(db):
    import_file("averages", HERE / "averages.csv")
    import_file("rates", EXAMPLES / "worked" / "rates.csv")
    call_command("build_tables", "2009-10", "--publish")


def test_a_file_as_an_officer_types_it():
    first, second = outcomes((HERE / "as-typed.csv").read_bytes())
    assert (first.result.cash_value, second.result.cash_value) == (856289, 1099233)
    assert (first.result.warnings, second.result.warnings) == ([], [])
    assert dict(second.extra) == {"Adresse": "Prøvevej 2, 3. tv."}


def test_the_corrected_rules():
    results = {one.reference: one.result for one in outcomes((HERE / "rules.json").read_bytes())}
    told = {reference: " ".join(map(str, result.warnings)) for reference, result in results.items()}
    for reference, cash_value in [
        ("unsafe-40-years", 992000),
        ("unsafe-no-term", 992000),
        ("floating-40-years", 100000),
        ("land-improvement", 94450),
    ]:
        assert (results[reference].cash_value, told[reference]) == (cash_value, "")
    assert (results["farm-ro"].room, told["farm-ro"]) == (600000, "")
    assert results["adjustable-at-0.2"].cash_value == 95100
    assert "The nearest is used: 0.5 %" in told["adjustable-at-0.2"]
    assert "looks like the loan's own term" in told["adjustable-25-years"]
    assert "RO cannot fund" in told["ro-40-years"]


def existing_loan(header, cells):
    """The worked example's first line, which is worth 505,094 kr."""
    return totals(f"Sag;Købers underskrift;Boligtype;{header}\nA;12.10.09;Rækkehus;{cells}".encode())["A"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (
            "Långiver;Realkreditlåntype;Restgæld;Obl. restgæld;Kursværdi;Optaget i valuta;"
            "Rente kontant/pålydende;1. års ydelse;Restløbetid (ca. år);ÅOP;Saldo fradragskonto",
            "Nykredit;Kontantlån;512.217;607.449;505.000;DKK;6,00;48.000;27,50;8,4;0",
        ),
        (
            "Låntype;Produkt;Hovedstol;Restgæld;Restgældsdato;Obligationsrestgæld;Rente;Obligationsrente;Udløb",
            "Realkreditlån;Kontantlån;550.000;512.217;30-09-2009;607.449;7,8412;6;01.04.2037",
        ),
        (
            "Art;Restgæld pr. 30.09.2009;Obligationsrestgæld pr. 30.09.2009;Rente;Resterende "
            "løbetid;Udløb;Favørkurs;Kontantlånsbeløb",
            "Kontantlån;512.217;607.449;6;-;01-04-2037;-;-",
        ),
        (
            "Lån;Beløb;Obl.gæld;Restterminer;Udløb;Ydelse",
            "RD kontantlån 6 % 2038;512.217;607.449;110;2037;12.000",
        ),
        (
            "Linje;Restløbetid;Restgæld;Obl.restgæld;Rente;Kurs;Kontantværdi",
            "1. Kontantlån, 6 %;27½ år;512.217;607.449;6 %;A 83,15;505.094",
        ),
    ],
)
def test_the_columns_of_sales_sheets_and_statements(header, cells):
    assert existing_loan(header, cells) == 505094


@pytest.mark.parametrize("slip", ["Obl.restgæl", "Obligationsrestgeld", "Løbetid"])
def test_a_near_miss_of_a_column_stays_an_error(slip):
    with pytest.raises(InputError, match="Is it"):
        existing_loan(f"Låntype;Restgæld;{slip}", "F-kort;512.217;30")
