"""Whatever is done to a clean file, it gives the clean result or a message that names the cause.

MISREADING_ROUNDS=100 tries each handling of each kind that many times, with other seeds.
"""

import os
import random
import re

import pytest

from core.errors import InputError
from core.intake import services
from core.intake.registry import importer_of, importers
from core.intake.runs import Run
from core.intake.sources import Source
from tests.bonds.support import HEADER, load, load_floaters, load_nykredit
from tests.misreading.clean import KINDS, clean_file
from tests.misreading.handling import HANDLINGS, Draft
from tests.support import EXAMPLES
from valuation.batches.declared import declared_columns
from valuation.batches.files import open_sheets
from valuation.batches.valuing import pin, value_entries

ROUNDS = int(os.environ.get("MISREADING_ROUNDS", 3))


def read_sheets(source):
    found = open_sheets(source)
    outcomes = list(value_entries(found.entries, pin()))
    told = [
        *found.notices,
        *(m for one in outcomes for m in (one.result.warnings if one.result else one.problems)),
    ]
    return [(one.reference, one.result and one.result.cash_value) for one in outcomes], told


def read_import(kind, source):
    run = Run(source)
    rows = services.read(importer_of(kind), run)
    names = [column.name for column in importer_of(kind).columns]
    records = [[row.values.get(name) for name in names] for row in rows]
    return [record for place, record in enumerate(records) if record not in records[:place]], run.notices


def read(kind, data):
    """The result, or None if the file is refused, and all that is said."""
    source = Source("file", data)
    try:
        result, told = read_sheets(source) if kind == "sheets" else read_import(kind, source)
    except InputError as error:
        result, told = None, error.problems
    return result, list(map(str, told))


def test_every_kind_that_has_columns_has_a_clean_file():
    assert {kind for kind, importer in importers().items() if importer.columns} == set(KINDS) - {"sheets"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_handled_file_gives_the_clean_result_or_names_the_cause(kind, db, request):
    if kind == "sheets":
        request.getfixturevalue("edition")
    else:
        load_nykredit(), load_floaters(rates=False)
        load("bonds", HEADER, "DK0009922916,Index,DKK,index,serial,no,2.5,2,2025-07-01")
        services.import_file("notes", EXAMPLES / "notes" / "DDBO-502-B.csv")
    columns = declared_columns() if kind == "sheets" else importer_of(kind).columns
    clean, told = read(kind, Draft(*clean_file(kind), columns, random.Random(0)).saved())
    assert (bool(clean), told) == (True, [])

    misread = []
    for handle in HANDLINGS:
        for seed in range(ROUNDS):
            draft = Draft(*clean_file(kind), columns, random.Random(f"{kind} {handle.__name__} {seed}"))
            if cause := handle(draft):
                result, told = read(kind, draft.saved())
                if result != clean and not re.search(cause, " ".join(told)):
                    misread.append(f"{handle.__name__}, seed {seed}: {told[:3]}")
    assert not misread, "\n".join(misread)
