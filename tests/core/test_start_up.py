"""A command imports only what it uses. `make bench ARGS=starting` measures the gain.

If a test here fails, look at the chain of imports that it prints. Move the import into the function
that needs it, or register the function with `core.lazy.imported_on_call`.
"""

import json
import subprocess
import sys

import pytest
from django.urls import reverse

from core.intake.models import Import
from tests.deployment import Deployment
from tests.support import EXAMPLES, ROOT, run_command

SLOW_TO_IMPORT = {
    *("celery", "cryptography", "drf_spectacular.openapi", "gunicorn", "holidays", "httpx", "jwt", "kombu"),
    *("numba", "numpy", "PIL", "redis", "reportlab", "requests", "rest_framework.views", "scipy"),
    *("tqdm", "xlsxwriter"),
}

# Prints the receivers of all signals after the start, and again after all of the product is imported.
RECEIVERS = """
import gc, importlib, json, weakref, django
from django.dispatch import Signal

def receivers():
    signals = [one for one in gc.get_objects() if type(one) in (Signal, django.db.models.signals.ModelSignal)]
    found = [entry[1] for signal in signals for entry in signal.receivers]
    found = [one() if isinstance(one, weakref.ref) else one for one in found]
    return sorted(f"{one.__module__}.{one.__name__}" for one in found if hasattr(one, "__name__"))

django.setup()
at_start = receivers()
from django.utils.module_loading import autodiscover_modules
autodiscover_modules("jobs", "importers")
importlib.import_module("config.urls")
print(json.dumps([at_start, receivers()]))
"""


def slow_imports(report):
    """The chain that led to each slow import, from what `-X importtime` reports."""
    chain, found = [], []
    for line in reversed(report.splitlines()):
        if line.startswith("import time:"):
            indented = line.rpartition("| ")[2]
            name = indented.lstrip()
            chain[(len(indented) - len(name)) // 2 :] = [name]
            if name in SLOW_TO_IMPORT:
                found.append(" > ".join(chain))
    return found


@pytest.mark.parametrize("command", ["create_user", "create_api_key", "export_tables", "value"])
def test_a_command_starts_without_the_slow_libraries(tmp_path, command):
    done = Deployment(tmp_path).run(command, "--help", PYTHONPROFILEIMPORTTIME="1")
    assert slow_imports(done.stderr) == []


def test_a_sheet_is_valued_without_the_numerical_libraries(sqlite_deployment):
    for kind in ("averages", "rates"):
        run_command("import_data", kind, EXAMPLES / "worked" / f"{kind}.csv")
    run_command("build_tables", "2009-10", "--publish")
    done = sqlite_deployment.run("value", EXAMPLES / "worked" / "sheet.json", PYTHONPROFILEIMPORTTIME="1")
    assert "856,289" in done.stdout
    assert [chain for chain in slow_imports(done.stderr) if not chain.endswith("holidays")] == []


def test_a_slow_import_is_noticed(tmp_path):
    done = Deployment(tmp_path).run("price_bonds", "--help", PYTHONPROFILEIMPORTTIME="1")
    assert any(chain.endswith(" > numpy") for chain in slow_imports(done.stderr))


def test_no_receiver_of_a_signal_waits_for_a_module_that_commands_do_not_import(tmp_path):
    env = Deployment(tmp_path).env | {"DJANGO_SETTINGS_MODULE": "config.settings"}
    at_start, at_last = json.loads(
        subprocess.check_output([sys.executable, "-c", RECEIVERS], env=env, cwd=ROOT)
    )
    assert "bonds.figures.repricing.after_quotes" in at_start
    late = set(at_last) - set(at_start)
    assert [name for name in late if (ROOT / name.partition(".")[0]).is_dir()] == []


def test_an_import_does_not_load_the_pages_and_still_links_to_its_own(sqlite_deployment):
    rates = EXAMPLES / "worked" / "rates.csv"
    done = sqlite_deployment.run("import_data", "rates", rates, PYTHONPROFILEIMPORTTIME="1")
    assert "rest_framework.views" not in done.stderr
    assert Import.objects.get().link == reverse("bonds:rates")
    assert Import(link="/bonds/").link == "/bonds/"
