import io

import pypdf
import pytest
from playwright.sync_api import expect

from tests.browsing import serious_axe_findings
from tests.tables.support import publish_edition
from tests.valuation.cases.support import ADDRESS, draft_case, final_case, publish_correction
from tests.valuation.sheet_page import PASTE
from valuation.cases.models import Case, Revision

WITHOUT_HEADER = (
    "Realkreditlån\t512.217\t607.449\t6 %\t27½\tAnnuitet\tja\t\n"
    "Nyt kontantlån\t90.000\t\t\t\t\t\t\n"
    "Sælgerpantebrev\t200.000\t\t8 %\t10\tAnnuitet\t\tja\n"
    "Udbetaling\t70.000\t\t\t\t\t\t\n"
)


@pytest.fixture(autouse=True)
def _tables(transactional_db):
    publish_edition()


def debt(page, line):
    return page.locator("#lines [name=debt]").nth(line - 1)


def saved(page):
    expect(page.locator("#save-status")).to_have_attribute("data-state", "saved")


def accessible(page):
    assert serious_axe_findings(page) == []


@pytest.mark.parametrize(
    ("language", "total", "words"),
    [("da", "856.289", "Kontantværdi af købesum"), ("en", "856,289", "Cash value of a purchase sum")],
)
def test_a_case_from_draft_to_pdf(open_page, owner, language, total, words):
    page = open_page(owner, "/cases/", language)
    page.click(".page-head button")
    expect(page.locator("#address")).to_be_focused()
    page.keyboard.type(ADDRESS)
    page.fill("[name=reference]", "2009-17")
    page.fill("[name=date]", "12-13-2009")
    saved(page)
    page.reload()
    expect(page.locator("[name=date]")).to_have_value("12-13-2009")
    page.fill("[name=date]", "12-10-2009")
    page.select_option("[name=property_type]", "dwelling")

    debt(page, 1).evaluate(PASTE, WITHOUT_HEADER)
    expect(page.locator("#column-5")).to_have_value("remaining_term")
    accessible(page)
    page.click("#paste-lines [data-confirm]")
    expect(page.locator("[data-cash-value]")).to_have_text(total)
    accessible(page)

    page.click("#finalise")
    expect(page.locator("[data-to-freeze]")).to_have_text(total)
    accessible(page)
    page.click("#finalising [data-confirm]")
    expect(page.locator(".revision [data-cash-value]")).to_have_text(total)
    accessible(page)

    with page.expect_download() as download:
        page.click(".page-head .primary")
    text = pypdf.PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0].extract_text()
    assert all(expected in text for expected in (words, total, ADDRESS, "2009-17"))

    page.click(".crumbs")
    page.fill("#q", "prøvevej")
    page.press("#q", "Enter")
    expect(page.locator("tbody tr")).to_contain_text(total)
    accessible(page)


def test_two_editors_both_keep_their_text(open_page, owner, colleague):
    case = draft_case(owner)
    first, second = (open_page(user, case.get_absolute_url(), "en") for user in (owner, colleague))
    debt(first, 4).fill("71,000")
    saved(first)
    debt(second, 4).fill("72,000")
    expect(second.locator("#conflict")).to_contain_text("owner changed the case")
    expect(second.locator("#conflict tbody tr")).to_have_text("Line 4: Amount71,00072,000")
    accessible(second)
    second.click("#keep-mine")
    expect(second.locator("#case-title")).to_have_text("worked-example (copy)")
    assert [one.draft["lines"][3]["debt"] for one in Case.objects.order_by("pk")] == ["71,000", "72,000"]


def test_what_is_typed_while_the_server_is_away_is_saved_when_it_is_back(open_page, owner):
    case = draft_case(owner)
    page = open_page(owner, case.get_absolute_url(), "da")
    page.on("dialog", lambda warning: warning.accept())

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/save/", lose_the_answer)
    debt(page, 4).fill("71.000")
    expect(page.locator("#save-trouble")).to_contain_text("svarer ikke")
    page.unroute_all(behavior="wait")
    page.route("**/save/", lambda route: route.abort())
    debt(page, 2).fill("91.000")
    page.reload()
    expect(debt(page, 2)).to_have_value("91.000")
    page.unroute_all(behavior="wait")
    saved(page)
    assert [line["debt"] for line in Case.objects.get().draft["lines"]][1::2] == ["91.000", "71.000"]


def test_a_correction_while_the_officer_reads_the_figure_is_not_finalised_unseen(open_page, owner):
    page = open_page(owner, draft_case(owner).get_absolute_url(), "en")
    page.click("#finalise")
    expect(page.locator("[data-to-freeze]")).to_have_text("856,289")
    publish_correction()
    page.click("#finalising [data-confirm]")
    expect(page.locator("#finalising")).to_contain_text("The result has changed")
    expect(page.locator("[data-to-freeze]")).to_have_text("956,894")
    assert not Revision.objects.exists()
    page.click("#finalising [data-confirm]")
    expect(page.locator(".revision [data-cash-value]")).to_have_text("956,894")


def test_from_a_superseded_edition_to_a_discarded_revision(open_page, owner):
    final_case(owner)
    publish_correction()
    page = open_page(owner, "/cases/superseded/")
    expect(page.locator("td.changed")).to_have_text("+100.605")
    accessible(page)
    page.click("tbody td a")
    expect(page.locator(".comparison tfoot .changed")).to_have_text("+100.605")
    accessible(page)
    page.click(".crumbs")
    page.get_by_role("button", name="Ny version").click()
    expect(page.locator("#total")).to_contain_text("956.894")
    page.click("#discard")
    page.click("#discarding [data-confirm]")
    expect(page.locator(".revision [data-cash-value]")).to_have_text("856.289")


def test_what_if_on_the_sheet_page_and_then_saving_it_as_a_case(open_page, owner):
    publish_edition("2009-11", ["DKK callable 6 30 5"])
    page = open_page(owner, "/sheet/", "en")
    page.click("#open-paste")
    page.fill("#pasted-text", "dato\tejendomstype\tart\trestgæld\n12-10-2009\tbolig\tUdbetaling\t1")
    page.click("#paste-lines [data-confirm]")
    expect(page.locator("[data-cash-value]")).to_have_text("1")
    debt(page, 1).fill("70.000")
    debt(page, 1).evaluate(PASTE, WITHOUT_HEADER.replace("200.000", "").rpartition("Udbetaling")[0])
    page.click("#paste-lines [data-confirm]")

    page.click("#calculator summary")
    page.click("#open-reverse-question")
    page.keyboard.type("856.289\n")
    expect(page.locator("[data-needed]")).to_have_text("200,000")
    accessible(page)
    page.click("#reverse-question [data-confirm]")
    expect(page.locator("[data-cash-value]")).to_have_text("856,289")

    page.click("#calculator summary")
    page.click("#open-other-edition")
    expect(page.locator(".comparison tfoot .changed")).to_have_text("+100,605")
    accessible(page)
    page.keyboard.press("Escape")

    page.click("#save-as-case")
    expect(page.locator("#finalise")).to_be_visible()
    expect(page.locator("[data-cash-value]")).to_have_text("856,289")
