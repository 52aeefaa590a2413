"""A new installation: the checklist, what refusals name, and editions from issuers' price lists."""

import csv
import json
from datetime import date
from decimal import Decimal as D

import pytest
from django.core.management import CommandError

from core.audit.models import Entry
from tables import editions, publishing, setup
from tests.api.support import ApiClient, make_key
from tests.support import run_command
from tests.tables.market import AVERAGES, BONDS, QUOTES, RATES, bond, code, load, quotes
from tests.tables.support import draft_edition, publish_edition

pytestmark = pytest.mark.django_db


def refusal(month="2009-10"):
    with pytest.raises(CommandError) as caught:
        run_command("build_tables", month)
    return str(caught.value)


def test_a_build_names_what_is_really_missing():
    assert "Import quotes" in refusal()
    load("quotes", QUOTES, *quotes(1, ["2009-09-21"]))
    assert "not in the register (1)" in refusal()
    assert "Import quotes" not in refusal()
    load("bonds", BONDS, bond(1, kind="floater"))
    assert "None of the quoted series counts" in refusal()
    load("bonds", BONDS, bond(1))
    assert "belong to the edition of October 2009" in refusal("2012-01")
    load("averages", AVERAGES, "2011-12,DKK,callable,6,30,8")
    assert "averages are for December 2011" in refusal("2012-01")


def test_a_draft_with_a_long_rate_alone_says_why_the_prices_are_not_in_it():
    load("quotes", QUOTES, *quotes(1, ["2009-09-21"]))
    load("rates", RATES, "2009-09-25,Lang rente,5")
    assert "not in the register (1)" in run_command("build_tables", "2009-10")[1]


def test_only_a_first_edition_takes_prices_from_after_its_first_day():
    load("bonds", BONDS, bond(1))
    load("quotes", QUOTES, *quotes(1, ["2009-10-20"]))
    load("rates", RATES, "2009-10-16,LONG_BOND,5")
    notices = run_command("build_tables", "2009-10")[1]
    assert "nearest day with quotes is used: 20 October 2009" in notices
    assert "needs one from 30 September 2009 or earlier" in notices
    publish_edition("2009-09")
    assert "belong to the edition of November 2009" in refusal()


@pytest.mark.parametrize(
    ("quoted", "today", "valid_from"),
    [
        ("2009-09-21", date(2012, 1, 1), date(2009, 10, 7)),
        ("2009-10-20", date(2009, 10, 20), date(2009, 10, 7)),
        ("2009-10-06", date(2009, 10, 6), date(2009, 9, 7)),
    ],
)
def test_the_checklist_builds_an_edition_that_is_in_force(superuser, quoted, today, valid_from):
    load("bonds", BONDS, bond(1))
    load("quotes", QUOTES, *quotes(1, [quoted]))
    assert setup.progress(superuser, today).period.valid_from == valid_from
    assert "A (DKK)" in run_command("build_tables", f"{valid_from:%Y-%m}")[0]


def test_the_choice_to_do_without_a_second_publisher_is_on_record_and_can_be_undone(client, superuser):
    edition = draft_edition(actor=superuser)
    assert "there is none yet" in str(publishing.why_not_publisher(edition, superuser))
    client.force_login(superuser)
    client.post("/tables/overview/publishers/", {"single": "yes"})
    assert publishing.why_not_publisher(edition, superuser) is None
    client.post("/tables/overview/publishers/", {"single": "no"})
    assert publishing.why_not_publisher(edition, superuser)
    logged = Entry.objects.filter(action__startswith="publishing.", actor=superuser)
    assert {entry.action for entry in logged} == {"publishing.single_allowed", "publishing.second_required"}


def test_the_checklist_goes_when_the_installation_is_in_use(client, superuser, table_admin):
    def page(user):
        client.force_login(user)
        return client.get("/tables/overview/", headers={"Accept-Language": "en"}).text

    assert "A superuser does this." in page(table_admin)
    publish_edition("2009-10")
    assert "Add an officer" in page(superuser)
    publish_edition("2009-11")
    assert "Getting started" not in page(superuser)


