import csv
import io
import json
from decimal import Decimal as D

import openpyxl
import pypdf
import pytest
from django.core.management import CommandError
from django.utils import translation
from lxml import etree

from core.errors import InputError
from core.intake.services import import_file
from core.intake.sources import Source
from tables import review
from tables.exports import export
from tables.models import Edition
from tests.support import run_command
from tests.tables.engine.support import FULL_AVERAGES
from tests.tables.support import publish_edition

pytestmark = pytest.mark.django_db
NAMESPACES = {"e": "http://www.realkreditnettet.dk/SOmregningstabeller6"}


@pytest.fixture
def edition():
    """With rows under the official range, and cells without a price."""
    return publish_edition(averages=[*FULL_AVERAGES, "SEK noncallable_bullet -0.5 5 10"])


def test_csv_has_the_columns_of_the_import(edition):
    rows = list(csv.DictReader(io.StringIO(run_command("export_tables", "--date", "12-10-2009")[0])))
    (row,) = [row for row in rows if (row["table"], row["coupon"]) == ("C", "8.0")]
    assert list(row.values())[:6] == ["2009-10-07", "C", "DKK", "8.0", "", "92.00"]
    assert all(D(row["price"]) > 0 for row in rows)


def test_json_has_all_twelve_tables_and_the_digest(edition):
    document = json.loads(run_command("export_tables", "--date", "2009-10-12", "--format", "json")[0])
    assert len({cell["table"] for cell in document["cells"]} | set(document["term_tables"])) == 12
    assert (document["digest"], document["euro_rate"]) == (edition.digest, "744.5000")
    assert "annual reports" in document["caveats"][0]


def test_the_workbook_has_a_sheet_for_each_table_with_numbers_as_numbers(edition, tmp_path):
    run_command("export_tables", "--edition", edition.pk, "--format", "xlsx", "--output", tmp_path / "t.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert len(workbook.sheetnames) == 10 + 5 + 1 + 2
    assert (8, 92) in list(workbook["C (DKK)"].values)


def test_the_booklet_has_a_page_for_each_grid(edition):
    with translation.override("da"):
        pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(export(edition, "pdf"))).pages]
    assert len(pages) == 1 + 12 + 1 + 2
    assert "92,00" in pages[-3]
    assert "årsrapporter" in pages[-3]
    assert "Side 16 af 16" in pages[-1]
    assert edition.digest in pages[1]


def test_a_reason_stays_text_in_the_booklet(edition):
    correction = publish_edition(reason="<b>A & B</i>")
    assert "<b>A & B</i>" in pypdf.PdfReader(io.BytesIO(export(correction, "pdf"))).pages[0].extract_text()
    old = Edition.objects.get(pk=edition.pk)
    assert "Superseded" in pypdf.PdfReader(io.BytesIO(export(old, "pdf"))).pages[3].extract_text()


def test_the_xml_is_valid_against_e_nettets_schema(edition, real_files):
    schema = etree.XMLSchema(etree.parse(real_files / "SOmregningstabeller6.xsd"))
    schema.assertValid(etree.fromstring(export(edition, "xml")))


def test_the_xml_has_the_messages_structure(edition):
    root = etree.fromstring(export(edition, "xml"))
    path = (
        "e:GYLDAT[@Gyldig_fra_dato='20091007']/e:TABEL[@Tabelnavn='A'][e:TABTYP/@Type_tabel='Z19']/"
        "e:VALUTA[@Valuta='DKK']/e:RESTID[@Restloebetid_i_aar=10]/e:RENTE[@Renteprocent=8]/e:KURS/@Kurs"
    )
    assert root.xpath(path, namespaces=NAMESPACES) == ["100.00"]
    assert root.xpath("e:DOCINF/@Sender_version", namespaces=NAMESPACES) == ["060"]
    assert not root.xpath("//e:RESTID[not(e:RENTE)]", namespaces=NAMESPACES)


@pytest.mark.parametrize(
    ("form", "language"), [("csv", "da"), ("json", "en"), ("xml", "en"), ("xlsx", "en"), ("xlsx", "da")]
)
def test_an_export_can_be_imported_again_cell_for_cell(edition, form, language):
    with translation.override(language):
        import_file("tables", Source(f"export.{form}", export(edition, form)))
    imported = Edition.objects.get(origin="imported")
    assert sum(table.differing for table in review.compare(imported, edition)) == 0
    assert imported.valid_from == edition.valid_from
    assert imported.euro_rate == (None if form == "xml" else D("744.5"))


def test_a_faulty_cell_in_json_is_named(edition):
    document = json.loads(export(edition, "json"))
    document["cells"][1]["price"], document["cells"][2] = "NaN", 7
    with pytest.raises(InputError, match=r"(?s)row 2, price.*row 3, table"):
        import_file("tables", Source("export.json", json.dumps(document).encode()))
    assert not Edition.objects.filter(origin="imported").exists()


@pytest.mark.parametrize(
    ("form", "language"), [("csv", "en"), ("json", "en"), ("xml", "en"), ("xlsx", "en"), ("xlsx", "da")]
)
def test_made_up_tables_cannot_be_carried_into_a_real_database(settings, form, language):
    settings.DEMO = True
    with translation.override(language):
        content = export(publish_edition(averages=[]), form)
    settings.DEMO = False
    with pytest.raises(InputError, match="made up"):
        import_file("tables", Source(f"export.{form}", content))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--date", "2009-10-06"], "No edition"),
        (["--date", "yesterday"], "--date"),
        (["--edition", 999999], "no edition"),
        (["--format", "pdf"], "--output"),
        (["--output", "no/such/folder/t.csv"], "cannot be written"),
    ],
)
def test_an_export_that_cannot_be_made_says_why(edition, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run_command("export_tables", *arguments)


def test_a_stale_edition_is_exported_with_a_warning(edition):
    assert "should have replaced" in run_command("export_tables", "--date", "2009-11-07")[1]
