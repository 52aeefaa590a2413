"""The real rate from index-linked series, and the extraordinary euro rate. All figures are made up."""

import json
from datetime import date
from decimal import Decimal as D

import pytest
from django.core.management import CommandError

from core.jobs.inline import run_now
from tables import builds, editions, jobs
from tables.engine.building import build
from tables.engine.inputs import Inputs
from tables.models import Edition
from tests.support import run_command
from tests.tables.engine.support import discounted, make_inputs
from tests.tables.market import (
    AVERAGES,
    BONDS,
    MID_OCTOBER,
    QUOTES,
    RATES,
    SEPTEMBER,
    bond,
    code,
    load,
    newest_tables,
    quotes,
    rates,
)

pytestmark = pytest.mark.django_db


def index_series(days=SEPTEMBER):
    """The days are 2.25, 2.35 and 2.60 by amount. The short one would fall under no term of table A."""
    load("bonds", BONDS, bond(1, 2.5, shape="serial", kind="index"), bond(2, 2.5, "2011-01-01", kind="index"))
    large = [
        row
        for day, rate in zip(days, (2, 2.1, 2.6), strict=False)
        for row in quotes(1, [day], rate, amount=300)
    ]
    small = [row for day, rate in zip(days, (3, 3.1), strict=False) for row in quotes(2, [day], rate)]
    load("quotes", QUOTES, *large, *small)


def real_rate():
    run_command("build_tables", "2009-10")
    return newest_tables().table("AB-I").rates[None, None]


def test_the_real_rate_is_the_index_series_average(client, table_admin):
    index_series()
    assert real_rate() == D("2.40")
    tables, edition = newest_tables(), Edition.objects.get()
    assert set(tables.tables) == {("AB-I", "DKK"), ("C-I", "DKK")}
    assert float(tables.read("AB-I", D(2), 240).price) == pytest.approx(
        discounted("serial", 2, 2.4, 20, 2), abs=0.025
    )
    assert float(tables.read("C-I", D(2)).price) == pytest.approx(
        discounted("serial", 2, 7.4, 15, 2), abs=0.025
    )
    assert builds.check(edition).passed
    client.force_login(table_admin)
    average = f"/tables/editions/{edition.pk}/averages/DKK/index/"
    assert average in client.get(f"/tables/editions/{edition.pk}/DKK/C-I/cell/?coupon=2").text
    assert code(2) in client.get(average).text


def test_an_index_series_at_par_yields_its_coupon():
    load("bonds", BONDS, f"{code(1)},Index,DKK,index,serial,no,2.5,2,2030-01-01")
    load("quotes", QUOTES, *quotes(1, SEPTEMBER, price=100))
    assert real_rate() == D("2.52")  # 1.0125² − 1


@pytest.mark.parametrize(("day", "expected"), [("2009-09-29", "4"), ("2009-09-25", "2.40")])
def test_a_supplied_real_rate_replaces_it_only_on_the_three_days(day, expected):
    index_series()
    load("rates", RATES, f"{day},INDEX_REAL,4")
    assert real_rate() == D(expected)


def test_index_series_are_taken_from_the_nearest_day_too():
    index_series(["2009-08-03"])
    load("rates", RATES, "2009-09-25,INDEX_REAL,4")
    assert real_rate() == D("2.25")
    notes = " ".join(map(str, editions.notes_of(Edition.objects.get())))
    assert "index-linked bonds in DKK on the edition's three days" in notes
    assert "There is no real rate" not in notes


def test_inputs_stored_by_the_first_release_give_its_tables_to_the_letter():
    stored = make_inputs(["EUR callable 5 30 5.6 Lender"]).to_json()
    assert "estimated" in build(Inputs.from_json(stored)).tables[0].to_json()
    del stored["rules_version"]
    assert "estimated" not in build(Inputs.from_json(stored)).tables[0].to_json()
    assert Inputs.from_json(stored).to_json() == stored


def october(*euro_rates, reference=("5", "5", "5")):
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8.16")
    load(
        "rates", RATES, *rates("FX_EUR", SEPTEMBER, 744, 744, 744), *rates("FX_EUR", MID_OCTOBER, *euro_rates)
    )
    if reference:
        both = [*SEPTEMBER, *MID_OCTOBER]
        load("rates", RATES, *rates("REFERENCE_AVERAGE", both, "5", "5", "5", *reference))
    run_command("build_tables", "2009-10", "--publish")


def euro_rate_on(day):
    return editions.in_force(date(2009, 10, day)).euro_rate


@pytest.mark.parametrize("reference", [("5", "5", "5"), None])
def test_a_euro_rate_outside_the_band_gives_the_same_tables_with_a_new_rate(reference, tmp_path):
    october("763", "764", "766", reference=reference)
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,9")
    assert (
        "extraordinary euro rate" in run_command("build_tables", "2009-10", "--extraordinary", "--publish")[1]
    )
    assert (euro_rate_on(21), euro_rate_on(22)) == (744, D("764.3333"))
    assert newest_tables().read("A", D(6), 360).price == D("82.35")
    assert builds.check(Edition.objects.latest("pk")).passed

    line = {"kind": "owners_mortgage", "debt": 100_000, "currency": "EUR"}
    sheet = {"date": "2009-10-22", "purpose": "prior_charges", "property_type": "dwelling", "lines": [line]}
    (tmp_path / "sheet.json").write_text(json.dumps(sheet | {"euro_rate": "edition"}))
    assert (
        json.loads(run_command("value", tmp_path / "sheet.json", "--format", "json")[0])["cash_value"]
        == "764333"
    )


@pytest.mark.parametrize("euro_rates", [("763", "762.824", "766"), ("729.252", "720", "720")])
def test_one_day_within_the_band_calls_for_nothing(euro_rates):
    october(*euro_rates)
    with pytest.raises(CommandError, match="No extraordinary edition is called for"):
        run_command("build_tables", "2009-10", "--extraordinary")


def test_when_both_tests_fire_the_tables_are_new_too():
    october("729", "728", "727", reference=("6", "6", "6"))
    load("averages", f"{AVERAGES},extraordinary", "2009-10,DKK,callable,6,30,9,yes")
    run_command("build_tables", "2009-10", "--extraordinary")
    assert (newest_tables().euro_rate, newest_tables().table("A").rates[6, 30]) == (728, 9)


def scheduled(name, month):
    return run_now(name, {"month": month, "extraordinary": name == jobs.TEST, "scheduled": True})


def test_the_schedule_drafts_it_for_official_tables_and_is_otherwise_quiet():
    load("tables", "valid_from,table,currency,coupon,term,price", "2009-10-07,C,DKK,8,,92", publish=True)
    assert "edition" not in scheduled(jobs.TEST, "2009-10")
    assert "edition" not in scheduled(jobs.BUILD, "2009-11")
    load("rates", RATES, *rates("FX_EUR", MID_OCTOBER, 770, 770, 770))
    draft = Edition.objects.get(pk=scheduled(jobs.TEST, "2009-10")["edition"])
    assert (draft.is_pending, draft.euro_rate, newest_tables().read("C", D(8)).price) == (True, 770, 92)


def test_last_months_tables_are_not_passed_off_as_new():
    load("tables", "valid_from,table,currency,coupon,term,price", "2009-09-07,C,DKK,8,,92", publish=True)
    load("rates", RATES, *rates("FX_EUR", MID_OCTOBER, 770, 770, 770))
    with pytest.raises(CommandError, match="ordinary edition must be published first"):
        run_command("build_tables", "2009-10", "--extraordinary")
