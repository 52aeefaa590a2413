"""Importing ten times the rows, beside the smaller file; and the yields of what was imported."""

import time
from collections.abc import Callable, Iterator
from datetime import date

from stdnum.isin import calc_check_digit

from benchmarks.database import scratch_database
from core.calendars import DANISH

ISINS = [f"DK{number:09}" + calc_check_digit(f"DK{number:09}") for number in range(10_000)]
DAYS = DANISH.days_before(date(2025, 1, 1), 2000)


def series(rows: int) -> Iterator[str]:
    header = "isin,name,currency,kind,amortisation,callable,coupon,terms_per_year,maturity"
    yield f"{header},loan_years,opens,closes"
    for row, isin in enumerate(ISINS[:rows]):
        year = 2005 + row % 19
        dates = f"{year + 33}-10-01,30,{year}-09-01,{year + 3}-08-31"
        yield f"{isin},S{row},DKK,fixed,annuity,yes,{row % 13 / 2},4,{dates}"


def quotes(rows: int) -> Iterator[str]:
    yield "date,isin,price,outstanding"
    for row in range(rows):
        yield f"{DAYS[-1 - row // 2000]},{ISINS[row % 2000]},{80 + row * 7 % 23_000 / 1000:.3f},{10**8 + row}"


def rates(rows: int) -> Iterator[str]:
    yield "VALUTA;KURTYP;TID;INDHOLD"
    for row in range(rows):
        code = f"X{chr(65 + row % 50 // 26)}{chr(65 + row % 50 % 26)}"
        yield f"{code};KBH;{DAYS[row // 50]:%YM%mD%d};{100 + row / 1000:.4f}"


def import_seconds(kind: str, lines: Iterator[str], *, keep: bool) -> float:
    from django.db import transaction

    from core.intake.services import import_file
    from core.intake.sources import Source

    data = "\n".join(lines).encode()
    with transaction.atomic():
        start = time.process_time()
        import_file(kind, Source(f"{kind}.csv", data))
        seconds = time.process_time() - start
        transaction.set_rollback(not keep)
    return seconds


def main() -> None:
    files: list[tuple[str, Callable[[int], Iterator[str]], int]] = [
        ("bonds", series, 1000),
        ("quotes", quotes, 10_000),
        ("rates", rates, 10_000),
    ]
    with scratch_database():
        for kind, lines, rows in files:
            small = min(import_seconds(kind, lines(rows), keep=False) for _ in range(2))
            large = import_seconds(kind, lines(10 * rows), keep=False)
            print(
                f"{kind}: {rows:,} rows {small:.2f} s, {10 * rows:,} rows {large:.2f} s: "
                f"{large / small:.1f} times as long (target: about 10)"
            )
        from bonds.services.quotes import yields_on

        import_seconds("bonds", series(2000), keep=True)
        import_seconds("quotes", quotes(6000), keep=True)
        start = time.process_time()
        count = len(yields_on(DAYS[-3:]).quotes)
        print(
            f"{count:,} yields from the database, 2,000 series on 3 days: {time.process_time() - start:.2f} s"
        )
