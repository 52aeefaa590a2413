"""Rates under their everyday names, and in their publishers' layouts. The figures are made up."""

import importlib
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from bonds.importers.cells import parse_rate_name
from bonds.models import Rate, Series
from bonds.rate_names import MEANINGS
from bonds.services import rates
from core.errors import InputError
from core.intake.services import import_file
from tests.bonds.support import FOUR_2035, faults, load, said

pytestmark = pytest.mark.django_db

STATISTICS = "INSTRUMENT;LAND;OPGOER;TID;INDHOLD"
ECB = (
    '<gesmes:Envelope xmlns:gesmes="http://www.gesmes.org/xml/2002-08-01"><Cube><Cube time="2025-01-03">'
    '<Cube currency="USD" rate="1.25"/><Cube currency="{}" rate="7.46"/><Cube currency="IDR" rate="16000"/>'
    "</Cube></Cube></gesmes:Envelope>"
)


def stored():
    return {(rate.series, str(rate.date)): str(rate.value) for rate in Rate.objects.all()}


@pytest.mark.parametrize("language", ["da", "en"])
def test_a_rate_answers_to_its_label_on_screen(language):
    assert [parse_rate_name(label.render(language)) for label in MEANINGS.values()] == list(MEANINGS)


def test_a_danish_name_reaches_the_key_that_the_tables_read():
    done = load("rates", "Dato;Serie;Værdi", "3.1.2025;Lang rente;4,1", "3.1.2025;CIBOR 3 mdr.;2,7")
    assert stored() == {("LONG_BOND", "2025-01-03"): "4.1", ("CIBOR3M", "2025-01-03"): "2.7"}
    assert not done.notices


def test_what_was_stored_under_such_a_name_moves_to_the_key():
    for name, day, value in (("LANG_RENTE", 2, 4), ("LANG_RENTE", 3, 5), ("LONG_BOND", 3, 6)):
        Rate.objects.create(series=name, date=date(2025, 1, day), value=value)
    Series.objects.create(isin=FOUR_2035, coupon=1, maturity=date(2035, 1, 1), reference="DESNAA")
    migration = importlib.import_module("bonds.migrations.0003_rates_under_their_keys")
    migration.rename(apps, SimpleNamespace(connection=connection))
    assert stored() == {
        ("LONG_BOND", "2025-01-02"): "4",
        ("LONG_BOND", "2025-01-03"): "6",
        ("LANG_RENTE", "2025-01-03"): "5",
    }
    assert Series.objects.get().reference == "DESTR"
    assert all(parse_rate_name(old) == key for key, olds in migration.STORED_AS.items() for old in olds)


@pytest.mark.parametrize(
    ("row", "name", "day"),
    [
        ("DESNAA;DK;E;2025M03D03", "DESTR", "2025-03-03"),
        ("DESNAA DESTR Referencerente;DK;E;2025M03D03", "DESTR", "2025-03-03"),
        (
            "Pengemarkedsrente - CIBOR, løbetid 3 måneder;DK: Danmark;Månedsultimo;2009M09",
            "CIBOR3M",
            "2009-09-30",
        ),
        ("Pengemarkedsrente – CIBOR, løbetid 6 måneder;DK;E;2008M02", "CIBOR6M", "2008-02-29"),
        ("MCI03M;DK;E;2008M02", "CIBOR3M", "2008-02-29"),
        ("CRO30Y;DK;E;2009M09", "LONG_BOND", "2009-09-30"),
        ("Obligationsrente - Realkreditobligationer, løbetid 30 år;DK;E;2009M09", "LONG_BOND", "2009-09-30"),
        ("CRO30Y;DK;Månedsgennemsnit;2009M09", "LONG_BOND_AVERAGE", "2009-09-30"),
    ],
)
def test_the_statistics_banks_codes_and_monthly_tables(row, name, day):
    load("rates", STATISTICS, f"{row};1,70")
    assert stored() == {(name, day): "1.7"}


def test_turnover_is_not_a_rate():
    done = load("rates", STATISTICS, "DESNAA;DK;E;2025M03D03;2.30", "DESNAA;DK;T;2025M03D03;45")
    assert stored() == {("DESTR", "2025-03-03"): "2.3"}
    assert "left out: 1 (T)" in said(done)


