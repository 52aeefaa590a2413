import json
import subprocess
import sys
from dataclasses import replace
from datetime import date

import pytest

from core.intake.services import import_file
from kontantvurdering import Average, Bond, InputError, Market, build_tables, price_bond, value_sheet
from tests.api.support import worked_sheet
from tests.support import EXAMPLES, ROOT, run_command

AVERAGES = [
    Average(group="callable", coupon_pct=6, term_years=25, yield_pct=8.18),
    Average(group="callable", coupon_pct=6, term_years=30, yield_pct="8.16"),
]
BULLET = Bond(
    coupon_pct=4, maturity=date(2014, 9, 4), callable=False, amortisation="bullet", terms_per_year=1
)
TRADED = date(2009, 9, 1)

WITHOUT_DJANGO = """
import doctest, sys
sys.modules["django"] = None
failed, tried = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
sys.exit(failed or not tried)
"""


@pytest.fixture(scope="module")
def tables():
    return build_tables("2009-10", AVERAGES, long_rate_pct=9.375)


def test_the_manuals_examples_run_where_django_cannot_be_imported():
    done = subprocess.run([sys.executable, "-c", WITHOUT_DJANGO], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_result_is_that_of_an_installation_down_to_the_editions_digest(db, tables):
    for kind in ("averages", "rates"):
        import_file(kind, EXAMPLES / "worked" / f"{kind}.csv")
    run_command("build_tables", "2009-10", "--publish")
    installed = json.loads(run_command("value", EXAMPLES / "worked" / "sheet.json", "--format", "json")[0])
    installed["edition"]["id"] = 0
    assert value_sheet(worked_sheet(), tables).json == installed


def test_tables_are_refused_before_their_day_and_warned_of_after_it(tables):
    with pytest.raises(InputError, match="the first is from 7 October 2009"):
        value_sheet(worked_sheet(date="2009-10-06"), tables)
    assert "should have replaced" in value_sheet(worked_sheet(date=date(2009, 11, 7)), tables).warnings[0]
    assert "annual reports" in tables.read("C", 8).warnings[0]


def test_a_bullet_at_par_yields_its_coupon_and_has_the_spread_to_a_flat_curve():
    figures = price_bond(BULLET, TRADED, 100, Market(zero_rates_pct={1: 3}))
    assert (figures.settlement, figures.accrued, figures.yield_pct) == (date(2009, 9, 4), 0, pytest.approx(4))
    assert figures.duration_years == pytest.approx(26 * (1 - 1.04**-5))
    assert figures.oas_bp == pytest.approx(96.6, abs=0.3)  # ln(1.04 / 1.03)
    assert figures.model_price == pytest.approx(104.58, abs=0.02)


def with_average(**changes):
    return lambda: build_tables("2009-10", [AVERAGES[0], replace(AVERAGES[1], **changes)])


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (with_average(term_years=27), (2, "term_years")),
        (with_average(term_years=25), (2, None)),
        (with_average(coupon_pct=6.25), (2, "coupon_pct")),
        (with_average(coupon_pct=None), (2, "coupon_pct")),
        (with_average(group="noncallable"), (2, "coupon_pct")),
        (with_average(yield_pct=float("nan")), (2, "yield_pct")),
        (lambda: build_tables("2009-10", []), (None, None)),
        (lambda: price_bond(BULLET, TRADED, 0), (None, "price")),
        (lambda: price_bond(replace(BULLET, callable="no"), TRADED, 100), (None, "callable")),
        (lambda: price_bond(replace(BULLET, opens=date(2020, 1, 1)), TRADED, 100), (None, "opens")),
        (
            lambda: price_bond(replace(BULLET, callable=True), TRADED, 100, Market(zero_rates_pct={1: 3})),
            (None, "mean_reversion"),
        ),
    ],
)
def test_bad_input_is_refused_with_its_place(call, place):
    with pytest.raises(InputError) as refused:
        call()
    assert [(problem.row, problem.field) for problem in refused.value.problems] == [place]
