"""Official tables as they come from a web page or a PDF. The prices are made up."""

from datetime import date
from decimal import Decimal as D

import pytest
from pypdf import PdfReader

from core.errors import InputError
from core.intake.services import import_file
from tables.models import Edition
from tables.review import compare
from tests.support import run_command
from tests.tables.engine.support import FULL_AVERAGES
from tests.tables.market import load, newest_tables
from tests.tables.support import publish_edition

pytestmark = pytest.mark.django_db

TITLE = "Tabel A (DKK), gældende fra 7. oktober 2009"
PRICES = {(D("5.5"), 5): D("95.4"), (D("5.5"), 10): D("91.15"), (D(6), 5): D("96.5"), (D(6), 10): D(93)}


def prices(name="A"):
    return {
        (coupon, term): cell.price for coupon, term, cell in newest_tables().table(name).cells() if cell.price
    }


def refusal(*lines):
    with pytest.raises(InputError) as caught:
        load("tables", *lines)
    return str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "Rente 5 år 10 år\n5,5 95,40 91,15\n6,0 96,50 93,00",
        "Nominel\nrente, pct.\nRestløbetid i år\n5 10\n5½ 95,40 91,15\n\n6 96,50 93,00\n27",
        "Rente   5\u00a0år   10\u00a0år\r\n 5,5 %   95,40   91,15\r\n 6 %   96,50   93,00\r\nSide 1 af 10",
        "5 år\t10 år\n5,5\t95,40\t91,15\n6\t96,50\t93,00",
        "\tRestløbetid\nRente\t5 år\t10 år\n5,5 %\t95,40\t91,15\n6 %\t96,50\t93,00",
        "Rente\n5 år\n10 år\n5,5\n95,40\n91,15\n6\n96,50\n93,00",
        "Rente 5 10\n5.5\n95.40\n91.15\n6.0\n96.50\n93.00",
        "Rente 5 10\n5,5\t95,40 91,15\n6\t96,50\t93,00",
        "Erstatter tabellen gældende fra 7. september 2009\nRente 5 10\n5,5 95,40 91,15\n6 96,50 93,00",
        "Der findes også tabeller for lån i euro\nRente 5 10\n5,5 95,40 91,15\n6 96,50 93,00",
        "Samme grundlag som tabel B\nRente 5 10\n5,5 95,40 91,15\n- 2 -\nRente 5 10\n6 96,50 93,00",
    ],
)
def test_a_copied_grid_is_read_as_a_clean_one(text):
    load("tables", TITLE, text)
    assert (prices(), newest_tables().valid_from) == (PRICES, date(2009, 10, 7))


@pytest.mark.parametrize(
    "text",
    [
        "Rente Kurs\n7,5 88,50\n8 92,00\n8,5 95,55",
        "Nominel rente Kurs Nominel rente Kurs\n7,5 88,50 8,5 95,55\n8 92,00",
        "Rente\tKurs\tRente\tKurs\n7,5\t88,50\t8,5\t95,55\n8\t92,00",
        "Rente\n7,5\n8\n8,5\nKurs\n88,50\n92,00\n95,55",
        "Rente Tabel C Tabel CL\n7,5 88,50 80\n8 92,00 81\n8,5 95,55 82",
        "Rente\nKurs\n7,5\n88,50\n8\n92,00\n8,5\n95,55",
    ],
)
def test_a_table_of_one_column(text):
    load("tables", "Omregningstabel C", "Gældende for perioden 7. december - 6. januar 2010", text)
    assert prices("C") == {(D("7.5"), None): D("88.5"), (8, None): 92, (D("8.5"), None): D("95.55")}
    assert newest_tables().valid_from == date(2009, 12, 7)


def test_a_grid_copied_column_by_column():
    coupons, five = "Rente\n5,5\n6\n6,5", "5 år\n95,40\n96,50\n-"
    assert "prices after its coupon" in refusal(TITLE, coupons, five, "10\n91,15\n93\n15\n80,10\n81\n82")
    load("tables", TITLE, coupons, five, "10 år\n91,15\n93,00\n-")
    assert prices() == PRICES


DAY, ONE_COLUMN, GRID = "Ikrafttræden: 7.10.2009", "Rente Kurs\n8 92,00", "Rente 5 10\n5,5 95,40 91,15"


def read_as(*lines):
    done = load("tables", DAY, *lines)
    return list(newest_tables().tables), " ".join(map(str, done.notices))


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Tabel C\u2013I", "C-I"),
        ("Tabel C\u2011I", "C-I"),
        ("Tabel C - I (indeks)", "C-I"),
        ("TABEL CI", "C-I"),
        ("Tabel C-L", "CL"),
        ("TABEL C I KRONER", "C"),
        ("Tabel C - indfrielse til pari", "C"),
        ("Tabel: C (se også tabel CL)", "C"),
    ],
)
def test_a_title_names_its_table_however_it_is_typeset(title, name):
    assert read_as(title, ONE_COLUMN)[0] == [(name, "DKK")]


