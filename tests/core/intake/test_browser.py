import pytest
from playwright.sync_api import expect

from bonds.models import Quote
from core.intake import uploads
from tests.browsing import serious_axe_findings
from tests.core.intake.support import CLEAN

DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""

pytestmark = pytest.mark.usefixtures("prices")


def test_drop_a_file_choose_a_column_and_import(open_page, table_admin):
    page = open_page(table_admin, "/imports/")
    assert serious_axe_findings(page) == []
    page.evaluate(DROP, ["kurser.csv", "Dato;Fondskode;Slutkurs\n01-09-2009;A;95,13\n"])
    expect(page.locator(".error-summary")).to_be_focused()
    assert serious_axe_findings(page) == []

    page.get_by_label("Slutkurs").select_option(label="kurs")
    page.get_by_role("button", name="Opdatér forhåndsvisningen").click()
    expect(page.locator(".changes")).to_contain_text("kurs 95,13")
    assert serious_axe_findings(page) == []

    page.get_by_role("button", name="Indlæs filen").press("Enter")
    expect(page.get_by_text("Filen er indlæst.")).to_be_visible()
    assert serious_axe_findings(page) == []
    page.get_by_role("link", name="Tidligere indlæsninger").click()
    expect(page.get_by_role("link", name="kurser.csv")).to_be_visible()
    assert serious_axe_findings(page) == []
    assert Quote.objects.count() == 1


def test_a_large_file_shows_progress_and_an_oversized_one_is_not_sent(
    open_page, table_admin, job_runner, monkeypatch
):
    monkeypatch.setattr(uploads, "AT_ONCE_BYTES", 10)
    page = open_page(table_admin, "/imports/", language="en")
    page.evaluate(DROP.replace("[text]", "[new Uint8Array(101 * 2 ** 20)]"), ["large.csv", ""])
    expect(page.get_by_text("This file is over 100 MB")).to_be_visible()

    page.set_input_files("[name=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": CLEAN.encode()})
    page.get_by_role("button", name="Show the preview").click()
    page.get_by_role("heading", name="How the file is read").click()
    page.get_by_label("outstanding").select_option("")
    expect(page.get_by_role("button", name="Import the file")).to_be_disabled()
    page.get_by_role("button", name="Update the preview").click()
    page.get_by_role("button", name="Import the file").click()
    expect(page.get_by_text("The file is imported.")).to_be_visible()
    assert list(Quote.objects.values_list("outstanding", flat=True)) == [None, None]
