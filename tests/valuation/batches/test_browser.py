import pytest
from playwright.sync_api import expect

from tests.browsing import serious_axe_findings
from tests.tables.support import publish_edition


@pytest.mark.parametrize(("language", "total"), [("da", "856.289"), ("en", "856,289")])
def test_the_template_with_a_faulty_sheet_added_is_uploaded_and_valued(
    open_page, owner, job_runner, tmp_path, language, total
):
    publish_edition()
    page = open_page(owner, "/batches/", language)
    assert serious_axe_findings(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    path = tmp_path / "sheets.csv"
    path.write_bytes(download.value.path().read_bytes() + b"Third\r\n")
    page.set_input_files("#id_file", path)
    page.click("form[data-upload] button")

    rows = page.locator("tbody tr")
    expect(rows).to_have_count(3)
    expect(rows.first).to_contain_text(total)
    assert serious_axe_findings(page) == []
    page.click("a[href='?show=faulty']")
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text("række 8" if language == "da" else "row 8")
    page.go_back()
    rows.first.get_by_role("link").click()
    expect(page.locator("[data-cash-value]")).to_have_text(total)
