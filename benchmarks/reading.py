"""Reading 400,000 CSV rows beside the csv module, and 20,000 XLSX rows beside openpyxl."""

import csv
import datetime
import io
import time
from collections import deque
from collections.abc import Callable, Iterable
from decimal import Decimal

import openpyxl

from core.intake.columns import Column
from core.intake.headers import find_tables
from core.intake.numbers import parse_amount
from core.intake.sources import Source
from core.spreadsheets import Worksheet, csv_bytes, xlsx_bytes

HEADER = ["reference", "date", "property_type", "kind", "debt", "coupon", "remaining_months", "callable"]


def _rows(count: int) -> list[list[object]]:
    day = datetime.date(2025, 1, 7)
    return [
        [f"Sag {n // 4}", day, "dwelling", "mortgage_loan", 100_000 + n, Decimal("4.5"), n % 360, True]
        for n in range(count)
    ]


def _read(data: bytes) -> Iterable[object]:
    [table] = find_tables(Source("benchmark", data), [Column(name) for name in HEADER])
    return table.rows()


def _seconds(work: Callable[[], Iterable[object]]) -> float:
    started = time.process_time()
    deque(work(), maxlen=0)
    return time.process_time() - started


def _compare(
    title: str, ours: Callable[[], Iterable[object]], peer: str, theirs: Callable[[], Iterable[object]]
) -> None:
    own, other = (min(_seconds(work) for _ in range(2)) for work in (ours, theirs))
    print(f"{title}: {own:.2f} s; {peer}: {other:.2f} s; {own / other:.2f} times its CPU time")


def main() -> None:
    text = csv_bytes([HEADER, *_rows(400_000)])
    _compare(
        "CSV, 400,000 rows",
        lambda: _read(text),
        "csv.reader",
        lambda: csv.reader(io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="")),
    )
    amounts = [str(100_000 + n) for n in range(400_000)]
    _compare("400,000 amounts", lambda: map(parse_amount, amounts), "Decimal", lambda: map(Decimal, amounts))
    book = xlsx_bytes([Worksheet("Sheet", HEADER, _rows(20_000))])
    _compare(
        "XLSX, 20,000 rows",
        lambda: _read(book),
        "openpyxl, read-only",
        lambda: openpyxl.load_workbook(io.BytesIO(book), read_only=True)["Sheet"].values,
    )
