import json

import pytest

from core.intake.services import import_file
from core.intake.sources import Source
from tests.support import EXAMPLES, run_command

ISIN = "SE0002869123"
ERICSSON, H_AND_M, HUSQVARNA = "SE0000108656", "SE0000106270", "SE0001662230"
FILES = {
    "notes": "DDBO-502-B.csv",
    "share_prices": "made-up-share-prices.csv",
    "share_adjustments": "made-up-adjustments.csv",
    "share_assumptions": "made-up-assumptions.csv",
    "correlations": "made-up-correlations.csv",
    "curve": "made-up-curve.csv",
}


def example(kind):
    return EXAMPLES / "notes" / FILES[kind]


def load(kind, *lines):
    return import_file(kind, Source(f"{kind}.csv", "\n".join(lines).encode()))


def priced(day):
    [row] = json.loads(run_command("price_bonds", "--date", day, "--format", "json")[0])
    return row


@pytest.fixture
def ddbo(db):
    for kind in FILES:
        import_file(kind, example(kind))
