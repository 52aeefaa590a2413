"""100,000 four-line sheets from CSV to CSV, beside the csv module reading and writing the same file."""

import csv
import datetime
import os
import random
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.commands import WORKED, Cost, installation, manage

SIZES = (10_000, 30_000, 100_000)
HEADER = (
    "reference,date,property_type,kind,debt,bond_debt,coupon,remaining_months,amortisation,callable,"
    "redeemable_at_par"
)


def rows(sheets: int) -> Iterator[list[object]]:
    """The worked example's four kinds of line, with other amounts, coupons, terms and days in each sheet."""
    pick = random.Random(1)
    for number in range(sheets):
        day = datetime.date(2009, 10, 7) + datetime.timedelta(pick.randrange(31))
        sheet = [f"SAG-{number:06}", day, pick.choice(["dwelling", "dwelling", "holiday_home", "farm"])]
        debt = pick.randrange(400_000, 2_000_000)
        loan = [debt, debt + pick.randrange(100_000), pick.randrange(3, 8), pick.randrange(60, 361)]
        seller = [pick.randrange(100_000, 900_000), "", pick.randrange(5, 10), pick.randrange(5, 21) * 12]
        yield [*sheet, "mortgage_loan", *loan, "annuity", "yes", ""]
        yield [*sheet, "new_cash_loan", pick.randrange(50_000, 300_000), *[""] * 6]
        yield [*sheet, "private_mortgage", *seller, "annuity", "", "yes"]
        yield [*sheet, "down_payment", pick.randrange(50_000, 200_000), *[""] * 6]


def write_sheets(path: Path, sheets: int) -> None:
    with path.open("w", newline="") as file:
        file.write(f"{HEADER}\r\n")
        csv.writer(file).writerows(rows(sheets))


def valued(folder: Path, path: Path, sheets: int, *options: object) -> Cost:
    cost = manage(folder, "value", path, "--format", "csv", *options)
    with (folder / "out").open() as out:
        if sum(",valued," in line for line in out) != sheets:
            raise RuntimeError("Not every sheet was valued.")
    return cost


def csv_module_seconds(path: Path) -> float:
    started = time.process_time()
    with path.open(newline="") as source, path.with_suffix(".copy").open("w", newline="") as copy:
        csv.writer(copy).writerows(csv.reader(source))
    return time.process_time() - started


def main() -> None:
    with installation() as folder:
        start_up, path = manage(folder, "value", WORKED / "sheet.json").cpu_seconds, folder / "sheets.csv"
        print(
            f"The whole `value` command on one core, in CPU time. Of each run, {start_up:.2f} s is its start."
        )
        for size in SIZES:
            write_sheets(path, size)
            before = csv_module_seconds(path)
            seconds, wall_seconds, megabytes = valued(folder, path, size, "--processes", 1)
            baseline = (before + csv_module_seconds(path)) / 2
            print(
                f"{size:>7,} sheets: {seconds:5.2f} s, {(seconds - start_up) / size * 1e6:.0f} µs a sheet, "
                f"{megabytes:.0f} MB; csv module: {baseline:.2f} s; {seconds / baseline:.1f} times"
            )
        shared = valued(folder, path, SIZES[-1]).wall_seconds
        print(f"By the clock: {wall_seconds:.1f} s on one core, and {shared:.1f} s on {os.cpu_count()}.")
    print("Target at 100,000: within 10 times, and the same time a sheet at every size.")
