import io
import re

import openpyxl
import pypdf
import pytest
from django.utils import translation

from tests.valuation.cases.support import ADDRESS, final_case, publish_correction, worked
from valuation.cases import services
from valuation.cases.locking import Ticket
from valuation.cases.models import Revision
from valuation.engine.reading import read_sheet
from valuation.reports.files import report

pytestmark = pytest.mark.usefixtures("edition")


def pages(case, language="en"):
    with translation.override(language):
        content = report(Revision.objects.get(case=case, number=1), "pdf").content
    return pages_of(content)


def pages_of(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        (
            "da",
            [
                "856.289 kr.",
                "89.937",
                "83,15 (A)",
                "27½ år",
                "Sikkerhedsgrænse 80 %",
                "Forbehold",
                "årsrapporter",
            ],
        ),
        (
            "en",
            [
                "856,289 kr",
                "110,063",
                "92.00 (C)",
                "(1 − g)",
                "607,449 × 83.15",
                "Reservations",
                "Callable: Yes",
            ],
        ),
    ],
)
def test_the_pdf_has_the_sheet_result_picture_explanations_and_edition(owner, edition, language, expected):
    lines = worked()["lines"]
    lines[2]["terms_not_final"] = True
    found = pages(final_case(owner, lines=lines), language)
    assert [text for text in [*expected, ADDRESS] if text not in " ".join(found)] == []
    assert all(edition.digest in page for page in found)


def test_odd_characters_print_or_are_named(owner):
    text = pages(final_case(owner, "Łódź Şişli Ωμέγα Москва <b>&amp; 東", reference="<para>"))[0]
    assert "Łódź Şişli Ωμέγα Москва <b>&amp; [U+6771]" in text.replace("\u2126", "Ω").replace("\u00b5", "μ")
    assert "<para>" in text


def test_two_hundred_long_lines_run_over_pages_under_their_header(owner):
    line = worked()["lines"][2] | {"debt": "999999999999.99", "currency": "EUR", "exchange_rate": "745"}
    found = pages(final_case(owner, lines=[line | {"label": f"{n}x{'W' * 60}"} for n in range(1, 201)]))
    assert sum("Term left" in page for page in found) > 3
    assert {int(number) for number in re.findall(r"(\d+)xW", " ".join(found))} == set(range(1, 201))
    assert f"Page {len(found)} of {len(found)}" in found[-1]


def test_prior_charges_and_a_cash_price(owner):
    prior = final_case(owner, purpose="prior_charges", assessed_value="1000000", lines=worked()["lines"][:1])
    assert all(text in pages(prior)[0] for text in ("Room for a new loan 294,906 kr", "Lending limit 80 %"))
    assert "Cash value 900,000 kr" in pages(final_case(owner, cash_price="900000", lines=[]))[0]


def test_an_old_revision_keeps_its_figures_and_says_what_has_happened_since(owner):
    case = final_case(owner)
    publish_correction()
    services.add_revision(case, read_sheet(worked()), Ticket(1), address="", actor=owner)
    assert all(text in pages(case)[0] for text in ("856,289 kr", "replaced by revision 2", "were corrected"))


def test_the_workbook_has_numbers_as_numbers_and_text_as_text(owner, edition):
    lines = worked()["lines"]
    lines[0]["label"] = "=SUM(A1)"
    response = report(final_case(owner, "@home", reference='=1+1"\\/', lines=lines).latest, "xlsx")
    book = openpyxl.load_workbook(io.BytesIO(response.content))
    facts = {row[0]: row[1] for row in book["Result"].values}
    assert (facts["Cash value"], facts["The edition's digest (SHA-256)"]) == (856_289, edition.digest)
    assert [row[-1] for row in book["Lines"].values][1:] == [505_094, 90_000, 89_937, 101_258, 70_000]
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    assert response["Content-Disposition"] == 'attachment; filename="_1+1_-v1-en.xlsx"'
