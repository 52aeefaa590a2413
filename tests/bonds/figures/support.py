from datetime import date

from bonds.services.key_figures import price_rows
from core.intake.services import import_file
from core.intake.sources import Source
from tests.support import EXAMPLES

DAY = date(2009, 9, 1)
FOUR, FIVE, SIX = "DK0009761645", "DK0009769705", "DK0009769895"
SERIES_HEADER = "isin,name,currency,kind,amortisation,callable,coupon,terms_per_year,maturity"


def load(kind, example):
    return import_file(kind, EXAMPLES / example)


def paste(kind, *lines, **options):
    return import_file(kind, Source(f"{kind}.csv", "\n".join(lines).encode()), **options)


def rows(*isins, day=DAY):
    return {row["isin"]: row for row in price_rows(day, isins or None)}


def notes(row):
    return " ".join(map(str, row["notes"]))
