"""Products, warnings at the fields, undo and the other aids of the sheet page, in a real browser."""

import datetime

import pytest
from playwright.sync_api import expect

from bonds.models import Series
from tests.browsing import serious_axe_findings
from tests.tables.support import publish_edition
from tests.valuation.sheet_page import debts, enter, enter_worked_example, line_at, shown_fields
from tests.valuation.statements.support import DEBTOR, F5, loan, statement
from valuation.cases.models import Case


@pytest.fixture
def page(open_page, owner):
    publish_edition()
    page = open_page(owner, "/sheet/")
    expect(page.locator("[name=date]")).to_be_visible()
    expect(page.locator("[name=date]")).to_have_value("")
    page.fill("[name=date]", "12.10.09")
    page.select_option("[name=property_type]", "dwelling")
    return page


def hint(page, name):
    return page.locator(f"[data-field={name}] .hint").first


def test_an_f5_is_asked_for_its_statements_figures_and_warned_of_the_loans_own_term(page):
    enter(page, 1, kind="f5", debt="0,6 mio.", coupon="1", remaining_term="25")
    asked = ["kind", "debt", "bond_debt", "coupon", "remaining_term", "next_reset", "isin"]
    assert shown_fields(page, 1) == asked
    warnings = line_at(page, 1).locator(".field-warnings")
    expect(warnings).to_contain_text("Vejet restløbetid: 25,0 år ligner lånets egen restløbetid")
    expect(line_at(page, 1).locator("[name=debt]")).to_have_value("600.000")
    expect(hint(page, "date")).to_have_text("12. oktober 2009")
    assert serious_axe_findings(page) == []

    enter(page, 1, remaining_term="3,37")
    expect(hint(page, "remaining_term")).to_have_text("3 år 4 mdr = 40 måneder")
    expect(warnings).to_be_hidden()
    expect(page.locator(".statement tbody th")).to_have_text("1. F5, 1 %")

    enter(page, 1, coupon="x")
    page.fill("[name=date]", "")
    expect(page.locator("#problems li")).to_contain_text(
        ["»Købers underskrift« mangler", "Linje 1: Vejet rente, %:"]
    )


def test_undo_takes_one_step_and_nothing_that_was_typed_is_lost(page):
    for number, debt in enumerate(("100", "200"), 1):
        enter(page, number, kind="state_loan", debt=debt)
    line_at(page, 1).locator("[data-do=remove]").click()
    enter(page, 1, debt="250")
    page.click("#undo")
    assert debts(page) == ["200"]
    page.keyboard.press("Control+z")
    assert debts(page) == ["100", "200"]
    page.keyboard.press("Control+y")
    assert debts(page) == ["200"]

    # A change after an undo does not drop the 250 that was undone.
    enter(page, 1, debt="999")
    page.get_by_role("button", name="Ny opstilling").click()
    page.reload()
    seen = []
    for _ in range(3):
        page.click("#undo")
        seen += debts(page)
    assert seen == ["999", "200", "250"]


def test_an_own_price_is_offered_where_the_tables_have_none(page):
    enter(page, 1, kind="bond_loan", debt="100.000", coupon="4", remaining_term="40")
    expect(line_at(page, 1).locator("[name=stated_price]")).to_be_visible()
    enter(page, 1, stated_price="90", stated_price_reason="Bankens bud")
    expect(page.locator("[data-cash-value]")).to_have_text("90.000")
    expect(page.locator("[data-reservations]")).to_contain_text("Begrundelse: Bankens bud")


def test_a_series_is_found_by_its_words_and_help_is_a_key_away(page):
    terms = {"callable": True, "coupon": 6, "issuer": "Nykredit", "maturity": datetime.date(2041, 10, 1)}
    Series.objects.create(isin="DK0009769895", name="6 NYK", **terms)
    enter(page, 1, kind="cash_loan", debt="512.217", bond_debt="607.449", remaining_term="110 terminer")
    page.get_by_role("button", name="Find serien").click()
    page.keyboard.type("6 % 2041 nykredit")
    page.get_by_role("button", name="DK0009769895").click()
    expect(page.locator("[data-cash-value]")).to_have_text("505.094")

    with page.context.expect_page() as opened:
        line_at(page, 1).locator("[name=bond_debt]").press("F1")
    expect(opened.value.locator("dl > div:has(:target)")).to_contain_text(
        "Den pålydende værdi af obligationerne"
    )
    assert serious_axe_findings(opened.value) == []


def test_a_statement_is_read_into_the_sheet_and_saved_without_the_debtor(page):
    page.click("#open-statement")
    data = statement(loan(TERMIN={"Afdrag": "0"}), loan(**F5))
    page.set_input_files("#statement-file", {"name": "lån.xml", "mimeType": "text/xml", "buffer": data})
    page.select_option("#term-unit", "terms")
    expect(page.locator("#read-statement")).to_contain_text("regnet i terminer, som valgt")
    page.click("#read-statement [data-confirm]")
    expect(page.locator(".statement tbody tr").first).to_contain_text("505.094")
    expect(line_at(page, 2).locator(".field-warnings")).to_contain_text(
        "Kreditors opgørelse har tabel SIK, kurs 97,10"
    )

    with page.expect_navigation():
        page.keyboard.press("Control+s")
    assert [line["kind"] for line in Case.objects.get().draft["lines"]] == ["cash_loan", "f5"]
    assert DEBTOR not in str(Case.objects.get().draft)


def test_the_result_can_be_read_on_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 740})
    enter_worked_example(page)
    expect(page.locator("[data-cash-value]")).to_have_text("856.289")
    right_edges = page.locator(".statement td, #total").evaluate_all(
        "all => all.map(one => one.getBoundingClientRect().right)"
    )
    assert max(*right_edges, page.evaluate("document.documentElement.scrollWidth")) <= 375
    expect(page.locator("ol.priority-list")).to_contain_text("89.937")


def test_typing_over_a_selection_and_going_back_lose_nothing(page):
    reference = page.locator("[name=reference]")
    reference.press_sequentially("Sag 4711")
    reference.press("Control+a")
    reference.press("x")
    reference.press("Control+z")
    expect(reference).to_have_value("Sag 4711")

    # As the Back button revives a page, after a later page in the tab has changed the sheet.
    page.evaluate(
        """() => {
            dispatchEvent(new PageTransitionEvent("pagehide", { persisted: true }));
            const later = { reference: "Later", lines: [] };
            sessionStorage.setItem(calculator.dataset.storageKey, JSON.stringify(later));
            dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }));
        }"""
    )
    expect(reference).to_have_value("Later")
