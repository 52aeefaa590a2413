"""Made-up data goes in through the importers, as a user's does."""

from collections.abc import Iterable, Sequence

from stdnum.isin import calc_check_digit

from core.intake.services import import_file
from core.intake.sources import Source
from core.spreadsheets import csv_bytes


def import_rows(kind: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    if rows := list(rows):
        import_file(kind, Source(f"made-up-{kind}.csv", csv_bytes([header, *rows])))


def with_check_digit(stem: str) -> str:
    return stem + str(calc_check_digit(stem))