@pytest.mark.parametrize("title", ["Tabel A-IK", "Tabel X", "Tabel S   Tabel SIK"])
def test_a_title_that_names_no_one_table_is_not_guessed_at(title):
    assert "which table it is" in refusal(DAY, "Tabel A", "Rente 5 10\n6 96,50 93,00", title, GRID)


def test_a_menu_of_titles_is_told_of_and_a_list_of_contents_is_not():
    assert "(A, B). It is read as the last" in read_as("Tabel A", "Tabel B", GRID)[1]
    assert "Several titles" not in read_as("Tabel A", "Tabel B", "Tabel A", GRID)[1]


@pytest.mark.parametrize("line", ["Fast eurokurs 744,50 kr. pr. 100 euro", "Omregningskurs for EUR: 744,50"])
def test_the_euro_rate_does_not_make_a_euro_table(line):
    assert read_as(line, "Tabel A", GRID)[0] == [("A", "DKK")]


def test_a_heading_for_euro_loans_holds_for_the_tables_under_it():
    kroner = ("Tabel A", GRID, "Lån i euro omregnes til dagens kurs.", "Tabel B", GRID)
    euro = ("Tabeller for lån i euro", "Tabel S", GRID, "Tabel SIK", GRID)
    tables, told = read_as(*kroner, *euro, "Tabel C", ONE_COLUMN, "Lån i kroner", "Tabel IK", GRID)
    assert {name for name, currency in tables if currency == "EUR"} == {"S", "SIK"}
    assert {name for name, currency in tables if currency == "DKK"} == {"A", "B", "C", "IK"}
    assert "Table SIK is read as EUR because of the line “Tabeller for lån i euro”" in told


def test_a_price_is_never_put_under_a_term_by_guessing():
    assert "row 3: The row has 1 prices after its coupon" in refusal(TITLE, "Rente 5 10", "5,5 91,15")
    assert "row 3, B: “95,4O” is not a number" in refusal(TITLE, "Rente 5 10", "5,5 95,4O 91,15")
    assert "“96,50” is not between" in refusal(TITLE, "Rente 5 10", "5,5\n95,40\n6\n96,50\n93,00\n91")
    assert "“S,5” is not a number" in refusal(TITLE, "Rente 5 10", "S,5 95,40 91,15", "6 96,50 93,00")
    load("tables", TITLE, "Rente 5 10", "5,5 - 91,15")
    assert prices() == {(D("5.5"), 10): D("91.15")}


@pytest.mark.parametrize("language", ["da", "en"])
def test_the_text_of_our_own_booklet_gives_every_price_again(language, tmp_path):
    built = publish_edition(averages=[*FULL_AVERAGES, "DKK callable -0.5 10 2"])
    run_command(
        "export_tables",
        "--edition",
        built.pk,
        "--format=pdf",
        "--language",
        language,
        "--output",
        tmp_path / "a",
    )
    with pytest.raises(InputError, match="Copy its tables, and paste them"):
        import_file("tables", tmp_path / "a")
    load("tables", *(page.extract_text() for page in PdfReader(tmp_path / "a").pages))
    copy = Edition.objects.pending().get()
    assert [table.label for table in compare(copy, built) if table.differing] == []
    assert (copy.table_names, copy.euro_rate) == (built.table_names, built.euro_rate)


def paste(client, text, **fields):
    return client.post(
        "/tables/paste/", {"text": text, **fields}, headers={"Accept-Language": "en"}, follow=True
    )


def test_tables_pasted_one_by_one_make_one_edition(client, table_admin):
    client.force_login(table_admin)
    first = paste(client, f"{TITLE}\nRente 5 10\n5,5 95,40 91,15\n6 96,50 93,00", euro_rate="744,5")
    assert "A (DKK) with 4 prices" in first.text
    assert "Sheets with a perpetual loan" in first.text
    paste(client, "Tabel C\nRente Kurs\n8 92,00", date="7.10.2009")
    draft = Edition.objects.pending().get()
    assert (prices(), prices("C"), draft.euro_rate) == (PRICES, {(8, None): 92}, D("744.5"))
    assert draft.built_by == table_admin


def test_a_table_pasted_page_by_page_is_whole_and_pasted_again_is_replaced(client, table_admin):
    client.force_login(table_admin)
    paste(client, f"{TITLE}\nRente 5 10\n5,5 95,40 91,15")
    paste(client, f"{TITLE}\nRente 5 10\n6 96,50 93,00")
    assert prices() == PRICES
    paste(client, f"{TITLE}\nRente 5 10\n6 96,55 93,00")
    assert prices() == {(6, 5): D("96.55"), (6, 10): 93}


def test_a_faulty_paste_keeps_the_text_and_stores_nothing(client, table_admin):
    client.force_login(table_admin)
    page = paste(client, "Tabel C\nRente Kurs\n8 92,00").text
    assert "The text does not say when the tables take force." in page
    assert "8 92,00</textarea>" in page
    assert "which table it is" in paste(client, "Rente Kurs\n8 92,00", date="7.10.2009").text
    assert "no table" in paste(client, "Kære kollega", date="7.10.2009").text
    assert not Edition.objects.exists()
