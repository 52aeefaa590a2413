"""The demo as a newcomer starts it."""

import csv
import io
import json
import re
from fractions import Fraction

import pypdf
import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.deployment import Deployment, Web, log_in
from tests.valuation.sheet_page import PASTE

BANNER = "Demo: Renter, tabeller og sager er opdigtede"


def password_in(printed):
    return re.search(r"^Password: +(\S+)", printed, re.MULTILINE)[1]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The command that `make run` ends with. It has been run once before, and `DATABASE_URL` is set."""
    folder = tmp_path_factory.mktemp("demo")
    site = Deployment(folder, f"sqlite:///{folder / 'real.sqlite3'}")
    first_password = password_in(site.run("demo", "--load-only").stdout)
    try:
        yield site, site.spawn("demo", kind=Web).wait_ready(), first_password
    finally:
        site.close()


def test_the_demo_opens_on_the_worked_example_and_keeps_to_its_own_database(demo):
    site, web, first_password = demo
    client = web.client(follow_redirects=True)
    assert log_in(client, "officer", first_password).url.path == "/accounts/login/"
    page = log_in(client, "officer", password_in(web.log))

    state = json.loads(re.search(r'id="editor-setup"[^>]*>(.*?)</script>', page.text)[1])["state"]
    assert client.post("/sheet/preview/", json=state).json()["total"] == "Kontantværdi: 856.289 kr."
    today = client.post("/sheet/preview/", json=state | {"date": timezone.localdate().isoformat()}).json()
    assert (today["problems"], today["warnings"]) == ([], 0)

    for path in ("/sheet/", "/cases/", "/batches/", "/tables/", "/bonds/", "/api/v1/docs/"):
        assert BANNER in client.get(path).text
    assert "Quoted on" in client.get("/bonds/indices/", headers={"Accept-Language": "en"}).text
    assert "Egenbeholdning (fiktiv)" in client.get("/bonds/holdings/1/").text
    assert not (site.folder / "real.sqlite3").exists()
    assert [path.name for path in site.data_dir.iterdir()] == ["demo"]


SHEET_OF_2026 = """Salgsopstilling, Prøvevej 3
Låntype\tRestgæld\tObl.restgæld\tRente\tRestløbetid\tAfvikling\tKan indfries til pari
Obligationslån 1 % 2050\t1.200.000\t\t1,00 %\t01-07-2050\t\t
F5\t600.000\t612.400\t2,37\t3,37\t\t
F-kort\t400.000\t\t\t\t\t
Sælgerpantebrev\t0,8 mio.\t\t4 %\t40 terminer\tAnnuitet\tJa
Udbetaling\tkr. 200.000,-\t\t\t\t\t
I alt\t3.200.000\t\t\t\t\t
"""


def by_hand(cells):
    """The rules' arithmetic on the edition's cells. From 12 March 2026 to 1 July 2050 is 292 months."""

    def nearest(figure):
        return int(figure + Fraction(1, 2))

    def price(table, coupon, higher, short):
        high, low = (cells[table, coupon, term] if term else 100 for term in (higher, higher - 5))
        return Fraction(nearest((high + Fraction(short, 60) * (low - high)) * 20), 2000)

    ahead = nearest(1_200_000 * price("A", 1, 25, 8)) + nearest(612_400 * price("SIK", 2.5, 5, 20)) + 400_000
    safe, unsafe, share = price("A", 4, 10, 0), cells["C", 4, 0] / 100, Fraction(4, 5)
    unsafe = min(unsafe, 1)
    safe_debt = nearest(
        (share * (ahead + 200_000 + unsafe * 800_000) - ahead) / (unsafe * share + safe * (1 - share))
    )
    assert 0 < safe_debt < 800_000
    return ahead + nearest(safe_debt * safe) + nearest((800_000 - safe_debt) * unsafe) + 200_000


def test_a_sheet_of_2026_is_pasted_valued_undone_redone_and_printed(demo, browser):
    site, web, _ = demo
    exported = site.run(
        "export_tables",
        "--date",
        "2026-03-12",
        "--format",
        "csv",
        KONTANT_DATA_DIR=str(site.data_dir / "demo"),
        DATABASE_URL="",
    )
    rows = [
        row
        for row in csv.DictReader(io.StringIO(exported.stdout.lstrip("\ufeff")))
        if row["currency"] == "DKK" and row["price"]
    ]
    cells = {
        (row["table"], float(row["coupon"]), int(row["term"] or 0)): Fraction(row["price"]) for row in rows
    }
    expected = f"{by_hand(cells):,}".replace(",", ".")

    with browser.new_context(base_url=web.url, locale="da") as context:
        page = context.new_page()
        page.goto("/sheet/")
        page.fill("[name=username]", "officer")
        page.fill("[name=password]", password_in(web.log))
        page.press("[name=password]", "Enter")
        expect(page.locator("[data-cash-value]")).to_have_text("856.289")
        page.get_by_role("button", name="Ny opstilling").click()
        page.fill("[name=date]", "12.03.26")
        page.select_option("[name=property_type]", "dwelling")
        page.locator("#lines [name=debt]").evaluate(PASTE, SHEET_OF_2026)
        page.click("#paste-lines [data-confirm]")
        expect(page.locator("[data-cash-value]")).to_have_text(expected)
        expect(page.locator("[data-warnings]")).to_have_count(0)

        page.keyboard.press("Control+z")
        expect(page.locator(".line")).to_have_count(1)
        expect(page.locator("#total")).to_have_text("Intet resultat endnu")
        page.click("#redo")
        expect(page.locator("[data-cash-value]")).to_have_text(expected)

        page.keyboard.press("Control+s")
        expect(page.locator("#draft")).to_be_visible()
        expect(page.locator("[data-cash-value]")).to_have_text(expected)
        page.click("#finalise")
        page.click("#finalising [data-confirm]")
        address = page.get_by_role("link", name="PDF på dansk").get_attribute("href")
        report = pypdf.PdfReader(io.BytesIO(context.request.get(address).body())).pages[0].extract_text()
    for words in (expected, "Obligationslån, 1 %", "F5, 2,37 %", "F-kort", "Sælgerpantebrev, 4 %"):
        assert words in report
