import json
from datetime import date
from decimal import Decimal

import pytest

from bonds.models import PublishedCoupon, Quote, Series
from bonds.services import fixings
from bonds.services.key_figures import price_rows
from core.intake.services import import_file
from core.jobs.inline import run_pending
from tests.api.support import load_bonds, places, problem
from tests.bonds.notes.conftest import FILES as NOTE_FILES
from tests.bonds.notes.conftest import example as note_example
from tests.support import EXAMPLES, run_command

BULLET = "DK0000000001"


@pytest.fixture
def bullet(db):
    """Pays 4 % once a year, and costs 100 on a term date two years before it matures."""
    Series.objects.create(
        isin=BULLET,
        name="Bullet",
        amortisation="bullet",
        coupon=4,
        terms_per_year=1,
        maturity=date(2023, 10, 1),
    )
    for day, price in ((27, "99.5"), (28, "99.75"), (29, "100")):
        Quote.objects.create(isin=BULLET, date=date(2021, 9, day), price=Decimal(price))


def test_a_series_comes_with_its_flow_quotes_and_figures_on_its_latest_day(api, bullet):
    bond = api.get(f"bonds/{BULLET.lower()}/").json()
    figures = bond["figures"]
    assert (bond["trade_date"], figures["settlement"]) == ("2021-09-29", "2021-10-01")
    assert (figures["price"], figures["accrued"], figures["yield"]) == ("100", "0", "4")
    assert float(figures["duration"]) == pytest.approx(1 + 1 / 1.04)
    assert [(p["date"], p["payment"]) for p in bond["cash_flow"]] == [
        ("2022-10-01", "4"),
        ("2023-10-01", "104"),
    ]
    assert [quote["price"] for quote in bond["quotes"]] == ["100", "99.75", "99.5"]


def test_an_earlier_date_sees_no_later_quote(api, bullet):
    bond = api.get(f"bonds/{BULLET}/", {"date": "2021-09-27"}).json()
    assert (bond["figures"]["price"], len(bond["quotes"])) == ("99.5", 1)


@pytest.mark.parametrize("day", ["2021-01-04", "2024-01-02"])
def test_a_figure_that_cannot_be_had_is_null_with_a_note(api, bullet, day):
    figures = api.get(f"bonds/{BULLET}/", {"date": day}).json()["figures"]
    assert figures["yield"] is None
    assert figures["notes"]


def test_the_quotes_can_be_paged_through(api, bullet):
    first = api.get(f"bonds/{BULLET}/quotes/", {"limit": 2}).json()
    last = api.get(first["next"]).json()
    assert [q["date"][-2:] for q in first["results"] + last["results"]] == ["29", "28", "27"]
    assert last["next"] is None
    assert places(api.get("bonds/?" + first["next"].partition("?")[2])) == [(None, "cursor")]


def test_the_pages_of_the_list_agree_with_price_bonds(api):
    load_bonds()
    rows = json.loads(run_command("price_bonds", "--date", "2009-09-01", "--format", "json")[0])
    page = api.get("bonds/", {"limit": 4}).json()
    Quote.objects.create(isin=rows[-1]["isin"], date=date(2009, 9, 2), price=50)
    bonds = page["results"] + api.get(page["next"]).json()["results"]
    assert [(b["isin"], float(b["figures"]["yield"])) for b in bonds] == [
        (r["isin"], r["yield"]) for r in rows
    ]


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("", 1),
        ("callable=false", 1),
        ("callable=true", 0),
        ("currency=EUR", 0),
        ("kind=index", 0),
        ("date=2023-10-01", 0),
    ],
)
def test_the_list_can_be_narrowed(api, bullet, query, count):
    assert len(api.get(f"bonds/?{query}").json()["results"]) == count


def test_a_floater_lists_its_fixings(api):
    import_file("bonds", EXAMPLES / "floaters" / "bonds.csv")
    floater = Series.objects.exclude(kind="fixed").first()
    PublishedCoupon.objects.create(
        isin=floater.isin, date=date(2009, 10, 1), valid_from=date(2009, 10, 1), coupon_pct=Decimal("2.5")
    )
    fixings.refresh()
    newest = api.get(f"bonds/{floater.isin}/").json()["fixings"][0]
    assert (newest["valid_from"], newest["coupon"], newest["origin"]) == ("2009-10-01", "2.5", "published")


@pytest.mark.parametrize("isin", ["DK0009753469", "%00", "ø" * 500])
def test_an_unknown_series_is_not_found(api, isin):
    assert "nothing here with that ISIN" in problem(api.get(f"bonds/{isin}/"), 404)["detail"]


def test_the_list_has_model_figures_once_they_are_stored_and_a_series_always(api):
    load_bonds()
    for kind in ("swaps", "volatilities"):
        import_file(kind, EXAMPLES / "made-up-2009" / f"{kind}.csv")
    [before] = api.get("bonds/", {"callable": "true", "limit": 1}).json()["results"]
    assert before["figures"]["oas_bp"] is None
    assert "No model figures are stored" in before["figures"]["notes"][-1]

    bond = api.get(before["url"]).json()
    [row] = price_rows(date(2009, 9, 1), [bond["isin"]])
    assert float(bond["figures"]["oas_bp"]) == pytest.approx(row["oas_bp"], abs=1e-6)
    repaid = sum(float(p["repayment"]) + float(p["prepayment"]) for p in bond["expected_cash_flow"])
    assert repaid == pytest.approx(100, abs=1e-4)

    run_pending()
    [after] = api.get("bonds/", {"callable": "true", "limit": 1}).json()["results"]
    assert float(after["figures"]["oas_bp"]) == pytest.approx(row["oas_bp"], abs=0.01)


@pytest.mark.parametrize(("day", "figure"), [("2009-09-22", "model_price"), ("2020-01-02", "redemption")])
def test_a_note_has_the_figures_of_price_bonds(api, day, figure):
    for kind in NOTE_FILES:
        import_file(kind, note_example(kind))
    [listed] = api.get("notes/").json()["results"]
    note = api.get(listed["url"], {"date": day}).json()
    [row] = price_rows(date.fromisoformat(day), [listed["isin"]])
    assert float(note["figures"][figure]) == pytest.approx(float(row[figure]))
    assert sum(Decimal(share["weight"]) for share in note["shares"]) == pytest.approx(1)
    assert "notes/" in problem(api.get(f"bonds/{listed['isin']}/"), 404)["detail"]
