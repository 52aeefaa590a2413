from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from bonds.conventions.fixing import (
    Coupon,
    MissingFixing,
    Source,
    coupon_from_reference,
    coupon_history,
    fits_resets,
    fix_coupon,
    observation_days,
)
from bonds.conventions.terms import MONEY_MARKET_FACTOR, FixingTerms, Kind
from core.errors import InputError
from tests.bonds.support import terms

RULE = FixingTerms("CIBOR6M", Decimal("0.5"), cap_pct=Decimal(6))
RESETS = [date(2008, 4, 1), date(2008, 10, 1), date(2009, 4, 1), date(2009, 10, 1)]
CAPPED = terms("5", kind=Kind.FLOATER, fixing=RULE, opens=date(2007, 12, 5))
LOCKING = replace(CAPPED, fixing=replace(RULE, locks_at_cap=True))
RATCHET = replace(CAPPED, kind=Kind.RATCHET, fixing=FixingTerms("EURSWAP10Y", Decimal(1)))


def history(series, references, published=()):
    rates = {
        day: Decimal(reference)
        for reset, reference in zip(RESETS, references, strict=True)
        for day in observation_days(RULE, reset)
        if reference
    }
    periods = coupon_history(series, rates, published, until=date(2009, 12, 1))
    return [None if isinstance(p, MissingFixing) else float(p.coupon_pct) for p in periods]


@pytest.mark.parametrize(
    ("reset", "days"),
    [
        (date(2009, 10, 1), [21, 22, 23, 24, 25]),
        pytest.param(date(2008, 4, 1), [17, 18, 19, 25, 26], id="Easter falls inside"),
        pytest.param(date(2024, 4, 1), [18, 19, 20, 21, 22], id="Easter ends the month"),
    ],
)
def test_five_bank_days_end_on_the_fourth_last_of_the_month(reset, days):
    assert [day.day for day in observation_days(RULE, reset)] == days


@pytest.mark.parametrize(
    ("observed", "coupon"),
    [
        (["2.1200", "2.1300", "2.1250", "2.1240", "2.1260"], "2.63"),
        (["2.1200", "2.1300", "2.1250", "2.1240", "2.1259"], "2.62"),
        pytest.param(["2.12496"] * 5, "2.63", id="from four decimals"),
        (["-0.7500"] * 5, "-0.25"),
        (["5.5100"] * 5, "6"),
    ],
)
def test_the_mean_is_rounded_to_two_decimals_with_halves_up(observed, coupon):
    rates = dict(zip(observation_days(RULE, RESETS[0]), map(Decimal, observed), strict=True))
    assert fix_coupon(CAPPED, RESETS[0], rates).coupon_pct == Decimal(coupon)


def test_cap_and_floor_apply_after_the_factor():
    rule = FixingTerms("X", Decimal("0.8"), MONEY_MARKET_FACTOR, cap_pct=Decimal(5), floor_pct=Decimal(0))
    coupons = [coupon_from_reference(rule, Decimal(rate)) for rate in ("2.8", "4.13", "4.14", "-1")]
    assert coupons == [Decimal("3.65"), Decimal("4.9985"), 5, 0]


def test_one_missing_day_is_an_error_that_names_it():
    rates = dict.fromkeys(observation_days(RULE, RESETS[3]), Decimal(2))
    del rates[date(2009, 9, 23)]
    with pytest.raises(InputError, match=r"CIBOR6M is missing for 1 of its 5 days.* 23 September 2009"):
        fix_coupon(CAPPED, RESETS[3], rates)


@pytest.mark.parametrize(
    ("series", "references", "coupons"),
    [
        pytest.param(CAPPED, ["4", "5.8", "3", "2"], [5, 4.5, 6, 3.5, 2.5], id="leaves the cap again"),
        pytest.param(LOCKING, ["4", "5.5", "3", "2"], [5, 4.5, 6], id="locks on reaching the cap"),
        pytest.param(RATCHET, ["4.2", "3.5", "3.9", "3"], [5, 5, 4.5, 4.5, 4], id="only falls"),
        pytest.param(CAPPED, ["4", None, "3", "2"], [5, 4.5, None, 3.5, 2.5], id="a gap is one period"),
        pytest.param(RATCHET, ["3", None, "3", "2"], [5, 4, None, None, None], id="a ratchet needs them all"),
        pytest.param(LOCKING, ["4", None, "3", "7"], [5, 4.5, None, None, 6], id="it may have locked"),
    ],
)
def test_history(series, references, coupons):
    assert history(series, references) == coupons


def test_a_published_coupon_bridges_a_gap_and_later_ones_build_on_it():
    published = [Coupon(Decimal("3.7"), RESETS[1], date(2009, 3, 31), Source.PUBLISHED)]
    assert history(RATCHET, ["3", None, "3", "2"], published) == [5, 4, 3.7, 3.7, 3]


@pytest.mark.parametrize("end", [date(2009, 3, 31), date(2009, 4, 1)])
def test_a_coupon_published_with_only_its_end_covers_the_one_period_before(end):
    assert history(CAPPED, [None] * 4, [Coupon(Decimal(3), None, end)]) == [5, None, 3, None, None]


@pytest.mark.parametrize(
    ("start", "end", "fits"),
    [
        (date(2022, 10, 3), date(2023, 3, 31), True),
        (date(2007, 12, 5), date(2008, 3, 31), True),
        (date(2009, 4, 1), date(2009, 6, 30), False),
        (date(2009, 7, 1), None, False),
    ],
)
def test_a_published_coupon_must_cover_whole_periods(start, end, fits):
    assert fits_resets(CAPPED, Coupon(Decimal(3), start, end)) is fits
