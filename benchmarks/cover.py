"""A book of 1,000,000 loans from CSV to CSV, beside the csv module reading and writing the same file."""

import csv
import datetime
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.batch import csv_module_seconds
from benchmarks.commands import manage
from benchmarks.database import scratch_database

SIZES = (100_000, 300_000, 1_000_000)
DAY = datetime.date(2026, 9, 30)
HEADER = "loan,property,property_type,property_value,valued_on,debt,funding,"
HEADER += "prior_charges,priority,price,loan_years"
_TYPES = ["dwelling"] * 14 + ["holiday_home"] * 2 + ["commercial", "farm", "rental_housing", "institutional"]


def rows(loans: int) -> Iterator[list[object]]:
    """Debts with øre and 400 prices. A third of the properties have two loans, far apart in the file."""
    pick, properties = random.Random(1), loans * 3 // 4
    for number in range(loans):
        priority, place = divmod(number, properties)
        value, valued_on = 800_000 + place * 7919 % 9000 * 1000, DAY - datetime.timedelta(place * 31 % 1300)
        debt = f"{value * pick.uniform(0.1, 0.2 if priority else 0.85):.2f}"
        own = [
            debt,
            pick.choice(["sdo", "sdo", "sdro", "ro"]),
            50_000 if place % 10 == 0 else "",
            priority + 1,
        ]
        terms = [f"{pick.randrange(400) / 16 + 78:.3f}", pick.choice([20, 30, 30, 35])]
        yield [10**7 + number, 10**6 + place, _TYPES[place % 20], value, valued_on, *own, *terms]


def _curve_seconds(path: Path) -> float:
    with scratch_database():
        from core.intake.sources import Source
        from portfolios.cover.basis import load_basis
        from portfolios.cover.engine.loans import measure
        from portfolios.cover.engine.summary import price_fall_curve
        from portfolios.cover.files.book import read_book

        book = read_book(Source.from_path(path))
        loans = measure(book, load_basis(book, DAY))
        started = time.process_time()
        price_fall_curve(loans, loans.counted)
        return time.process_time() - started


def main(sizes: tuple[int, ...] = SIZES) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path = folder / "book.csv"
        manage(folder, "migrate")
        print("The whole `cover` command, in CPU time, with its start and its price-fall curve.")
        for size in sizes:
            with path.open("w", newline="") as file:
                file.write(f"{HEADER}\r\n")
                csv.writer(file).writerows(rows(size))
            before = csv_module_seconds(path)
            seconds, _, megabytes = manage(folder, "cover", path, "--date", DAY, "--format", "csv")
            baseline = (before + csv_module_seconds(path)) / 2
            if (folder / "out").read_bytes().count(b",no\r\n") != size:
                raise RuntimeError("Not every loan was counted.")
            print(
                f"{size:>9,} loans: {seconds:5.2f} s, {seconds / size * 1e6:.1f} µs a loan, "
                f"{megabytes:.0f} MB; csv module: {baseline:.2f} s; {seconds / baseline:.1f} times"
            )
        print(f"The 41 points of the price-fall curve for {sizes[-1]:,} loans: {_curve_seconds(path):.2f} s")
    print("Target at 1,000,000: within 8 times, under 1 GB, the curve in under 1 s, and linear time.")
