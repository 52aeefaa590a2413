import math
from decimal import Decimal as D

import pytest

from tables.engine.building import build
from tables.engine.origins import rate_keys
from tables.engine.table import Cell, Step, Table
from tests.tables.engine.support import FULL_AVERAGES, FULL_RATES, discounted, make_inputs, make_tables


def rounded(price):
    return D(math.floor(price * 20 + 0.5)) / 20


def bullets(*averages, name="SIK"):
    """At an effective rate of 0 a bullet is worth 100 + coupon × years, which can be checked by hand."""
    group = {"S": "callable_bullet", "SIK": "noncallable_bullet"}[name]
    return make_tables([f"DKK {group} {average}" for average in averages], {}).table(name)


def test_step_1_prices_a_cell_from_its_own_average():
    # 4 × 4.32948 + 100 / 1.05⁵ = 95.6705
    assert bullets("4 5 5").cell(D(4), 5) == Cell(D("95.65"), Step.QUOTED)


def test_step_2_takes_the_rate_of_the_nearest_quoted_coupon():
    table = bullets("2 5 0", "4 5 5")
    assert table.cell(D(1), 5) == Cell(D(105), Step.NEAREST_RATE)
    # 7 × 4.32948 + 78.3526 = 108.6590
    assert table.cell(D(7), 5) == Cell(D("108.65"), Step.NEAREST_RATE)


def test_step_3_interpolates_prices_not_rates():
    # A quarter of the way from 110 to 95.6705 is 106.4176. The interpolated rate would give 106.02.
    assert bullets("2 5 0", "4 5 5").cell(D("2.5"), 5) == Cell(D("106.40"), Step.BETWEEN_COUPONS)


def test_step_4_fills_between_before_and_past_the_quoted_columns():
    table = bullets("2 10 0", "2 20 2")
    assert [table.price(D(2), term) for term in table.columns] == [110, 120, 110, 100, 90, 80, 70]
    steps = [table.cell(D(2), term).step for term in (5, 15, 25)]
    assert steps == [Step.BETWEEN_TERMS, Step.BETWEEN_TERMS, Step.BEYOND_TERMS]


def test_one_quoted_column_is_extended_on_the_line_from_100_at_term_0():
    table = bullets("1 10 0")
    assert [table.price(D(1), term) for term in table.columns] == [105, 110, 115, 120, 125, 130, 135]


def test_the_cap_comes_after_the_filling():
    # From 110 at 5 years to 68.8610 at 15 the middle is 89.43. Capping first would give 84.43.
    table = bullets("2 5 0", "2 15 5", name="S")
    assert table.cell(D(2), 5) == Cell(D(100), Step.QUOTED, capped=True)
    assert table.price(D(2), 10) == D("89.45")


def test_rounding_comes_after_the_filling():
    # 100 − 7 × 4.3295 = 69.69. From the rounded 95.65 it would be 69.55.
    assert bullets("4 5 5").price(D(4), 35) == D("69.70")


def test_a_cell_at_or_below_zero_has_no_price():
    # 0.5 % at 10 % is 63.98753 at 5 years, so 27.97505 at 10 and −8.04 at 15.
    table = bullets("0.5 5 10")
    assert (table.price(D("0.5"), 10), table.price(D("0.5"), 15)) == (D("28.00"), None)


def test_rows_go_down_to_the_lowest_quoted_coupon():
    table = bullets("-0.5 5 0", "1 10 0")
    assert table.coupons[:3] == (D("-0.5"), 0, D("0.5"))
    assert (table.price(D("-0.5"), 5), table.price(D("-0.5"), 10)) == (D("97.5"), 95)
    assert [table.beyond_official_range(coupon) for coupon in table.coupons[:3]] == [True, True, False]


@pytest.mark.parametrize(
    ("name", "coupon", "term", "loan"),
    [
        ("A", 6, 30, ("annuity", 8.16, 30, 4)),
        ("B", 6, 25, ("serial", 8.18, 25, 4)),
        ("IK", 9, 10, ("annuity", 5.5, 10, 4)),
        ("S", 4, 10, ("bullet", 5, 10, 1)),
        ("SIK", 4, 10, ("bullet", 3.5, 10, 1)),
        ("C", 12, None, ("annuity", 9.375, 22.5, 4)),
        ("CL", 8, None, ("annuity", 10.875, 22.5, 4)),
        ("U", 10, None, ("bullet", 8.16, 400, 4)),
        ("AB-I", 0, 35, ("serial", 3, 35, 2)),
        ("C-I", 10, None, ("serial", 8, 15, 2)),
    ],
)
def test_each_table_has_its_own_shape_rate_and_terms(name, coupon, term, loan):
    shape, *rest = loan
    assert make_tables().table(name).price(D(coupon), term) == rounded(discounted(shape, coupon, *rest))


def test_only_the_bond_tables_are_built_in_a_foreign_currency():
    assert [name for name, currency in make_tables().tables if currency == "EUR"] == [
        "A",
        "B",
        "IK",
        "S",
        "SIK",
    ]


def test_a_table_without_input_is_left_out_with_the_reason():
    built = build(make_inputs(["DKK callable 5 30 5.2"], {"LONG_BOND": "5"}))
    assert [table.name for table in built.tables] == ["A", "B", "C", "CL"]
    assert list(built.left_out) == ["IK", "S", "SIK", "U", "AB-I", "C-I"]
    assert "6 % and 30 years" in str(built.left_out["U"])
    assert "INDEX_REAL" in str(built.left_out["C-I"])


@pytest.mark.parametrize("rate", ["0", "-0.2"])
def test_a_perpetual_has_no_price_without_a_positive_rate(rate):
    assert "U" in build(make_inputs([f"DKK callable 6 30 {rate}"])).left_out


def test_a_cell_knows_every_rate_behind_it():
    table = bullets("2 10 0", "4 10 1", "1 20 2")
    assert rate_keys(table, D(3), 15) == [(2, 10), (4, 10), (1, 20)]
    assert rate_keys(table, D(9), 5) == [(4, 10)]


def test_a_stored_table_comes_back_the_same():
    for table in build(make_inputs(FULL_AVERAGES, FULL_RATES)).tables:
        assert Table.from_json(table.to_json()) == table
