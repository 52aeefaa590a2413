"""From an empty installation and one user to an officer's first cash value, by the checklist alone."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from core.accounts.models import User
from tables.engine.calendar import ORDINARY_DAY
from tests.browsing import serious_axe_findings
from tests.support import PASSWORD
from tests.tables.market import code
from tests.valuation.sheet_page import enter


@pytest.fixture
def page(open_page):
    """The first user's front page, with the institution and an officer added from it."""
    page = open_page(User.objects.create_superuser("first", password=PASSWORD), language="en")
    assert serious_axe_findings(page) == []
    follow(page, "Add the institution")
    page.get_by_label("Name").fill("Made-up Lender")
    press(page, "Save")
    add_user(page, "Add an officer", "officer")
    return page


def follow(page, name):
    page.locator("#main, #content").get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def add_user(page, link, username):
    follow(page, link)
    page.fill("[name=username]", username)
    page.fill("[name=password1]", PASSWORD)
    page.fill("[name=password2]", PASSWORD)
    press(page, "Save")


def first_login(open_page, username):
    page = open_page(User.objects.get(username=username), language="en")
    page.fill("[name=old_password]", PASSWORD)
    for field in ("new_password1", "new_password2"):
        page.fill(f"[name={field}]", "a phrase of my own")
    press(page, "Change password")
    return page


def publish(page):
    page.get_by_label("I have read the warnings").check()
    press(page, "Publish")
    follow(page, "To the front page")
    expect(page.get_by_text("The installation is ready")).to_be_visible()


def first_cash_value(open_page):
    """Of a 4 % loan of 1,000,000 kr with 30 years left, on the page where the officer starts."""
    page = first_login(open_page, "officer")
    page.locator("[name=date]").fill(timezone.localdate().isoformat())
    page.locator("[name=property_type]").select_option("dwelling")
    loan = {
        "debt": "1.000.000",
        "coupon": "4",
        "remaining_term": "30",
        "amortisation": "annuity",
        "callable": "yes",
    }
    enter(page, 1, kind="mortgage_loan", **loan)
    return int(page.locator("[data-cash-value]").inner_text().replace(",", ""))


def test_the_short_road_with_one_person(page, open_page):
    press(page, "Do without one")
    follow(page, "Paste the official tables")
    first_day = (timezone.localdate() - timedelta(days=ORDINARY_DAY - 1)).replace(day=ORDINARY_DAY)
    page.get_by_label("Tables", exact=True).fill(
        f"Tabel A\nGældende fra {first_day:%d.%m.%Y}\nRente 25 år 30 år\n3,5 94,80 94,05\n4,0 97,90 97,35"
    )
    assert serious_axe_findings(page) == []
    press(page, "Read the tables")
    expect(page.locator(".price-grid")).to_contain_text("97.35")
    press(page, "Send to review")
    publish(page)
    assert first_cash_value(open_page) == 973_500


def test_the_road_from_todays_price_list_with_a_second_publisher(page, open_page, tmp_path):
    add_user(page, "Add a publisher", "publisher")
    today = timezone.localdate()
    row = f"{today};{code(1)};4% {today.year + 31} med afdrag;30 år;96,50"
    (tmp_path / "list.csv").write_text(f"Dato;Fondskode;Navn;Løbetid;Kurs\n{row}", "utf-8")
    follow(page, "Upload a price list")
    page.set_input_files("input[type=file]", tmp_path / "list.csv")
    press(page, "Show the preview")
    press(page, "Register the series too")
    press(page, "Import the file")
    follow(page, "To the front page")
    follow(page, "Type in the long rate")
    page.get_by_label("Value").fill("4,2")
    assert serious_axe_findings(page) == []
    press(page, "Save")
    page.get_by_role("button", name="Build the edition of").click()

    gap = page.locator("#gap-SIK")
    gap.get_by_text("Enter estimates for table SIK").click()
    rate = gap.get_by_label("Effective rate at 30 years")
    expect(rate).to_have_value("")
    gap.get_by_role("button", name="Fill in the suggestion").click()
    expect(rate).not_to_have_value("")
    assert serious_axe_findings(page) == []
    press(page, "Save and build again")
    expect(page.locator("#warnings")).to_contain_text("on estimates by first: SIK")
    press(page, "Send to review")
    expect(page.get_by_text("another publisher must publish it")).to_be_visible()

    page = first_login(open_page, "publisher")
    follow(page, "Check and publish the draft")
    publish(page)
    assert first_cash_value(open_page) == pytest.approx(965_000, abs=3000)
