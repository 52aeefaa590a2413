"""The refinancing rate follows the day's market."""

from datetime import date

import pytest
from django.urls import reverse

from bonds.figures.models import Figures
from bonds.models import Quote, Series
from core.intake.services import import_file
from core.jobs.inline import run_pending
from tests.bonds.figures.support import DAY, FIVE, SERIES_HEADER, SIX, load, notes, paste, rows

SEPTEMBER = date(2022, 9, 21)
# Made up, near the prices of that day: ISIN, coupon, interest-only years and price.
LIKE_2022 = (
    ("DK0009922320", 5, 0, 98),
    ("DK0009922403", 5, 10, 96.8),
    ("DK0009922916", 4, 0, 94),
    (FIVE, 3, 0, 87.7),
    (SIX, 1, 0, 71.5),
)


@pytest.fixture
def curve_of_2022(db):
    load("swaps", "made-up-2022/swaps.csv")
    load("volatilities", "made-up-2022/volatilities.csv")


def assert_sound(count):
    long = Series.objects.filter(loan_years=30).values_list("isin", flat=True)
    found = rows(day=SEPTEMBER)
    below_99 = [found[isin] for isin in long if found[isin]["price"] < 99]
    assert len(below_99) >= count
    assert max(row["next_prepayment_pct"] for row in below_99) <= 1
    assert max(row["oas_bp"] for row in found.values()) <= 160
    assert min(row["option_value"] for row in found.values()) >= -0.5
    assert all(2 < row["refinancing_spread"] < 2.5 for row in found.values())
    assert all(row["asset_swap_bp"] < row["oas_bp"] for row in below_99)
    # The rule for the next term is not all that holds prepayment back.
    assert max(row["year_prepayment_pct"] for row in below_99) < 15
    assert not any("Check the price" in notes(row) for row in below_99)


def test_the_real_prices_of_september_2022(curve_of_2022, real_files):
    import_file("quotes", real_files / "prices-2022.csv", create_series=True)
    assert_sound(80)


@pytest.fixture
def like_2022(curve_of_2022):
    lines = (f"{i},S,DKK,fixed,annuity,yes,{coupon},4,2052-10-01,30,{io}" for i, coupon, io, _ in LIKE_2022)
    paste("bonds", f"{SERIES_HEADER},loan_years,interest_only_years", *lines)
    paste("quotes", "date,isin,price", *(f"{SEPTEMBER},{isin},{price}" for isin, _, _, price in LIKE_2022))


def test_prices_like_those_of_september_2022(like_2022):
    assert_sound(5)


def test_the_spread_of_2009_is_stored_and_shown_with_its_series(repriced, client, owner):
    stored = Figures.objects.get(isin=SIX)
    assert (stored.refinancing_isin, stored.refinancing_price) == (FIVE, 99.13)
    assert stored.refinancing_spread == pytest.approx(0.9, abs=0.15)
    client.force_login(owner)
    for url in (reverse("bonds:series", args=[SIX]), reverse("figures:list")):
        page = client.get(url, headers={"Accept-Language": "en"}).text
        assert f"{stored.refinancing_spread:.2f}" in page
        assert "at 99.13" in page


def test_a_new_price_of_that_series_moves_the_others(repriced, django_capture_on_commit_callbacks):
    before = Figures.objects.get(isin=SIX)
    with django_capture_on_commit_callbacks(execute=True):
        paste("quotes", "date,isin,price", f"{DAY},{FIVE},98.13")
    run_pending()
    after = Figures.objects.get(isin=SIX)
    # A point on a modified duration of about 11 years.
    assert after.refinancing_spread - before.refinancing_spread == pytest.approx(0.09, abs=0.01)
    assert after.next_prepayment_pct < before.next_prepayment_pct


def test_without_an_open_series_below_par_the_parameter_counts_and_is_named(market):
    assert "No open series" not in notes(rows(SIX)[SIX])
    Quote.objects.filter(
        price__lt=100, isin__in=Series.objects.filter(closes__gte=DAY).values("isin")
    ).delete()
    row = rows(SIX)[SIX]
    assert (row["refinancing_spread"], row["refinancing_isin"]) == (pytest.approx(0.9), None)
    assert "taken to cost 0.90 points over the curve, as the parameter set says" in notes(row)


def test_one_price_typed_in_the_next_day_leaves_the_spread_as_it_was(like_2022):
    [nearest_par, *_], tomorrow = LIKE_2022[0], date(2022, 9, 22)
    before = rows(nearest_par, day=SEPTEMBER)[nearest_par]
    paste("quotes", "date,isin,price", f"{tomorrow},{SIX},71.6")
    paste("curve", "date,currency,years,zero_rate", f"{tomorrow},DKK,1,3.4", f"{tomorrow},DKK,30,3.4")
    after = rows(nearest_par, day=tomorrow)[nearest_par]
    assert after["refinancing_isin"] == nearest_par
    assert after["refinancing_spread"] == before["refinancing_spread"]
    assert "spread is from a price of 21 September 2022" in notes(after)
    assert "A new loan's spread" not in notes(before)


def test_a_spread_from_far_below_par_is_named(like_2022):
    Quote.objects.filter(price__gt=90).delete()
    assert f"from {FIVE} at 87.70, far below par" in notes(rows(SIX, day=SEPTEMBER)[SIX])


def test_a_spread_from_a_mistyped_coupon_is_named_on_the_other_series(like_2022):
    [nearest_par, *_] = LIKE_2022[0]
    Series.objects.filter(isin=nearest_par).update(coupon=15)
    assert f"the price and terms of {nearest_par}" in notes(rows(SIX, day=SEPTEMBER)[SIX])
