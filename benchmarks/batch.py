"""100,000 four-line sheets from CSV to CSV, beside the csv module reading and writing the same file."""

import csv
import datetime
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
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


def _manage(folder: Path, *arguments: object) -> tuple[float, float]:
    """Run the real command to its end, and give its CPU seconds and its peak memory in MB."""
    ambient = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    with (folder / "out").open("wb") as out, (folder / "err").open("wb") as err:
        command = [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]
        child = subprocess.Popen(
            command, stdout=out, stderr=err, env=ambient | {"KONTANT_DATA_DIR": str(folder)}
        )
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise RuntimeError((folder / "err").read_text()[-2000:])
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _csv_module_seconds(path: Path) -> float:
    started = time.process_time()
    with path.open(newline="") as source, path.with_suffix(".copy").open("w", newline="") as copy:
        csv.writer(copy).writerows(csv.reader(source))
    return time.process_time() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _manage(folder, "migrate")
        for kind in ("averages", "rates"):
            _manage(folder, "import_data", kind, ROOT / "examples" / "worked" / f"{kind}.csv")
        _manage(folder, "build_tables", "2009-10", "--publish")
        start_up, _ = _manage(folder, "value", ROOT / "examples" / "worked" / "sheet.json")
        print(f"The whole `value` command, in CPU time. Of each run, {start_up:.2f} s is its start.")
        for size in SIZES:
            path = folder / "sheets.csv"
            with path.open("w", newline="") as file:
                file.write(f"{HEADER}\r\n")
                csv.writer(file).writerows(rows(size))
            before = _csv_module_seconds(path)
            seconds, megabytes = _manage(folder, "value", path, "--format", "csv")
            baseline = (before + _csv_module_seconds(path)) / 2
            if (folder / "out").read_text().count(",valued,") != size:
                raise RuntimeError("Not every sheet was valued.")
            print(
                f"{size:>7,} sheets: {seconds:5.2f} s, {(seconds - start_up) / size * 1e6:.0f} µs a sheet, "
                f"{megabytes:.0f} MB; csv module: {baseline:.2f} s; {seconds / baseline:.1f} times"
            )
    print("Target at 100,000: within 15 times, under 300 MB, and the same time a sheet at every size.")
