"""The sheet page in a real browser."""

import datetime

import pytest
from playwright.sync_api import expect

from bonds.models import Series
from tests.browsing import serious_axe_findings
from tests.tables.engine.support import WORKED_AVERAGES
from tests.tables.support import publish_edition
from tests.valuation.sheet_page import debts, enter, enter_worked_example, line_at, shown_fields


@pytest.fixture
def open_sheet(open_page, owner):
    publish_edition(averages=WORKED_AVERAGES)

    def open_(**options):
        page = open_page(owner, "/sheet/", **options)
        page.locator("[name=date]").fill("12. oktober 2009")
        page.locator("[name=property_type]").select_option("dwelling")
        return page

    return open_


def test_the_worked_example_typed_in_danish(open_sheet):
    page = open_sheet()
    enter_worked_example(page)
    expect(page.locator("[data-cash-value]")).to_have_text("856.289")
    expect(page.locator("tr.part.safe")).to_contain_text("89.937")
    expect(page.locator("tr.part.unsafe")).to_contain_text("101.258")
    expect(page.locator(".priority-stack")).to_contain_text("Sikkerhedsgrænse 80 %")
    page.locator("details[data-line='3'] summary").click()
    expect(page.locator("details[data-line='3']")).to_contain_text("= 89.937,17, afrundet til 89.937 kr.")
    assert serious_axe_findings(page) == []

    page.get_by_role("button", name="English").click()
    expect(page.locator("#total")).to_have_text("Cash value: 856,289 kr")
    assert debts(page) == ["512.217", "90.000", "200.000", "70.000"]


def test_it_all_works_from_the_keyboard(open_sheet):
    page = open_sheet(language="en")
    keys = page.keyboard
    line_at(page, 1).locator("[name=kind]").focus()
    for kind, debt in (("State", "900"), ("Down", "200"), ("K-", "30")):
        keys.type(kind)
        keys.press("Tab")
        keys.type(debt)
        keys.press("Control+Enter")
    expect(page.locator("#total")).to_have_text("Cash value: 1,130 kr")

    line_at(page, 3).locator("[name=debt]").focus()
    keys.press("Alt+Shift+ArrowUp")
    keys.press("Alt+Shift+ArrowUp")
    assert debts(page) == ["30", "900", "200", ""]
    expect(line_at(page, 1).locator("[name=debt]")).to_be_focused()

    line_at(page, 2).get_by_role("button", name="Remove").press("Enter")
    expect(page.locator("#total")).to_have_text("Cash value: 230 kr")
    page.locator("#undo").press("Enter")
    assert debts(page) == ["30", "900", "200", ""]


def test_a_line_shows_what_its_kind_needs_and_keeps_the_rest(open_sheet):
    page = open_sheet()
    enter(page, 1, kind="mortgage_loan", debt="1000", coupon="not a number", rate_type="capped")
    assert shown_fields(page, 1) == ["kind", "debt", "bond_debt", "rate_type", "cap_reached", "isin"]
    enter(page, 1, cap_reached="yes", day_price="95,5")
    expect(page.locator("[data-cash-value]")).to_have_text("955")
    enter(page, 1, kind="down_payment")
    assert shown_fields(page, 1) == ["kind", "debt"]
    expect(page.locator("[data-cash-value]")).to_have_text("1.000")
    enter(page, 1, kind="mortgage_loan", rate_type="")
    expect(line_at(page, 1).locator("[name=coupon]")).to_have_value("not a number")


def test_errors_stand_by_their_fields_and_in_a_summary(open_sheet):
    page = open_sheet(width=820, height=1180)
    enter_worked_example(page)
    expect(page.locator("[data-cash-value]")).to_be_visible()
    enter(page, 1, remaining_term="136")
    enter(page, 4, debt="1.2.3")
    page.keyboard.press("Enter")

    summary = page.locator("#problems")
    expect(summary).to_be_focused()
    expect(summary.locator("li")).to_have_count(2)
    expect(page.locator("[data-cash-value]")).to_have_count(0)
    expect(line_at(page, 1).locator("[data-field=remaining_term] .field-error")).to_contain_text(
        "over 100 år"
    )
    assert serious_axe_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 820
    summary.get_by_role("link", name="Linje 4").click()
    expect(line_at(page, 4).locator("[name=debt]")).to_be_focused()
    expect(line_at(page, 4).locator("[name=debt]")).to_have_attribute("aria-invalid", "true")

    page.reload()
    expect(summary.locator("li")).to_have_count(2)
    assert debts(page)[3] == "1.2.3"


def test_an_isin_shows_what_it_filled_in(open_sheet):
    terms = {"kind": "fixed", "amortisation": "annuity", "callable": True, "coupon": 6, "terms_per_year": 4}
    Series.objects.create(isin="DK0009769895", currency="DKK", maturity=datetime.date(2041, 10, 1), **terms)
    page = open_sheet()
    enter(page, 1, kind="mortgage_loan", debt="607.449", remaining_term="27,5", isin="dk0009769895")
    expect(page.locator("[data-cash-value]")).to_have_text("505.094")
    expect(line_at(page, 1).locator("[name=coupon]")).to_have_attribute("placeholder", "6")
    expect(line_at(page, 1).locator("[name=callable] option:checked")).to_have_text("Ja (register)")


def test_no_old_figure_stands_when_the_server_or_the_login_is_gone(open_sheet):
    page = open_sheet(language="en")
    enter(page, 1, kind="down_payment", debt="100")
    expect(page.locator("#total")).to_have_text("Cash value: 100 kr")

    page.context.set_offline(True)
    enter(page, 1, debt="200")
    expect(page.locator("#trouble-offline")).to_be_visible()
    expect(page.locator("#total")).to_have_text("No result yet")
    page.context.set_offline(False)
    expect(page.locator("#total")).to_have_text("Cash value: 200 kr")

    page.context.clear_cookies(name="sessionid")
    enter(page, 1, debt="300")
    expect(page.locator("#trouble-login")).to_be_visible()
    assert debts(page) == ["300"]


def test_a_users_text_stays_text(open_sheet):
    page = open_sheet()
    enter(page, 1, kind="down_payment", debt="100")
    line_at(page, 1).locator("[data-do=more]").click()
    enter(page, 1, label="<img src=x> {debt}")
    expect(page.locator(".statement")).to_contain_text("<img src=x> {debt}")
    expect(page.locator("#result img")).to_have_count(0)


def test_the_page_is_for_officers(client, table_admin, owner):
    assert client.get("/sheet/").url == "/accounts/login/?next=/sheet/"
    client.force_login(table_admin)
    assert client.get("/sheet/").status_code == 403
    client.force_login(owner)
    assert client.get("/").url == "/sheet/"
