"""The compiled loops: their arithmetic, and when and where they are compiled."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import truncnorm

from bonds.pricing import kernels
from tests.deployment import clean_environment
from tests.support import ROOT


@pytest.mark.parametrize(
    ("cut_off", "error"),
    [(-1000, 1e-5), (-2, 1e-5), (0, 2e-5), (1.5, 1e-4), (4, 2e-3), (6, 2e-3), (40, 0.02)],
)
def test_the_prepayment_function_is_the_truncated_normal_however_thin_its_tail(cut_off, error):
    gains = max(cut_off, -8) + np.geomspace(1e-3, 16, 200)
    scores = np.array([[gains], [np.full(200, cut_off)]], np.float32)
    rates = np.empty((1, 1, 200), np.float32)
    kernels.exercise.prepayment_rates(scores, np.ones((1, 200), np.float32), rates)
    assert rates.ravel() == pytest.approx(
        truncnorm.cdf(scores[0, 0].astype(float), cut_off, np.inf), abs=error
    )


def python(code, folder, **settings):
    env = {name: value for name, value in clean_environment().items() if not name.startswith("NUMBA")}
    env |= {"PYTHONPATH": str(folder), **settings}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=True)


def test_a_command_that_prices_nothing_does_not_import_numba(tmp_path):
    code = """
import sys, django
from django.core.management import call_command
django.setup()
call_command("check")
call_command("spectacular", file=%r)
print("bonds.figures.fixed" in sys.modules, "numba" in sys.modules)
"""
    settings = {"DJANGO_SETTINGS_MODULE": "config.settings", "KONTANT_DATA_DIR": str(tmp_path)}
    assert python(code % os.devnull, ROOT, **settings).stdout.split()[-2:] == ["True", "False"]


def test_compiled_code_is_kept_where_it_can_be_and_works_where_it_cannot(tmp_path):
    """A file stands in each folder's place, since permissions do not hold back a test run as root."""
    pricing = tmp_path / "bonds" / "pricing"
    shutil.copytree(ROOT / "bonds" / "pricing", pricing, ignore=shutil.ignore_patterns("__pycache__"))
    for blocked in (
        tmp_path / "bonds" / "__init__.py",
        pricing / "kernels" / "__pycache__",
        tmp_path / "home",
    ):
        blocked.touch()
    code = """
import numpy as np
from bonds.pricing import kernels
rates = np.zeros((1, 1, 1))
kernels.loans.keep_apart(rates, rates[0].copy())
print(rates.item(), len(kernels.loans.keep_apart.stats.cache_hits))
"""
    no_home = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    homeless = python(code, tmp_path, **no_home)
    assert (homeless.stdout, "NUMBA_CACHE_DIR" in homeless.stderr) == ("1e-09 0\n", True)
    with_home = dict.fromkeys(no_home, str(tmp_path / "other"))
    assert [python(code, tmp_path, **with_home).stdout for _ in range(2)] == ["1e-09 0\n", "1e-09 1\n"]
