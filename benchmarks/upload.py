"""An upload of 50,000 sheets until its results are ready, beside `value` on the same file."""

import os
import time
from pathlib import Path

from benchmarks.batch import valued, write_sheets
from benchmarks.commands import publish_worked_tables
from benchmarks.database import scratch_database


def main(sheets: int = 50_000) -> None:
    with scratch_database():
        from core.accounts.models import Institution
        from core.intake.sources import Source
        from core.jobs.inline import follow, run_pending
        from valuation.batches import services

        folder = Path(os.environ["KONTANT_DATA_DIR"])
        publish_worked_tables(folder)
        write_sheets(path := folder / "sheets.csv", sheets)
        command = valued(folder, path, sheets, "--processes", 1).cpu_seconds
        started = time.process_time()
        batch = services.start(Institution.objects.create(name="Made up"), Source.from_path(path), actor=None)
        if follow(batch.job).result["faulty"]:
            raise RuntimeError("Not every sheet was valued.")
        ready = time.process_time()
        run_pending()
        explained = time.process_time()
        services.result_file(batch, "xlsx")
        print(
            f"{sheets:,} sheets are ready after {ready - started:.1f} s of CPU; the command takes "
            f"{command:.1f} s; {(ready - started) / command:.2f} times (target: at most 2)\n"
            f"Afterwards: storing the explanations {explained - ready:.1f} s; the workbook "
            f"{time.process_time() - explained:.1f} s"
        )
