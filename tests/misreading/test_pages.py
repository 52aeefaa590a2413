"""The preview in a browser."""

from playwright.sync_api import expect

from tests.browsing import serious_axe_findings
from tests.core.intake.test_browser import DROP

PRICES = """Kursliste for september
Dato;Fondskode;Slutkurs;Cirkulerende mængde (mio. kr.);Effektiv rente
11-09-2009;DK0009757296;95,13;41.250,3;4,56
11-09-2009;DK0009761645;94,7;18.400,1;4,59
I alt;;;59.650,4;
"""


def test_the_preview_shows_the_first_rows_as_they_were_read(open_page, table_admin):
    page = open_page(table_admin, "/imports/")
    page.evaluate(DROP, ["kurser.csv", PRICES])
    table = page.locator(".first-rows")
    expect(table.locator("thead")).to_contain_text("Slutkurs→ kurs")
    expect(table.locator("tbody tr").first.locator("th, td")).to_have_text(
        ["3", "11. september 2009", "DK0009757296", "95,13", "41.250.300.000", "4,56 %"]
    )
    assert serious_axe_findings(page) == []
