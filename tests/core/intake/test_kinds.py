"""What holds for every kind of data that the apps have registered."""

import pytest

from core.intake.registry import importers, recognise
from core.intake.sources import Source
from core.spreadsheets import csv_bytes

WITH_COLUMNS = [importer for importer in importers().values() if importer.columns]


@pytest.mark.parametrize("importer", WITH_COLUMNS, ids=lambda importer: importer.kind)
@pytest.mark.parametrize("spelling", ["name", "danish"])
def test_a_kind_is_recognised_by_its_header_in_either_language(importer, spelling):
    header = [getattr(column, spelling) or column.name for column in importer.columns]
    assert recognise(Source("file", csv_bytes([header], danish=True))) == [importer]


@pytest.mark.parametrize(
    ("name", "kind"),
    {
        "cashflows-2024.xml": "cashflows",
        "debtors-dlr-2024.xml": "debtors",
        "fsa-zero-curves.csv": "curve",
        "nationalbank-fx.xml": "rates",
        "statbank-fx.csv": "rates",
        "prices-2022.csv": "quotes",
    }.items(),
)
def test_the_published_files_are_recognised(real_files, name, kind):
    assert [importer.kind for importer in recognise(Source.from_path(real_files / name))] == [kind]