def test_the_ecbs_rates_are_crossed_to_kroner_per_100():
    load("rates", ECB.format("DKK"))
    assert stored() == {
        ("FX_EUR", "2025-01-03"): "746",
        ("FX_USD", "2025-01-03"): "596.8",
        ("FX_IDR", "2025-01-03"): "0.046625",
    }
    assert "no rate for DKK" in str(faults("rates", ECB.format("SEK"))[0])


def test_the_ecbs_own_file(real_files):
    done = import_file("rates", real_files / "ecb-fx.xml")
    assert done.new == (real_files / "ecb-fx.xml").read_text().count("currency=")
    assert len(done.notices) == 1
    # 100 × 7.462 / 1.3349
    assert rates.latest("FX_USD", date(2013, 1, 24)).value == Decimal("558.9932")


@pytest.mark.parametrize(
    "lines",
    [
        ("År;Uge;Lang rente", "2020;52;1,1", ";53;1,2", "2021;1;1,3"),
        (
            "Obligationsrenter",
            "År;Uge;Lang rente (%);Kort rente",
            "2021;Uge 1;1,3;0",
            "2020;53;1,2;0",
            ";52;1,1;0",
        ),
        ("year,week,series,value", "2020,52,LONG_BOND,1.1", "2020,53,LONG_BOND,1.2", "2021,1,LONG_BOND,1.3"),
        (
            "Dato;Serie;Værdi",
            "2020U52;Lang rente;1,1",
            "2020-W53;Lang rente;1,2",
            "uge 1, 2021;Lang rente;1,3",
        ),
        ("Dato;Lang rente;Realrente", "25-12-2020;1,1;", "01-01-2021;1,2;..", "08-01-2021;1,3;"),
    ],
)
def test_a_weekly_rate_is_dated_its_friday(lines):
    load("rates", *lines)
    days = {"2020-12-25": "1.1", "2021-01-01": "1.2", "2021-01-08": "1.3"}
    assert stored() == {("LONG_BOND", day): value for day, value in days.items()}


def test_a_week_is_not_put_in_a_year_by_guessing():
    found = faults("rates", "År;Uge;Lang rente", "2021;52;1,1", ";1;1,2", "2021;53;1,3")
    assert [str(fault) for fault in found] == [
        "row 3, År: The row needs a year.",
        "row 4, Uge: 2021 has no week 53.",
    ]


@pytest.mark.parametrize(
    "lines",
    [
        ("date,series,value", "2003K1,CONSTRUCTION_COST,75.5", "2003Q2,CONSTRUCTION_COST,76.1"),
        ("Dato;Serie;Værdi", "1.1.2003;Byggeomkostningsindeks for boliger;75,5", "2. kvt. 2003;BYG43;76,1"),
        ("Kvartal;Byggeomkostningsindeks for boliger", "2003K1;75,5", "2003K2;76,1"),
        (
            "HINDEKS;DINDEKS;ART;TAL;TID;INDHOLD",
            "Byggeomkostningsindeks for boliger;Byggeomkostningsindeks i alt;I alt;Indeks;2003K1;75,5",
            "Byggeomkostningsindeks for etageboliger;Byggeomkostningsindeks i alt;I alt;Indeks;2003K1;70",
            "01;10000;1002;100;2003K2;76.1",
            "01;10000;1002;210;2003K2;0.8",
            "01;10000;1004;100;2003K2;80",
        ),
    ],
)
def test_the_construction_cost_index_is_dated_its_quarters_end(lines):
    assert "uses these rates" not in said(load("rates", *lines))
    assert stored() == {
        ("CONSTRUCTION_COST", "2003-03-31"): "75.5",
        ("CONSTRUCTION_COST", "2003-06-30"): "76.1",
    }


def test_an_index_with_another_base_year_is_pointed_out():
    load("rates", "Kvartal;BYG42", "2023K4;129")
    assert "jump" not in said(load("rates", "Kvartal;BYG42", "2024K1;130"))
    assert "jump from 130 to 114" in said(load("rates", "Kvartal;BYG43", "2024K2;114"))
    assert "index number" in str(faults("rates", "Kvartal;BYG43", "2024K3;1,2")[0])


def test_periods_across_are_refused_with_what_to_do():
    lines = ('"Rentesatser"', '" ";"2009M07";"2009M08";"2009M09"', '"Lang rente";5,4;5,3;5,2')
    with pytest.raises(InputError, match="The periods run across the file"):
        load("rates", *lines)
