import pytest
from playwright.sync_api import expect

from tests.browsing import serious_axe_findings
from tests.tables.support import publish_edition
from tests.valuation.cases.support import draft_case
from tests.valuation.sheet_page import enter, line_at


@pytest.fixture(autouse=True)
def _tables(transactional_db):
    publish_edition()


def fill(page, **texts):
    for name, text in texts.items():
        page.fill(f"#loan-{name}", text)


def test_an_adjustable_rate_loans_line_is_filled_in_and_undone(open_page, owner):
    page = open_page(owner, "/sheet/")
    page.fill("[name=date]", "12-10-2009")
    page.select_option("[name=property_type]", "dwelling")
    enter(page, 1, kind="f3", debt="1 mio.", coupon="4", remaining_term="30")
    line_at(page, 1).locator("[data-loan]").click()
    expect(page.locator("#loan-remaining_months")).to_have_value("30")
    fill(page, months_to_reset="3", **{"price-1": "102", "price-2": "103", "price-3": "1.2.3"})
    expect(page.locator("#loan-price-3")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#loan-dialog [data-confirm]")).to_be_disabled()
    expect(page.locator("[data-bond]:visible")).to_have_count(3)
    page.fill("#loan-price-3", "103,5")
    expect(page.locator(".loan-figures")).to_contain_text("2,762")
    assert serious_axe_findings(page) == []

    page.click("#loan-dialog [data-confirm]")
    expect(line_at(page, 1).locator("[name=bond_debt]")).to_have_value("966.395")
    expect(page.locator("#result")).to_contain_text("966.395")
    page.click("#undo")
    expect(line_at(page, 1).locator("[name=remaining_term]")).to_have_value("30")


def test_a_drafts_loan_is_redeemed_and_the_draft_is_saved(open_page, owner):
    case = draft_case(owner)
    page = open_page(owner, case.get_absolute_url())
    line_at(page, 1).locator("[data-loan]").click()
    fill(page, price="80")
    page.click("[data-question=cash-loan]")
    expect(page.locator("#loan-debt")).to_have_value(line_at(page, 1).locator("[name=debt]").input_value())
    page.click("[data-question=redemption]")
    expect(page.locator(".loan-figures")).to_contain_text("485.959")  # 607,449 at 80
    with page.expect_response("**/save/"):
        page.click("#loan-dialog [data-confirm]")
    expect(page.locator("#save-status")).to_have_attribute("data-state", "saved")
    page.reload()
    expect(line_at(page, 1).locator("[name=kind]")).to_have_value("new_cash_loan")
    expect(line_at(page, 1).locator("[name=debt]")).to_have_value("485.959")


def test_the_page_works_out_a_cash_loan_and_keeps_what_was_typed(open_page, owner):
    page = open_page(owner, "/sheet/")
    page.click(".page-head summary")
    page.click("text=Låneberegninger")
    expect(page.locator(".unfinished")).to_contain_text("Hovedstol")
    fill(page, principal="1.000.000", months="30", price="95", coupon="5")
    page.reload()
    for figure in ("1.052.632", "16.983", "5,457"):
        expect(page.locator(".loan-figures")).to_contain_text(figure)
    page.click(".loan summary")
    assert serious_axe_findings(page) == []