def published_from(price_list, friday, month, folder):
    (folder / "rate.csv").write_text(f"Dato;Serie;Værdi\n{friday};Lang rente;4,5", "utf-8")
    run_command("import_data", "quotes", price_list, "--create-series")
    run_command("import_data", "rates", folder / "rate.csv")
    run_command("build_tables", month, "--publish")
    line = {
        "kind": "mortgage_loan",
        "debt": 1_000_000,
        "coupon": 4,
        "remaining_months": 360,
        "callable": True,
    }
    sheet = {
        "date": f"{month}-10",
        "property_type": "dwelling",
        "lines": [line | {"amortisation": "annuity"}],
    }
    (folder / "sheet.json").write_text(json.dumps(sheet))
    result = json.loads(run_command("value", folder / "sheet.json", "--format", "json")[0])
    tables = editions.in_force(date.fromisoformat(sheet["date"]))
    assert {name for name, _ in tables.tables} == {"A", "B", "C", "CL"}
    return (lambda coupon: float(tables.read("A", D(coupon), 360).price)), int(result["cash_value"])


def test_a_price_list_and_one_long_rate_give_the_lists_own_prices(tmp_path):
    rows = [f"2009-09-21,{code(n)},{n}% 2041 med afdrag,30,{price}" for n, price in ((4, 92.5), (5, 98))]
    (tmp_path / "list.csv").write_text("\n".join(["date,isin,name,loan_years,price", *rows]))
    price, cash_value = published_from(tmp_path / "list.csv", "2009-09-25", "2009-10", tmp_path)
    assert [price(4), price(5)] == pytest.approx([92.5, 98], abs=0.5)
    assert cash_value == pytest.approx(925_000, abs=5000)


def test_whoever_relies_on_inferred_terms_is_told():
    publish_edition()
    load("quotes", "date,isin,coupon,loan_years,price", f"2009-10-09,{code(1)},6,30,83", create_series=True)
    api = ApiClient(make_key())

    def warnings(**typed):
        line = {"kind": "mortgage_loan", "debt": "100000", "isin": code(1), "remaining_months": 330, **typed}
        sheet = {"date": "2009-10-12", "property_type": "dwelling", "lines": [line]}
        return str(api.post("calculate/", sheet).json()["warnings"])

    assert f"only inferred this for {code(1)}" in warnings()
    assert "inferred" not in warnings(amortisation="annuity", callable=True)
    (series,) = api.get("bonds/").json()["results"]
    assert "maturity" in series["inferred"]
    assert "maturity that is inferred" in str(series["figures"]["notes"])


def test_the_2022_list_gives_its_own_prices(real_files, tmp_path):
    price, cash_value = published_from(real_files / "prices-2022.csv", "2022-09-30", "2022-10", tmp_path)
    with (real_files / "prices-2022.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["years_to_maturity"] == "30"]
    for coupon in ("4.0", "5.0"):
        own = [
            row for row in rows if (row["coupon_rate"], row["max_interest_only_period"]) == (coupon, "0.0")
        ]
        listed = [float(row["spot_price"]) for row in own]
        assert [price(coupon)] * 8 == pytest.approx(listed, abs=1)
    assert cash_value == round(price(4) * 10_000)


def test_totalkredits_list_gives_its_own_prices(real_files, tmp_path):
    price, cash_value = published_from(
        real_files / "totalkredit-2026.json", "2026-04-24", "2026-05", tmp_path
    )
    assert [price("3.5"), price(4), price(4)] == pytest.approx([94.40, 98.23, 97.10], abs=1)
    assert price(5) == 100  # listed at 102.67, and capped
    assert cash_value == round(price(4) * 10_000)
