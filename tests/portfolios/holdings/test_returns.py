"""Returns against the formula ((1 − d)·V₁ + d·K + C)/V₀ − 1, worked by hand."""

from decimal import Decimal

import pytest

from bonds.models import Fixing
from tests.bonds.support import debtor_file, faults, load, said
from tests.portfolios.markets import bullet, day, notes, portfolio, quote, series

pytestmark = pytest.mark.django_db

# Trades of 12 August and 14 October 2024 settle 44 and 15 days into quarters of 92 days.
FIRST, LAST = "2024-08-12", "2024-10-14"
V0, V1 = 96 + 44 / 92, 97 + 15 / 92
# What a 4 % annuity repays of its debt with 117 quarters left.
SCHEDULED = 0.01 / (1.01**117 - 1)


@pytest.fixture
def four():
    isin = series()
    quote(isin, {FIRST: 96, "2024-09-02": 96.5, LAST: 97})
    return isin


def earned(folder, isin, first=FIRST, last=LAST):
    return portfolio(folder, {isin: 1_000_000}, last, "--from", first)["holdings"][0]


def formula(drawn, price=100):
    return pytest.approx(100 * (((1 - drawn) * V1 + drawn * price + 1) / V0 - 1))


def test_a_period_that_spans_a_term_is_split_into_coupon_drawings_and_price(four, tmp_path):
    load("drawings", "date,isin,drawn,price", f"2024-10-01,{four},8,103")
    row = earned(tmp_path, four)
    assert row["return_pct"] == formula(0.08, 103)
    assert row["coupon_return_pct"] == pytest.approx(100 * (1 + 0.92 * 15 / 92 - 44 / 92) / V0)
    assert row["drawings_return_pct"] == pytest.approx(100 * 0.08 * (103 - 96) / V0)
    assert row["price_return_pct"] == pytest.approx(100 * 0.92 * (97 - 96) / V0)
    assert "drawing" not in notes(row)


def test_a_drawn_part_is_a_receivable_that_earns_interest_until_the_term(four, tmp_path):
    load("drawings", "date,isin,drawn", f"2024-10-01,{four},8")
    value = 0.92 * 96.5 + 0.08 * 100 + 65 / 92
    assert earned(tmp_path, four, last="2024-09-02")["return_pct"] == pytest.approx(100 * (value / V0 - 1))


def test_a_purchase_ex_drawing_gets_the_coupon_and_none_of_the_drawing(four, tmp_path):
    load("drawings", "date,isin,drawn", f"2024-10-01,{four},8")
    row = earned(tmp_path, four, first="2024-09-02")
    assert row["return_pct"] == pytest.approx(100 * ((V1 + 1) / (96.5 + 65 / 92) - 1))
    assert "starts after the drawing for 1 October 2024" in notes(row)


def test_without_a_drawing_the_schedule_and_known_prepayments_stand_in(four, tmp_path):
    row = earned(tmp_path, four)
    assert row["return_pct"] == formula(SCHEDULED)
    assert "No drawing is published for 1 October 2024" in notes(row)
    load(
        "debtors",
        debtor_file((four, "A", 3, 1_000_000, 0), (four, "C", 3, 50_000, 0)),
        date=day("2024-08-01"),
    )
    assert earned(tmp_path, four)["return_pct"] == formula(SCHEDULED + (1 - SCHEDULED) * 0.05)
    load("prepayments", "date,isin,prepaid", f"2024-10-01,{four},20")
    assert earned(tmp_path, four)["return_pct"] == formula(SCHEDULED + (1 - SCHEDULED) * 0.2)


def test_a_drawing_without_a_price_pays_the_call_price_for_what_is_not_scheduled(tmp_path):
    isin = series(call_price=105)
    quote(isin, {FIRST: 96, LAST: 97})
    load("drawings", "date,isin,drawn", f"2024-10-01,{isin},8")
    price = (SCHEDULED * 100 + (0.08 - SCHEDULED) * 105) / 0.08
    assert earned(tmp_path, isin)["return_pct"] == formula(0.08, price)


def test_each_of_several_terms_pays_on_what_is_left(four, tmp_path):
    quote(four, {"2025-01-13": 98})
    load("drawings", "date,isin,drawn", f"2024-10-01,{four},10", f"2025-01-01,{four},20")
    value = 0.72 * (98 + 14 / 90) + 28 + 1 + 0.9
    assert earned(tmp_path, four, last="2025-01-13")["return_pct"] == pytest.approx(100 * (value / V0 - 1))


