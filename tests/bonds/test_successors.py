"""A reference rate that ends, and a ratchet whose published coupon rises."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from bonds.conventions.terms import Successor
from bonds.models import PublishedCoupon, Series
from core.intake.services import import_file
from tests.bonds.figures.support import notes, rows
from tests.bonds.pricing.floaters import builders
from tests.bonds.support import CAPPED, RATCHET, faults, load, load_floaters, said
from tests.bonds.test_fixings import coupons
from tests.support import EXAMPLES

pytestmark = pytest.mark.django_db

HEADER, *LINES = (EXAMPLES / "floaters" / "bonds.csv").read_text().splitlines()
LINE = next(line for line in LINES if CAPPED in line)
WITH_SUCCESSOR = f"{HEADER},successor,successor_from,successor_spread"
AS_FIXED = ["5.35", "5.31", "6", "3.43", "2.32"]


def cita(month, days, rate):
    load("rates", "date,series,value", *(f"{month}-{day},CITA6M,{rate}" for day in days))


def test_a_successor_counts_from_its_day_and_earlier_fixings_stand(client, owner):
    load_floaters()
    cita("2009-03", (20, 23, 24, 25, 26), 0.5)
    cita("2009-09", range(21, 26), 1.0)
    assert said(load("bonds", WITH_SUCCESSOR, f"{LINE},CITA6M,2009-06-01,0.19")).count("Replacing") == 0
    assert coupons(CAPPED) == [*AS_FIXED[:-1], "1.69"]
    client.force_login(owner)
    page = client.get(reverse("bonds:series", args=[CAPPED]), headers={"Accept-Language": "en"}).text
    assert "CITA6M + 0.19" in page
    load("bonds", WITH_SUCCESSOR, f"{LINE},,,")
    assert coupons(CAPPED) == AS_FIXED


def test_a_change_in_the_middle_of_the_five_days_mixes_the_two_rates():
    load_floaters()
    load("rates", "date,series,value", *(f"2009-09-{day},CIBOR6M,2" for day in range(21, 26)))
    load("bonds", WITH_SUCCESSOR, f"{LINE},CITA6M,2009-09-24,")
    assert coupons(CAPPED) == AS_FIXED[:-1]
    cita("2009-09", range(21, 26), 1.0)
    assert coupons(CAPPED)[-1] == "2.1"


@pytest.mark.parametrize(
    ("cells", "column"),
    [("CITA6M,,", "successor_from"), (",2009-06-01,", "successor"), ("CIBOR6M,2009-06-01,", "successor")],
)
def test_half_a_successor_is_refused(cells, column):
    assert [fault.field for fault in faults("bonds", WITH_SUCCESSOR, f"{LINE},{cells}")] == [column]
    assert not Series.objects.exists()


def test_overwriting_the_reference_points_to_the_successor():
    load_floaters()
    done = load("bonds", HEADER, LINE.replace("CIBOR6M", "CITA6M"), dry_run=True)
    assert "Replacing CIBOR6M changes the coupons that were fixed by it" in said(done)


def test_the_model_projects_the_successor_with_its_spread():
    def price(**changes):
        terms = replace(builders.CAPPED, maturity=date(2019, 10, 1), **builders.ONE_LOAN)
        return builders.pricer(builders.with_fixing(terms, **changes)).clean_price()

    def from_day(day):
        return price(successor=Successor("CIBOR3M", day, Decimal("0.2")))

    as_successor = price(reference="CIBOR3M", spread_pct=Decimal(1))
    assert from_day(date(2009, 1, 1)) == pytest.approx(as_successor, abs=1e-8)
    assert price() + 0.05 < from_day(date(2012, 1, 1)) < as_successor - 0.05
    assert from_day(date(2019, 4, 1)) == price()


def test_what_is_added_to_a_successor_counts_as_spread_in_the_asset_swap():
    def swap(**changes):
        terms = replace(builders.CAPPED, maturity=date(2019, 10, 1), **builders.ONE_LOAN)
        return builders.pricer(builders.with_fixing(terms, **changes)).asset_swap().spread_bp(99)

    def from_day(day):
        return swap(successor=Successor("CITA6M", day, Decimal("0.2")))

    as_spread = swap(spread_pct=Decimal(1))
    assert from_day(date(2009, 1, 1)) == pytest.approx(as_spread, abs=1e-6)
    assert swap() + 3 < from_day(date(2012, 1, 1)) < as_spread - 3


def test_a_series_that_has_gone_over_to_cita_is_priced_at_its_own_strike():
    load_floaters()
    for kind in ("swaps", "volatilities"):
        import_file(kind, EXAMPLES / "made-up-2009" / f"{kind}.csv")
    load("bonds", WITH_SUCCESSOR, f"{LINE},CITA6M,2009-09-15,0.19")
    row = rows(CAPPED)[CAPPED]
    assert row["cap_strike"] == pytest.approx(6 - 0.5 - 0.19)
    assert "If that is the curve of CIBOR6M, those points count twice" in notes(row)
    load("bonds", WITH_SUCCESSOR, f"{LINE},DESTR,2009-09-15,0.19")
    assert "cannot project the reference rate DESTR" in notes(rows(CAPPED)[CAPPED])


@pytest.mark.parametrize(
    ("isin", "coupon", "rises"), [(RATCHET, 4.74, True), (RATCHET, 4.47, False), (CAPPED, 5, False)]
)
def test_a_ratchets_published_coupon_that_rises_is_used_with_a_warning(isin, coupon, rises, client, owner):
    load_floaters()
    lines, words = ("isin,from,coupon", f"{isin},2009-10-01,{coupon}"), "can only fall"
    assert (words in said(load("fixings", *lines, dry_run=True))) is rises
    assert not PublishedCoupon.objects.exists()
    assert ("from 4.47 % to 4.74 % on 1 October 2009" in said(load("fixings", *lines))) is rises
    assert coupons(isin)[-1] == str(coupon)
    client.force_login(owner)
    page = client.get(reverse("bonds:series", args=[isin]), headers={"Accept-Language": "en"}).text
    assert (words in page) is rises
