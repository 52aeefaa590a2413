import csv
import re
from datetime import date

import pytest
from playwright.sync_api import expect

import demo.bonds
from bonds.models import Curve, DebtorDistribution, Quote, Rate, Series
from bonds.services import rates, register
from tests.bonds.support import (
    CAPPED,
    FOUR_2035,
    HEADER,
    RATCHET_LU,
    debtor_file,
    load,
    load_floaters,
    load_nykredit,
)
from tests.browsing import serious_axe_findings

PAGES = [
    "/bonds/",
    f"/bonds/{CAPPED}/",
    f"/bonds/{FOUR_2035}/",
    "/bonds/rates/",
    "/bonds/rates/CIBOR6M/",
    "/bonds/curves/",
]


@pytest.fixture
def _register(db):
    load_nykredit()
    load_floaters()
    load("quotes", "date,isin,price", f"2008-11-03,{CAPPED},98.2", f"2008-11-04,{CAPPED},98.4")
    load("curve", "date,1Y,10Y", "2009-09-01,2,4")
    load(
        "debtors",
        debtor_file((CAPPED, "A", 1, 1_000_000, 0), (CAPPED, "B", 4, 3_000_000, 0)),
        date=date(2008, 1, 1),
    )


@pytest.fixture
def get(client, owner, _register):
    client.force_login(owner)
    return lambda path, **query: client.get(path, query, headers={"Accept-Language": "en"})


@pytest.mark.usefixtures("_register")
def test_any_institutions_user_may_read_the_register_and_nobody_else(client, owner, colleague, outsider):
    assert {client.get(path).status_code for path in PAGES} == {302}
    for user in (owner, colleague, outsider):
        client.force_login(user)
        assert {client.get(path).status_code for path in PAGES} == {200}


@pytest.mark.parametrize(
    ("search", "names"),
    [
        ({"q": "nykredit 6% io"}, ["6% NYK 2041 IO"]),
        ({"q": "dk0009753626"}, ["5% NYK 2025"]),
        ({"q": "2025"}, []),
        ({"q": "2025", "matured": "on"}, ["5% NYK 2025"]),
        ({"kind": "ratchet", "currency": "EUR", "matured": "on"}, ["RD 40Q 2039", "RD 40Q 2041"]),
        ({"q": "_"}, []),
        ({"kind": "nonsense"}, []),
    ],
)
def test_search(get, search, names):
    assert [series.name for series, _ in get("/bonds/", **search).context["rows"]] == names


@pytest.mark.usefixtures("_register")
def test_the_admin_shows_each_kind_of_record_but_changes_none(client, table_admin):
    client.force_login(table_admin)
    for model in (Series, Quote, Rate, Curve, DebtorDistribution):
        path = f"/admin/bonds/{model._meta.model_name}/"
        record = f"{path}{model.objects.first().pk}/change/"
        answers = (
            client.get(path, {"q": "DK"}),
            client.get(record),
            client.post(record),
            client.get(f"{path}add/"),
        )
        assert [answer.status_code for answer in answers] == [200, 200, 403, 403]


def test_a_series_opens_on_the_day_of_its_newest_price(get):
    page = get(f"/bonds/{CAPPED}/").text
    for words in (
        "Traded on 4 November 2008",
        "98.40",
        "Cap reached",
        "5.5950",
        "75.0 %",
        "CIBOR6M is missing",
    ):
        assert words in page
    assert page.count("<svg") >= 4


def test_odd_series_and_days_still_give_a_page(get):
    load(
        "bonds",
        HEADER,
        "DK0007801468,<b>Evig</b>,DKK,fixed,perpetual,no,4,2,",
        "DK0009273252,F,DKK,floater,bullet,no,3,4,2038-01-01",
    )
    load("quotes", "date,isin,price", "2020-01-06,DK0007801468,80")
    assert "&lt;b&gt;Evig" in get("/bonds/DK0007801468/").text
    for isin in ("DK0007801468", "DK0009273252", CAPPED):
        for day in ("1800-01-01", "2299-12-31", "30-02-2020"):
            assert get(f"/bonds/{isin}/", date=day).status_code == 200
    for path in (
        "/bonds/DK0000000000/",
        "/bonds/rates/NONE/",
        "/bonds/rates/%00/",
        "/bonds/DK0009273252/cash-flow.csv",
    ):
        assert get(path).status_code == 404


def test_a_series_with_five_months_notice_says_when_two_drawings_are_out(get):
    Series.objects.filter(isin="DK0009757296").update(notice_months=5)
    assert "next two drawings" in get("/bonds/DK0009757296/", date="2009-09-01").text
    assert "The next drawing is" in get("/bonds/DK0009757296/", date="2009-10-05").text


def test_the_cash_flow_file_pays_on_the_series_own_calendar(get):
    def paid(isin):
        rows = list(csv.DictReader(get(f"/bonds/{isin}/cash-flow.csv", date="2009-10-05").text.splitlines()))
        assert sum(float(row["Repayment"]) for row in rows) == pytest.approx(100)
        return rows[[row["Term date"] for row in rows].index("2010-04-01")]["Paid on"]

    # Maundy Thursday closes Danish banks but not TARGET.
    assert (paid(CAPPED), paid(RATCHET_LU)) == ("2010-04-06", "2010-04-01")


@pytest.mark.usefixtures("_register")
def test_an_officer_finds_a_series_and_works_out_a_drawing(open_page, owner):
    page = open_page(owner, "/bonds/?matured=on", width=820)
    page.get_by_label("Rente, udløbsår, institut eller ISIN").fill("30s")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("link", name="RD 30S 2041").click()
    page.get_by_text("Beregn en udtrækning").click()
    for name, amount in (("outstanding", "1.000.000"), ("scheduled", "10.000"), ("prepaid", "30.000")):
        page.fill(f"[name={name}]", amount)
    page.keyboard.press("Enter")
    expect(page.locator("#drawing")).to_contain_text("103,7500")
    for path in PAGES:
        page.goto(path)
        assert serious_axe_findings(page) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 820


@pytest.mark.django_db
def test_the_demo_is_current_and_a_later_run_only_adds_days(monkeypatch):
    monkeypatch.setattr(demo.bonds, "QUOTED_DAYS", 3)
    demo.bonds.load(date(2027, 3, 1))
    series, quotes = Series.objects.count(), set(Quote.objects.values_list("pk", "price"))
    demo.bonds.load(today := date(2027, 4, 6))
    assert Series.objects.count() == series
    assert quotes < set(Quote.objects.values_list("pk", "price"))
    assert rates.latest("FX_EUR", today).date == today
    current = [p for p in register.positions(today) if p.terms.issuer != "Nykredit"]
    assert {(p.quote.date, p.problem) for p in current} == {(today, None)}


@pytest.mark.parametrize("path", ["/bonds/", "/bonds/prepayment/", "/bonds/notes/"])
def test_the_menu_marks_bonds_alone_on_all_its_pages(client, owner, path):
    client.force_login(owner)
    menu = client.get(path).text.partition("<main")[0]
    assert re.findall(r'href="([^"]*)" aria-current="page"', menu) == ["/bonds/"]


@pytest.mark.parametrize("path", ["/bonds/rates/", "/bonds/rates/LONG_BOND/"])
def test_our_own_rate_names_are_explained(client, owner, path):
    load("rates", "date,series,value", "2009-09-01,LONG_BOND,5.2")
    client.force_login(owner)
    assert "Den lange obligationsrente" in client.get(path, headers={"Accept-Language": "da"}).text
