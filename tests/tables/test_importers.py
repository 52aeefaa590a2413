from datetime import date
from decimal import Decimal as D

import pytest

from core.errors import InputError
from tables import editions
from tables.models import Edition, SuppliedAverage
from tests.support import run_command
from tests.tables.market import AVERAGES, load, newest_tables
from tests.tables.support import publish_edition

pytestmark = pytest.mark.django_db
LIST = "valid_from,table,currency,coupon,term,price"
DAY = date(2009, 10, 7)


def prices():
    return {
        (table.label, float(coupon), term): float(cell.price)
        for table in newest_tables().tables.values()
        for coupon, term, cell in table.cells()
        if cell.price
    }


def test_averages_as_danish_excel_saves_them():
    header = "Måned;Valuta;Gruppe;Kupon;Løbetid;Effektiv rente"
    load("averages", header, "okt-09;dkk;Konverterbar;6,0;30 år;8,16 %", "okt-09;DKK;inkonverterbar;;5;-0,25")
    found = SuppliedAverage.objects.values_list("month", "group", "coupon", "term", "yield_percent")
    month = date(2009, 10, 1)
    assert list(found) == [(month, "callable", 6, 30, D("8.16")), (month, "noncallable", None, 5, D("-0.25"))]


def test_the_preview_names_an_average_in_words():
    done = load("averages", AVERAGES, "2009-10,DKK,callable,6,25,8.18", "2009-10,EUR,noncallable,,5,3")
    assert [" · ".join(map(str, example["key"])) for example in done.examples] == [
        "7 October 2009 · DKK · callable annuity and serial bonds · 6 % and 25 years",
        "7 October 2009 · EUR · non-callable annuity and serial bonds · 5 years",
    ]


def test_averages_imported_again_replace_the_earlier():
    load("averages", AVERAGES, "2009-10,DKK,noncallable,,5,3", "2009-10,DKK,callable,0,5,3")
    done = load("averages", AVERAGES, "2009-10,DKK,noncallable,,5,4", "2009-10,DKK,callable,0,5,3")
    assert (done.new, done.changed, done.unchanged) == (0, 1, 1)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2009-10,DKK,callable,,30,5", "needs a coupon"),
        ("2009-10,DKK,noncallable,4,30,5", "Leave the coupon empty"),
        ("2009-10,DKK,callable,4.25,30,5", "whole or half"),
        ("2009-10,DKK,callable,4,27,5", "not one of the terms"),
        ("2009-10,DKK,callable,4,30,816", "not between"),
        ("2009-10,DKK,callable,4,30,NaN", "NaN"),
        ("2009-10,DKK,callable,6,30,8.2", "in row 2"),
    ],
)
def test_a_bad_average_names_its_row_and_nothing_is_stored(row, cause):
    with pytest.raises(InputError, match=f"row 3.*{cause}"):
        load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8.16", row)
    assert not SuppliedAverage.objects.exists()


def test_a_list_becomes_a_draft_for_each_day():
    done = load("tables", LIST, "2009-10-07,A,DKK,6,25,84", "2009-10-22,C,DKK,8,,92")
    found = Edition.objects.values_list("valid_from__day", "extraordinary", "status", "origin")
    assert list(found) == [(22, True, "draft", "imported"), (7, False, "draft", "imported")]
    assert "no price in 349 of its 350 cells" in " ".join(map(str, done.notices))


def test_a_hole_in_an_imported_table_is_refused_not_bridged():
    load("tables", LIST, "2009-10-07,A,DKK,6,25,84", "2009-10-07,A,DKK,7,25,92", publish=True)
    assert editions.in_force(DAY).read("A", D(7), 300).price == 92
    with pytest.raises(InputError, match=r"no price for 6\.5 %"):
        editions.in_force(DAY).read("A", D("6.5"), 300)


def test_a_dry_run_stores_and_publishes_nothing():
    assert load("tables", LIST, "2009-10-07,A,DKK,6,25,84", publish=True, dry_run=True).new == 1
    assert not Edition.objects.exists()


def test_official_tables_supersede_built_ones_but_other_official_ones_only_with_a_reason():
    built = publish_edition()
    load("tables", LIST, "2009-10-07,A,DKK,6,25,84", publish=True, name="official.csv")
    official = Edition.objects.current().get()
    assert (official.supersedes, "official.csv" in official.reason) == (built, True)
    assert load("tables", LIST, "2009-10-07,A,DKK,6,25,84", publish=True).unchanged == 1
    with pytest.raises(InputError, match="--reason"):
        load("tables", LIST, "2009-10-07,A,DKK,6,25,85", publish=True)
    assert Edition.objects.count() == 2


def test_official_tables_are_compared_with_built_ones_cell_by_cell():
    built = publish_edition(averages=["DKK noncallable_bullet 1 10 0"], rates={})
    load("tables", LIST, "2009-10-07,SIK,DKK,1,5,105", "2009-10-07,SIK,DKK,1,10,109.5")
    out, err = run_command("compare_tables", newest_tables().id, built.pk)
    assert "SIK,DKK,1.0,10,109.50,110.00,-0.50" in out
    assert "SIK,DKK,1.0,15,,115.00," in out
    assert "SIK,DKK,1.0,5," not in out
    assert "349" in err


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,DKK,6,,84", "needs a term"),
        ("C,DKK,6,30,84", "one price for all terms"),
        ("C,EUR,6,,84", "only in kroner"),
        ("A,DKK,6,30,100.05", "capped at 100"),
        ("A,DKK,6,30,0", "above 0"),
        ("A,DKK,6,30,84.123", "two decimals"),
        ("A,DKK,6,30,", "needed"),
        ("A,DKK,6,30,0.84", "fractions"),
        ("Q,DKK,6,30,84", "not one of"),
    ],
)
def test_a_bad_price_is_refused(row, cause):
    with pytest.raises(InputError, match=cause):
        load("tables", LIST, "2009-10-07,B,DKK,6,25,84", f"2009-10-07,{row}")
    assert not Edition.objects.exists()


