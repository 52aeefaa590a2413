from datetime import date

import pytest

from bonds.figures.models import Figures, VolatilityQuotes
from core.jobs.inline import run_pending
from tests.bonds.figures.support import SERIES_HEADER, load, notes, paste, rows

CAPPED, RATCHET, OTHER = "DK0009279887", "DK0009278996", "DK0009272791"


@pytest.fixture
def floaters(db):
    load("bonds", "floaters/bonds.csv")
    load("rates", "floaters/made-up-rates.csv")
    load("swaps", "made-up-2009/swaps.csv")
    load("volatilities", "made-up-2009/volatilities.csv")


def quote(isin, price, day="2009-09-01"):
    paste("quotes", "date,isin,price", f"{day},{isin},{price}")


def add_floater(cap="", locks="no"):
    paste(
        "bonds",
        f"{SERIES_HEADER},opens,reference,spread,factor,cap,locks_at_cap",
        f"{OTHER},X,DKK,floater,annuity,no,4,4,2018-10-01,2008-01-02,CIBOR6M,0.8,365/360,{cap},{locks}",
    )
    quote(OTHER, 100)


def test_a_capped_floater_is_calibrated_at_its_own_strike_and_stored_by_the_job(
    floaters, django_capture_on_commit_callbacks, client, owner
):
    with django_capture_on_commit_callbacks(execute=True):
        quote(CAPPED, 97)
    run_pending()
    stored, row = Figures.objects.get(isin=CAPPED), rows(CAPPED)[CAPPED]
    assert stored.calibration.strike_pct == row["cap_strike"] == 5.5
    assert {fit["strike"] for fit in stored.calibration.fits} == {0.055}
    assert row["oac"] < 0 < row["oabpv"]
    # Both are spreads over the same curve, if on slightly different bases.
    assert row["asset_swap_bp"] == pytest.approx(row["oas_bp"], abs=8)
    assert "on both sides" not in notes(row)

    client.force_login(owner)
    page = client.get(f"/bonds/{CAPPED}/", headers={"Accept-Language": "en"}).text
    for words in (
        "Asset-swap spread",
        "Price against rate shifts",
        "Key-rate durations",
        "Expected cash flow",
    ):
        assert words in page


def test_a_ratchet_needs_the_euro_curve_and_not_the_krones(floaters):
    quote(RATCHET, 95)
    assert "no EUR zero curve" in notes(rows(RATCHET)[RATCHET])
    paste("curve", "date,currency,years,zero_rate", "2009-09-01,EUR,1,1.5", "2009-09-01,EUR,20,4.2")
    swaptions = [f"2009-09-01,EUR,swaption,{expiry},10,75,normal" for expiry in (1, 5, 10)]
    paste("volatilities", "date,currency,instrument,expiry,tenor,volatility,convention", *swaptions)
    row = rows(RATCHET)[RATCHET]
    # Its coupon is about to fall to the swap rate, so for now it follows rates as a floater does.
    assert abs(row["oabpv"]) < row["duration"] / 5
    assert (row["asset_swap_bp"], row["cap_strike"]) == (None, None)


def test_a_plain_floater_needs_no_volatilities_and_at_par_swaps_to_its_own_spread(floaters):
    VolatilityQuotes.objects.all().delete()
    add_floater()
    row = rows(OTHER)[OTHER]
    assert (row["asset_swap_bp"], row["calibration"]) == (80, None)
    assert abs(row["oabpv"]) < 0.2


def test_a_capped_floater_without_cap_quotes_takes_the_swaptions_volatility_and_says_so(floaters):
    add_floater(cap=7)
    with_caps = rows(OTHER)[OTHER]
    VolatilityQuotes.objects.filter(instrument="cap").delete()
    row = rows(OTHER)[OTHER]
    assert row["calibration"] != with_caps["calibration"]
    assert row["cap_strike"] == pytest.approx(7 * 360 / 365 - 0.8)
    # The made-up caps are quoted dearer than the swaptions at so high a strike.
    assert 0.1 < row["cap_premium"] < with_caps["cap_premium"]
    assert "No caps are quoted, so" in notes(row)


def test_a_strike_outside_the_quoted_ones_is_remarked_on(floaters):
    add_floater(cap=12)
    assert "No caps are quoted on both sides of the strike 11.0356 %" in notes(rows(OTHER)[OTHER])


def test_a_floater_that_locked_in_2008_has_a_fixed_rate_bonds_risk(floaters):
    add_floater(cap=6, locks="yes")
    row = rows(OTHER)[OTHER]
    assert (row["coupon"], row["asset_swap_bp"]) == (6, None)
    assert row["oa_duration"] == pytest.approx(row["duration"], rel=0.05)


def test_a_rate_seen_during_the_fixing_days_moves_the_figures(floaters):
    add_floater()
    day = date(2009, 9, 22)
    before = rows(OTHER, day=day)[OTHER]["model_price"]
    paste("rates", "date,series,value", "2009-09-21,CIBOR6M,6.8075")
    # Five points more on one of five days is one point more for half a year.
    assert rows(OTHER, day=day)[OTHER]["model_price"] - before == pytest.approx(0.5, abs=0.02)
