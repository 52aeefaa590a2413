"""`value` on 1,000,000 sheets in CSV and in JSON, on all cores, beside the csv and json modules."""

import json
import os
import time
from itertools import groupby
from pathlib import Path

from benchmarks.batch import HEADER, csv_module_seconds, rows, valued, write_sheets
from benchmarks.commands import installation


def _write_json(path: Path, sheets: int) -> None:
    """A list with a sheet on each line."""
    names = HEADER.split(",")
    with path.open("w") as file:
        for place, (head, own) in enumerate(groupby(rows(sheets), lambda row: row[:3])):
            lines = [
                {n: cell == "yes" or cell for n, cell in zip(names[3:], row[3:], strict=True) if cell != ""}
                for row in own
            ]
            sheet = dict(zip(names, map(str, head), strict=False), lines=lines)
            file.write(f"{',' if place else '['}{json.dumps(sheet)}\n")
        file.write("]")


def _json_module_seconds(path: Path) -> float:
    started = time.process_time()
    with path.open() as source, path.with_suffix(".copy").open("w") as copy:
        copy.writelines(json.dumps(json.loads(line[1:])) for line in source if line != "]")
    return time.process_time() - started


def main(sheets: int = 1_000_000) -> None:
    kinds = (("csv", write_sheets, csv_module_seconds), ("json", _write_json, _json_module_seconds))
    with installation() as folder:
        for name, write, module_seconds in kinds:
            write(path := folder / f"sheets.{name}", sheets)
            cost, baseline = valued(folder, path, sheets), module_seconds(path)
            print(
                f"{name}, {path.stat().st_size / 2**20:.0f} MB: {cost.wall_seconds:.0f} s on "
                f"{os.cpu_count()} cores, {cost.cpu_seconds:.0f} s of CPU, {cost.megabytes:.0f} MB; "
                f"{name} module: {baseline:.1f} s; {cost.cpu_seconds / baseline:.1f} times"
            )
    print("Target: under 400 MB for all the processes together.")