def test_grids_under_one_another_as_they_are_printed():
    load(
        "tables",
        "Omregningstabeller gældende fra den 7. oktober 2009",
        "TABEL A (EUR) - ældre annuitetslån",
        "Rente;5 år;10 år",
        "5,0;95,50;90",
        "5,5;-;92,05",
        "",
        "Tabel C-I",
        "Rente;Kurs",
        "0;55,5",
        "Tabel C",
        "Rente;Kurs",
        "8;92",
        "Tabel C og CL må ikke anvendes i årsrapporten",
        "Tabel D",
        "Rente;5;10",
        "1;22,3;10,5",
        "Tabel IK (DKK)",
        ";5;10",
        "10;105;110",
    )
    assert newest_tables().valid_from == DAY
    assert prices() == {
        ("A (EUR)", 5, 5): 95.5,
        ("A (EUR)", 5, 10): 90,
        ("A (EUR)", 5.5, 10): 92.05,
        ("C-I (DKK)", 0, None): 55.5,
        ("C (DKK)", 8, None): 92,
        ("IK (DKK)", 10, 5): 105,
        ("IK (DKK)", 10, 10): 110,
    }


@pytest.mark.parametrize(
    ("name", "lines", "expected"),
    [
        ("SIK_EUR.csv", ["coupon,5,10", "1,99,"], {("SIK (EUR)", 1, 5): 99}),
        ("x.csv", ["Table B,5,10", "1,,98"], {("B (DKK)", 1, 10): 98}),
        ("x.csv", ["B,5,10", "1,,98"], {("B (DKK)", 1, 10): 98}),
        ("x.csv", ["coupon,C,CL", "8,92,82.5"], {("C (DKK)", 8, None): 92, ("CL (DKK)", 8, None): 82.5}),
        (
            "x.csv",
            ["valid_from,table,currency,coupon,5,10", "2009-10-07,A,DKK,1,90,", "2009-10-07,S,EUR,1,,80"],
            {("A (DKK)", 1, 5): 90, ("S (EUR)", 1, 10): 80},
        ),
    ],
)
def test_the_ways_in_which_a_grid_names_its_table(name, lines, expected):
    load("tables", *lines, name=name, date=DAY)
    assert prices() == expected


@pytest.mark.parametrize(
    ("lines", "day", "cause"),
    [
        (["coupon,5,10", "1,99,98"], DAY, "which table"),
        (["Table A", "coupon,5,10", "1,99,98"], None, "--date"),
        (["Table A", "coupon,5,10", "1,99,9B"], DAY, "row 3, C"),
        (["Table A", "coupon,5,10", "one,99,98"], DAY, "row 3, A"),
        (["Table A", "coupon,5,10", "1,99,98,97"], DAY, "more cells"),
        (["Table A", "coupon,5,10", "1,99,98", "Table B", "coupon,5,12", "1,99,98"], DAY, "no header"),
        (["Table A", "coupon,5,10", "1,99,98", "Euro loans", "coupon,5,10", "2,97,96"], DAY, "which table"),
        (["Table A, valid from 31-02-2009", "coupon,5,10", "1,99,98"], DAY, "31-02-2009"),
    ],
)
def test_a_grid_that_is_unclear_is_refused(lines, day, cause):
    with pytest.raises(InputError, match=cause):
        load("tables", *lines, date=day)


def message(body, function="9"):
    return (
        '<e:SOmregningstabeller6 xmlns:e="http://www.realkreditnettet.dk/SOmregningstabeller6">'
        f'<e:DOCINF Meddelelsens_funktion="{function}"/>{body}</e:SOmregningstabeller6>'
    )


def tables_xml(price="92.0000"):
    table = (
        '<e:TABEL Tabelnavn="C"><e:TABTYP Type_tabel="{}"/><e:VALUTA Valuta="DKK">'
        '<e:RESTID Restloebetid_i_aar="0"><e:RENTE Renteprocent="8.000000">{}</e:RENTE></e:RESTID>'
        "</e:VALUTA></e:TABEL>"
    )
    both = table.format("Z19", f'<e:KURS Kurs="{price}"/>')
    both += table.format("Z20", '<e:SNIT Effektivt_rentegennemsnit="9.38"/>')
    return f'<e:GYLDAT Gyldig_fra_dato="20091007">{both}</e:GYLDAT>'


def test_e_nettets_message_gives_its_prices_and_not_its_averages():
    load("tables", message(tables_xml()))
    assert prices() == {("C (DKK)", 8, None): 92}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (message('<e:FJLTXT Fejlkode="7" Fejltekst="Ugyldig dato"/>'), "Ugyldig dato"),
        (message(tables_xml(), function="53"), "made up"),
        (message(tables_xml("x")), "Kurs"),
        (message(""), "no rows"),
    ],
)
def test_a_message_that_cannot_be_lent_against_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        load("tables", text)
