"""Schemathesis, seeded, against the production server on loopback."""

import subprocess
import sys

from core.intake.services import import_file
from core.intake.sources import Source
from core.jobs.inline import run_pending
from tests.api.support import authorization, load_bonds, make_key
from tests.bonds.notes import conftest as notes
from tests.tables.support import publish_edition
from tests.valuation.batches.support import csv_file, worked_rows
from valuation.batches import services as batches

CONFIG = """
[checks]
# A request of the right shape may still be refused: a line lacks its coupon, or no edition is in force.
positive_data_acceptance.enabled = false

[[operations]]
include-method = "POST"
# The reader of sheets takes more than the schema asks for, such as a number for a decimal string.
checks.negative_data_rejection.enabled = false

# What no generator could guess. The tests of these routes try bad ones.
[[operations]]
include-path-regex = "/jobs/"
parameters = { id = JOB }

[[operations]]
include-path-regex = "/notes/."
parameters = { isin = "NOTE" }
"""


def test_no_server_error_and_no_departure_from_the_schema(sqlite_deployment, tmp_path):
    publish_edition()
    publish_edition(averages=["DKK callable 6 25 7", "DKK callable 6 30 7"], reason="A wrong average")
    load_bonds()
    for kind in notes.FILES:
        import_file(kind, notes.example(kind))
    key = make_key()
    sheets = Source("sheets.csv", csv_file(*worked_rows("A"), "B,,,,,,,,,,"))
    batch = batches.start(key.institution, sheets, actor=None)
    run_pending()
    [header] = (f"{name}: {value}" for name, value in authorization(key).items())
    web = sqlite_deployment.web("--processes", 1)
    (tmp_path / "schemathesis.toml").write_text(
        CONFIG.replace("JOB", str(batch.job_id)).replace("NOTE", notes.ISIN)
    )

    done = subprocess.run(
        [
            *(
                sys.executable,
                "-m",
                "schemathesis.cli",
                "run",
                f"{web.url}/api/v1/schema/",
                "--header",
                header,
            ),
            *("--seed", "1", "--max-examples", "10", "--generation-database", "none", "--max-redirects", "0"),
            *("--suppress-health-check", "all", "--no-color"),
        ],
        cwd=tmp_path,
        env=sqlite_deployment.env | {"NO_PROXY": "*"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in web.log
