"""The monthly run and the table pages, in a real browser."""

import json
import re

from playwright.sync_api import expect

from tests.browsing import serious_axe_findings
from tests.support import run_command
from tests.tables.engine.test_averages import bond as quoted_bond
from tests.tables.market import (
    BONDS,
    MID_OCTOBER,
    QUOTES,
    RATES,
    SEPTEMBER,
    bond,
    code,
    load,
    quotes,
    rates,
    text_of,
)
from tests.tables.support import draft_edition, publish_edition

END_OF_OCTOBER = ("2009-10-28", "2009-10-29", "2009-10-30")


def valued_on(day, folder):
    """The edition and cash value of a sheet with one 6 % loan of 1,000,000 kr with 30 years left."""
    line = {"kind": "mortgage_loan", "debt": 1_000_000, "coupon": 6, "remaining_months": 360}
    line |= {"amortisation": "annuity", "callable": True}
    (folder / "sheet.json").write_text(
        json.dumps({"date": day, "property_type": "dwelling", "lines": [line]})
    )
    result = json.loads(run_command("value", folder / "sheet.json", "--format", "json")[0])
    return result["edition"]["valid_from"], result["cash_value"]


def test_from_uploaded_quotes_to_a_published_edition(open_page, job_runner, table_admin, publisher, tmp_path):
    publish_edition("2009-10")
    load("bonds", BONDS, bond(1, coupon=6), bond(2, coupon=6))
    rows = [*quotes(1, END_OF_OCTOBER, "6.9", amount=300), *quotes(2, END_OF_OCTOBER, "7.3", amount=100)]
    (tmp_path / "quotes.csv").write_text(text_of(QUOTES, *rows))

    page = open_page(table_admin, "/tables/overview/", language="en")
    page.get_by_role("link", name="Import quotes, rates or tables").click()
    page.set_input_files("input[type=file]", tmp_path / "quotes.csv")
    page.locator("main button.primary").click()
    page.locator("form[action*=confirm] button").click()
    page.wait_for_url(re.compile("history"))

    page.goto("/tables/overview/")
    page.get_by_label("Month in which it takes force").fill("november 2009")
    page.get_by_role("button", name="Build a draft").click()
    page.get_by_role("link", name="Open the result").click()
    expect(page.locator("#warnings")).to_contain_text("Table A (DKK) has large moves")
    expect(page.locator(".price-grid td.up-4").first).to_be_visible()
    page.get_by_role("button", name="Send to review").click()
    expect(page.get_by_text("Only a publisher can publish")).to_be_visible()

    page = open_page(publisher, "/tables/overview/", language="en")
    page.get_by_role("link", name="Review", exact=True).click()
    assert serious_axe_findings(page) == []
    page.get_by_label("I have read the warnings").check()
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_role("status")).to_contain_text("is published")

    page.get_by_role("link", name="See the tables").click()
    page.locator("td.quoted a").click()
    page.get_by_role("link", name="6 % and 30 years").click()
    expect(page.get_by_role("row").filter(has_text=code(1)).first).to_contain_text("75.00")

    # By discounting the 120 payments, the loan is worth 82.336 at 8.16 % and 91.752 at 7 %.
    assert valued_on("2009-11-06", tmp_path) == ("2009-10-07", "823500")
    assert valued_on("2009-11-07", tmp_path) == ("2009-11-07", "917500")


def test_an_extraordinary_edition_takes_over_on_the_22nd(
    open_page, job_runner, table_admin, publisher, tmp_path
):
    publish_edition("2009-10", rates={"LONG_BOND": "9"})
    load("rates", RATES, *rates("REFERENCE_AVERAGE", SEPTEMBER, 8, 8, 8))
    load("bonds", BONDS, bond(1, coupon=6))
    load("quotes", QUOTES, *quotes(1, MID_OCTOBER, 7))
    page = open_page(table_admin, "/tables/overview/", language="en")

    def build_after(*reference_averages):
        load("rates", RATES, *rates("REFERENCE_AVERAGE", MID_OCTOBER, *reference_averages))
        page.goto("/tables/overview/")
        page.get_by_label("Month in which it takes force").fill("2009-10")
        page.get_by_label("Kind of edition").select_option("tested")
        page.get_by_role("button", name="Build a draft").click()

    build_after("7.5", "7.5", "7.5")
    expect(page.locator("main")).to_contain_text("on 0 of the 3 days")
    build_after("7", "7.6", "7")
    expect(page.locator("main")).to_contain_text("on 2 of the 3 days")
    build_after("7.49", "7.49", "7.49")
    page.get_by_role("link", name="Open the result").click()
    page.get_by_role("button", name="Send to review").click()
    expect(page.get_by_text("Only a publisher can publish")).to_be_visible()
    assert valued_on("2009-10-22", tmp_path) == ("2009-10-07", "823500")

    review = open_page(publisher, "/tables/overview/", language="en")
    review.get_by_role("link", name="Review", exact=True).click()
    review.get_by_label("I have read the warnings").check()
    review.get_by_role("button", name="Publish").click()
    expect(review.get_by_role("status")).to_contain_text("is published")
    assert valued_on("2009-10-21", tmp_path) == ("2009-10-07", "823500")
    assert valued_on("2009-10-22", tmp_path) == ("2009-10-22", "917500")


def test_the_pages_work_from_the_keyboard_and_pass_axe(open_page, table_admin):
    old = publish_edition("2009-09")
    edition = publish_edition(
        rates={"LONG_BOND": "9"}, bonds=[quoted_bond("a", ["5"]), quoted_bond("b", ["6"])]
    )
    draft_edition("2009-11")
    page = open_page(table_admin, "/tables/")
    assert serious_axe_findings(page) == []
    page.locator(".price-grid a").first.focus()
    for key in ("PageDown", "ArrowUp", "End", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Tabel A (DKK), 5 % og 30 år")
    assert serious_axe_findings(page) == []
    for path in (
        "overview/",
        "editions/",
        "look-up/?date=12-10-2009&table=A&coupon=6&term=27½",
        f"editions/{edition.pk}/averages/DKK/callable/?coupon=5&term=30",
        f"editions/{edition.pk}/compare/{old.pk}/?table=C.DKK",
    ):
        page.goto(f"/tables/{path}")
        assert serious_axe_findings(page) == [], path
