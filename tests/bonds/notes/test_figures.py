from datetime import date
from math import exp

import numpy as np
import pytest

from bonds.models import Curve
from bonds.notes.models import Correlation, ShareAdjustment, ShareAssumption, ShareDay, Valuation
from core.jobs.inline import run_pending
from tests.bonds.notes.conftest import ERICSSON, H_AND_M, ISIN, load, priced
from tests.support import run_command

FIXED = "2009-09-22"


def test_the_examples_redemption(ddbo):
    row = priced("2014-06-23")
    assert (row["kind"], row["redemption"], row["standard_error"]) == ("note", "16894.00", 0)
    assert row["expected_redemption"] == pytest.approx(168.94)
    assert any("indicative" in note for note in row["notes"])


def test_the_stored_inputs_reach_the_model_in_its_units(ddbo):
    """With no volatility each share, now 3 % over its start, grows at 5 % less its dividends."""
    ShareAssumption.objects.update(volatility=0, dividend_yield=2)
    load("curve", "date,currency,years,zero_rate", f"{FIXED},SEK,1,5")
    days = np.array([1553, 1583, 1616, 1644, 1673, 1703, 1735])
    growth = 1.03 * np.mean((1.05 * exp(-0.02)) ** (days / 365)) - 1
    assert priced(FIXED)["model_price"] == pytest.approx((100 + 180 * growth) / 1.05 ** (1749 / 365))


def test_a_quote_gives_the_credit_spread(ddbo):
    imported = load("quotes", "date,isin,price", f"{FIXED},{ISIN},95")
    assert not imported.notices
    row = priced(FIXED)
    assert 0 < row["standard_error"] < 0.005
    assert row["model_price"] * exp(-row["oas_bp"] / 1e4 * 1749 / 365) == pytest.approx(95)
    assert row["redemption"] is None


@pytest.mark.parametrize(
    ("removed", "reason"),
    [
        (Curve.objects, "no SEK zero curve"),
        (ShareAssumption.objects.filter(share=ERICSSON), "no volatility and dividend yield"),
        (Correlation.objects.filter(share=ERICSSON), "without a correlation"),
        (ShareDay.objects.filter(date="2009-07-22"), "has no price that counts on 22 July 2009"),
    ],
)
def test_what_is_missing_is_named_and_gives_no_value(ddbo, removed, reason):
    removed.all().delete()
    row = priced(FIXED)
    assert row["model_price"] is None
    assert reason in row["notes"][0]


def test_an_old_share_price_is_remarked_on_and_a_very_old_one_is_not_used(ddbo):
    assert any("oldest share price is from 22 September" in note for note in priced("2009-10-01")["notes"])
    assert priced("2010-03-01")["model_price"] is None


def test_an_old_quote_is_not_set_against_todays_share_prices(ddbo):
    load("quotes", "date,isin,price", f"2009-06-22,{ISIN},110")
    row = priced(FIXED)
    assert (row["price"], row["oas_bp"]) == ("110", None)
    assert "The price is from 22 June 2009, before the trade date." in row["notes"]


def test_a_price_from_before_a_split_is_not_used_after_it(ddbo):
    load("share_adjustments", "note,share,date,action,ratio", f"{ISIN},{ERICSSON},2009-09-23,ratio,2")
    assert "no recent price on or before 23 September 2009: Ericsson B" in priced("2009-09-23")["notes"][0]


def test_a_jump_that_no_adjustment_explains_is_pointed_out(ddbo):
    load("share_prices", "date,share,close", f"2011-04-29,{H_AND_M},440", f"2011-05-02,{H_AND_M},221")
    assert not any("moved from" in note for note in priced("2014-06-23")["notes"])
    ShareAdjustment.objects.update(ratio="0.5")
    assert any("moved from 440.00 to 110.50" in note for note in priced("2014-06-23")["notes"])
    ShareAdjustment.objects.all().delete()
    assert any("moved from 440.00 to 221.00" in note for note in priced("2014-06-23")["notes"])


def test_the_job_stores_figures_that_stand_until_an_input_changes(ddbo, django_capture_on_commit_callbacks):
    load("quotes", "date,isin,price", f"{FIXED},{ISIN},95")
    run_command("reprice_bonds", "--date", FIXED)
    stored = Valuation.objects.get()
    assert (stored.curve.date, len(stored.basis["correlations"])) == (date(2009, 9, 22), 45)
    Valuation.objects.update(figures=stored.figures | {"model_price": 1.0})
    assert priced(FIXED)["model_price"] == 1

    with django_capture_on_commit_callbacks(execute=True):
        load("share_prices", "date,share,close", f"{FIXED},{ERICSSON},90")
    risen = priced(FIXED)["model_price"]
    assert risen > stored.figures["model_price"] + 0.1
    run_pending()
    assert Valuation.objects.get().figures["model_price"] == pytest.approx(risen)


def test_a_note_is_left_out_once_it_is_repaid(ddbo):
    assert priced("2014-07-09")["redemption"] == "16894.00"
    assert run_command("price_bonds", "--date", "2014-07-10", "--format", "json")[0].strip() == "[]"