def test_a_bond_that_matures_in_the_period_needs_no_closing_price(tmp_path):
    isin = bullet(2, "2024-10-01")
    quote(isin, {FIRST: 99.8})
    row = earned(tmp_path, isin)
    assert row["return_pct"] == pytest.approx(100 * (102 / (99.8 + 2 * 318 / 366) - 1))
    assert (row["market_value"], "matured" in notes(row)) == (None, True)


def test_an_odd_first_coupon_is_paid_for_its_own_days(tmp_path):
    isin = bullet(4, "2030-10-01", terms_per_year=4, interest_from=day("2024-08-01"))
    quote(isin, {FIRST: 96, LAST: 97})
    assert earned(tmp_path, isin)["return_pct"] == pytest.approx(100 * ((V1 + 61 / 92) / (96 + 13 / 92) - 1))


def test_a_floater_earns_each_terms_own_coupon_and_has_no_return_without_it(tmp_path):
    isin = bullet(kind="floater", terms_per_year=4)
    quote(isin, {FIRST: 96, LAST: 97})
    fixed = {"isin": isin, "source": "published"}
    Fixing.objects.create(**fixed, valid_from="2024-04-01", valid_to="2024-09-30", coupon_pct=4)
    row = earned(tmp_path, isin)
    assert (row["return_pct"], "from 1 October 2024 is missing" in notes(row)) == (None, True)
    Fixing.objects.create(**fixed, valid_from="2024-10-01", valid_to="2025-03-31", coupon_pct=2)
    assert earned(tmp_path, isin)["return_pct"] == pytest.approx(100 * ((97 + 0.5 * 15 / 92 + 1) / V0 - 1))


def test_an_index_linked_holding_counts_in_indexed_kroner(tmp_path):
    isin = bullet(kind="index", terms_per_year=4)
    quote(isin, {FIRST: 96, LAST: 97})
    assert "no index factor" in notes(earned(tmp_path, isin))
    factors = {"2024-08-14": 2, "2024-10-01": 2.02, "2024-10-16": 2.03}
    load(
        "index_factors", "date,isin,factor", *(f"{when},{isin},{factor}" for when, factor in factors.items())
    )
    row = earned(tmp_path, isin)
    assert row["return_pct"] == pytest.approx(100 * ((2.03 * V1 + 2.02) / (2 * V0) - 1))
    assert float(row["market_value"]) == pytest.approx(10_000 * 2.03 * V1, abs=0.005)


def test_the_total_is_weighted_by_opening_value_in_kroner_and_names_what_it_lacks(four, tmp_path):
    euro, late = bullet(terms_per_year=4, currency="EUR"), series()
    quote(euro, {FIRST: 100, LAST: 100})
    quote(late, {LAST: 90})
    load("rates", "date,series,value", f"{FIRST},FX_EUR,746", f"{LAST},FX_EUR,745")
    load("drawings", "date,isin,drawn", f"2024-10-01,{four},0")
    total = portfolio(tmp_path, {four: 3_000_000, euro: 100_000, late: 1_000_000}, LAST, "--from", FIRST)
    opening, closing = 3000 * V0 + 746 * (100 + 44 / 92), 3000 * (V1 + 1) + 746 * (101 + 15 / 92)
    assert total["return_pct"] == pytest.approx(100 * (closing / opening - 1))
    assert total["left_out"]["return_pct"] == [late]
    assert f"Left out of the return: {late}" in notes(total)
    assert "The return is in EUR" in notes(total["holdings"][1])
    assert Decimal(total["holdings"][1]["market_value"]) == Decimal("746214.67")


def test_a_payment_day_stands_for_its_term_and_a_publication_day_is_refused(four, tmp_path):
    load("drawings", "Termin;Fondskode;Udtrækningsprocent", f"02-10-2024;{four};8,0")
    assert load("drawings", "date,isin,drawn", f"2024-10-01,{four},8").unchanged == 1
    [fault] = faults("drawings", "date,isin,drawn", f"2024-08-23,{four},8")
    assert (fault.row, fault.field, "such as 1 October 2024" in str(fault)) == (2, "date", True)
    assert [fault.code for fault in faults("drawings", "date,isin,drawn", f"2024-10-01,{four},101")] == [
        "out_of_range"
    ]
    assert "read as per cent" in said(load("drawings", "date,isin,drawn", f"2024-10-01,{four},0.08"))
