import importlib
import os
import subprocess
import sys
from datetime import date

import pytest

from tests.api.support import make_key, worked_sheet


@pytest.fixture
def generated(live_server, transactional_db, tmp_path, monkeypatch):
    """Imports a module of the package that openapi-python-client makes from the served schema."""
    config = tmp_path / "config.yaml"
    config.write_text("post_hooks: []")
    done = subprocess.run(
        [
            *(
                sys.executable,
                "-m",
                "openapi_python_client",
                "generate",
                "--meta",
                "none",
                "--config",
                config,
            ),
            *(
                "--fail-on-warning",
                "--url",
                f"{live_server.url}/api/v1/schema/",
                "--output-path",
                tmp_path / "lender_client",
            ),
        ],
        env=os.environ | {"NO_PROXY": "*"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    monkeypatch.syspath_prepend(tmp_path)
    return lambda name: importlib.import_module(f"lender_client.{name}")


def test_a_generated_client_fetches_an_edition_and_values_a_sheet(generated, live_server, edition):
    models = generated("models")
    with generated("client").AuthenticatedClient(
        live_server.url, token=make_key().secret, prefix="Api-Key", httpx_args={"trust_env": False}
    ) as client:
        fetched = generated("api.editions.get_edition_in_force").sync(client=client, date=date(2009, 10, 12))
        calculate = generated("api.valuations.calculate").sync
        result = calculate(client=client, body=models.Sheet.from_dict(worked_sheet()))
        refusal = calculate(client=client, body=models.Sheet.from_dict(worked_sheet(date="2001-01-01")))

    assert (fetched.id, fetched.valid_from) == (edition.pk, date(2009, 10, 7))
    assert [cell.price for cell in fetched.cells if (cell.table, cell.coupon) == ("C", "8.0")] == ["92.00"]
    assert (result.cash_value, result.lines[0].parts[0].price) == ("856289", "83.15")
    assert (refusal.status, refusal.errors[0].field) == (400, "date")
