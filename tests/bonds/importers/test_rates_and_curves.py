import csv
from datetime import date
from decimal import Decimal

import pytest
from django.db.models import Sum

from bonds.models import Curve, Rate
from bonds.services import market, rates
from core.intake.services import import_file
from tests.bonds.support import faults, load, said

pytestmark = pytest.mark.django_db

DAILY = (
    '\ufeff<?xml version="1.0" encoding="utf-8"?><exchangerates refcur="{}" refamt="1">'
    '<dailyrates id="2025-01-03"><currency code="EUR" rate="746,03"/><currency code="ISK" rate="5,125"/>'
    '<currency code="RUB" rate="-"/></dailyrates></exchangerates>'
)


def stored():
    return {name: str(value) for name, value in Rate.objects.values_list("series", "value")}


def test_names_are_read_however_they_are_spelled():
    load(
        "rates", "Dato;Serie;Værdi", "2.1.2025;long bond;4,1", "2.1.2025;Cibor 6m;-0,2", "2.1.2025;fx-usd;700"
    )
    assert stored() == {"LONG_BOND": "4.1", "CIBOR6M": "-0.2", "FX_USD": "700"}


def test_a_misspelled_name_is_pointed_out():
    assert "uses these rates yet: LONG_BONDS" in said(
        load("rates", "date,series,value", "2025-01-02,LONG_BONDS,4")
    )


@pytest.mark.parametrize("row", ["FX_EUR,7.46", "FX_USD,0", "LONG_BOND,410"])
def test_a_value_in_the_wrong_unit_is_refused(row):
    assert [fault.field for fault in faults("rates", "date,series,value", f"2025-01-02,{row}")] == ["value"]


def test_nationalbankens_xml_is_per_100():
    assert "missing: 1" in said(load("rates", DAILY.format("DKK")))
    assert stored() == {"FX_EUR": "746.03", "FX_ISK": "5.125"}


def test_rates_against_another_currency_are_refused():
    assert faults("rates", DAILY.format("EUR"))[0].code == "not_kroner"


@pytest.mark.parametrize(
    "euro",
    [
        "EUR;KBH;2025M01D03;746.0300",
        "Euro;Valutakurser (DKK pr. 100 enheder valuta);2025M01D03;746,0300",
        "EUR Euro;KBH Exchange rates;2025M01D03;746.03",
    ],
)
def test_the_statistics_bank_in_codes_or_words(euro):
    done = load("rates", "VALUTA;KURTYP;TID;INDHOLD", euro, "BGN;KBH;2025M01D03;..", "USD;INX;2025M01D03;113")
    assert stored() == {"FX_EUR": "746.03"}
    assert "left out: 1 (INX)" in said(done)


def test_a_currency_that_is_not_known_by_name_is_not_guessed():
    assert (
        faults("rates", "VALUTA;TID;INDHOLD", "New Zealand dollar;2025M01D03;400")[0].code == "not_a_currency"
    )


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("DESTR Reference rate", "DESTR"),
        ("CIBOR, løbetid 6 måneder", "CIBOR6M"),
        ("Nationalbankens udlånsrente", "NATIONALBANKENS_UDLAANSRENTE"),
    ],
)
def test_the_statistics_banks_interest_rates_get_our_names(label, name):
    load("rates", "INSTRUMENT;LAND;OPGOER;TID;INDHOLD", f"{label};DK: Danmark;Procent;2025M01D03;2,125")
    assert stored() == {name: "2.125"}


def test_the_published_rate_files(real_files):
    assert import_file("rates", real_files / "statbank-fx.csv").new == 8070 - 63
    with (real_files / "statbank-fx.csv").open() as file:
        values = [row["INDHOLD"] for row in csv.DictReader(file, delimiter=";")]
    total = sum(float(value) for value in values if value != "..")
    assert float(Rate.objects.aggregate(total=Sum("value"))["total"]) == pytest.approx(total, abs=1e-4)
    assert import_file("rates", real_files / "statbank-fx.csv").unchanged == 8007

    assert import_file("rates", real_files / "nationalbank-fx.xml").new == 30
    import_file("rates", real_files / "statbank-rate.csv")
    newest = rates.latest_of(["FX_EUR", "FX_ISK", "DESTR"], date(2026, 10, 1))
    assert {name: str(rate.value) for name, rate in newest.items()} == {
        "FX_EUR": "747.56",
        "FX_ISK": "5.417",
        "DESTR": "2.048",
    }


def test_the_newest_rate_on_or_before_a_day(django_assert_num_queries):
    load(
        "rates",
        "date,series,value",
        "2025-01-02,FX_EUR,745",
        "2025-01-06,FX_EUR,746",
        "2025-01-03,FX_USD,720",
    )
    with django_assert_num_queries(1):
        found = rates.exchange_rates(["EUR", "USD", "SEK"], date(2025, 1, 5))
    assert {code: (rate.date.day, rate.value) for code, rate in found.items()} == {
        "EUR": (2, 745),
        "USD": (3, 720),
    }
    assert rates.latest("FX_EUR", date(2025, 1, 1)) is None
    assert rates.on_days("FX_EUR", [date(2025, 1, 3), date(2025, 1, 6)]) == {date(2025, 1, 6): Decimal(746)}


def test_a_wide_curve_is_the_same_as_a_long_one():
    load(
        "curve",
        "date,currency,years,zero_rate",
        *(f"2025-01-02,DKK,{p}" for p in ("15,3", "0.25,-0.1", "1.5,2")),
    )
    wide = ("Dato;Alpha;3 mdr;1,5 år;10 år;15 år", "02-01-2025;0,4;-0,1000;2,0000;;3,0000", ";;;;;")
    done = load("curve", *wide, encoding="latin-1")
    assert (done.new, done.unchanged) == (0, 1)
    assert "left out: Alpha" in said(done)
    curve = market.curve_on("DKK", date(2025, 2, 1))
    assert (curve.years, curve.zero_rates_pct) == ([0.25, 1.5, 15], [-0.1, 2, 3])


def test_a_faulty_cell_in_a_wide_curve_is_named():
    found = faults("curve", "date,currency,1Y,2Y", "2025-01-02,EUR,2,x", "2025-13-02,EUR,2,3")
    assert [(fault.row, fault.field) for fault in found] == [(2, "2Y"), (3, "date")]


def test_the_supervisors_curves(real_files):
    assert import_file("curve", real_files / "fsa-zero-curves.csv").new == 886
    lines = (real_files / "fsa-zero-curves.csv").read_text("latin-1").replace(",", ".").splitlines()[1:]
    total = sum(float(cell) for line in lines for cell in line.split(";")[2:] if cell)
    assert sum(sum(curve.zero_rates_pct) for curve in Curve.objects.all()) == pytest.approx(total)
    assert market.curve_on("DKK", date(2012, 6, 12)).years == [0.25, 0.5, *range(1, 136)]
