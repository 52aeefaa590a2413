from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest

from bonds.conventions.terms import Amortisation
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.floaters.asset_swap import AssetSwap
from bonds.pricing.floaters.pricer import DEFAULT_FINENESS, calibration_strike_pct
from bonds.pricing.vasicek import RateModel, Volatility
from tests.bonds.pricing.floaters.builders import CAPPED, MODEL, ONE_LOAN, RATCHET, pricer, with_fixing


def test_nykredits_strike():
    assert round(calibration_strike_pct(CAPPED), 4) == Decimal("4.1315")
    assert calibration_strike_pct(RATCHET) is None


def test_nykredits_asset_swap_spread():
    swap = AssetSwap(cap_premium=9.90, value_per_bp=0.1125, bond_spread_bp=80)
    assert round(swap.spread_bp(94.98), 1) == 36.6


@pytest.mark.parametrize("limits", [{}, {"cap_pct": None}, {"floor_pct": Decimal(3)}, {"locks_at_cap": True}])
def test_a_bond_priced_on_the_curve_swaps_to_the_curve(limits):
    """It is worth par plus its spread less its cap. Only paying quarterly adds about 3 bp."""
    ours = pricer(with_fixing(replace(CAPPED, callable=False, coupon_pct=Decimal("2.6")), **limits))
    assert ours.asset_swap().spread_bp(ours.clean_price()) == pytest.approx(-3, abs=3)


def test_the_signs_and_order_of_nykredits_table_21():
    def figures(cap, price, interest_only=0, maturity=date(2038, 10, 1)):
        loans = {"opens": date(2005, 9, 1), "closes": date(2008, 8, 31), "maturity": maturity}
        terms = replace(CAPPED, interest_only_years=Decimal(interest_only), **loans)
        if maturity.year < 2038:
            terms = replace(terms, amortisation=Amortisation.BULLET)
        return pricer(with_fixing(terms, cap_pct=Decimal(cap))).figures(price, full=False)

    short = figures(5, 97.34, maturity=date(2018, 1, 1))
    five, five_io, six, six_io = (
        figures(5, 96.73),
        figures(5, 95.33, 10),
        figures(6, 97.23),
        figures(6, 96.44, 10),
    )
    assert all(bond.oac < 0 for bond in (short, five, five_io, six, six_io))
    assert 0 < short.oabpv < six.oabpv < six_io.oabpv < five.oabpv < five_io.oabpv
    assert five.oac < six.oac
    assert (five.oabpv, six.oabpv) == pytest.approx((4.43, 2.96), abs=0.6)


def test_the_oas_gives_the_price_back_and_the_key_rates_add_up():
    ours = pricer(CAPPED)
    figures = ours.figures(96.5)
    assert ours.clean_price(figures.oas_bp) == pytest.approx(96.5)
    assert sum(figures.key_rate_durations.values()) == pytest.approx(figures.duration, abs=0.01)
    assert figures.vega < 0
    # As Nykredit remarks: little or negative sensitivity at 2 and 5 years, and most at the long end.
    keys = figures.key_rate_durations
    assert max(keys[2], keys[5]) < 0.2 < 1.5 < keys[20]


def test_without_a_price_there_is_only_the_models():
    figures = pricer(RATCHET).figures(None)
    assert (figures.oas_bp, figures.oabpv) == (None, None)
    assert figures.model_price == pytest.approx(pricer(RATCHET).clean_price())


def test_convexity_does_not_wobble_as_the_lock_passes_the_nodes():
    terms = with_fixing(replace(CAPPED, maturity=date(2024, 10, 1), **ONE_LOAN), locks_at_cap=True)
    ours = pricer(terms)
    prices = [ours.valuer(replace(MODEL, curve=MODEL.curve.shifted(n / 1000)))([0.0])[0] for n in range(12)]
    convexities = np.diff(prices, 2) / 0.01
    assert np.abs(np.diff(convexities, 2)).max() < 0.1


@pytest.mark.parametrize(
    "terms", [with_fixing(CAPPED, locks_at_cap=True, floor_pct=Decimal(2)), CAPPED, RATCHET]
)
def test_the_expected_flow_repays_the_whole_debt(terms):
    flow = pricer(terms).expected_flow(-50)
    assert flow.scheduled.sum() + flow.prepaid.sum() == pytest.approx(100, abs=1e-6)
    assert flow.prepaid.sum() > 1


def test_negative_rates_give_negative_coupons_unless_there_is_a_floor():
    model = RateModel(ZeroCurve.flat(-0.02), MODEL.volatility)
    short = replace(CAPPED, maturity=date(2012, 10, 1), **ONE_LOAN)
    assert (pricer(short, model).expected_flow().interest[1:] < 0).all()
    assert (pricer(with_fixing(short, floor_pct=Decimal(0)), model).expected_flow().interest > -1e-3).all()


def test_the_price_moves_smoothly_across_the_drawing_the_fixing_and_the_term_date():
    curve = ZeroCurve.flat(0.03)
    terms = replace(CAPPED, maturity=date(2024, 10, 1), coupon_pct=Decimal("3.84"), **ONE_LOAN)
    days = [date(2009, 8, 19) + timedelta(n) for n in range(0, 56, 2)]
    known = {"next_coupon": replace(pricer(terms).bond.coupon, valid_from=date(2009, 10, 1))}
    prices = [
        pricer(
            terms,
            RateModel(curve, MODEL.volatility),
            day,
            known=known if day.day > 25 and day.month == 9 else None,
        ).clean_price(50)
        for day in days
    ]
    assert np.abs(np.diff(prices)).max() < 0.03


def test_in_its_last_half_year_a_floater_has_no_fixing_and_no_cap_left():
    ours = pricer(replace(CAPPED, maturity=date(2010, 4, 1), **ONE_LOAN), today=date(2009, 11, 2))
    assert (ours.asset_swap().cap_premium, ours.asset_swap().spread_bp(100)) == (0, 80)
    assert 0 < ours.figures(100, full=False).oabpv < 0.4


@pytest.mark.parametrize(("kappa", "sigma", "floor"), [(0.03, 1e-5, None), (0.3, 0.008, 2), (0.03, 0.015, 2)])
def test_a_ratchet_far_above_negative_rates_converges(kappa, sigma, floor):
    terms = with_fixing(
        replace(RATCHET, maturity=date(2021, 10, 1), **ONE_LOAN), floor_pct=floor and Decimal(floor)
    )
    model = RateModel(ZeroCurve.flat(-0.005), Volatility.constant(kappa, sigma))
    coarse, fine = (pricer(terms, model, fineness=f) for f in (DEFAULT_FINENESS, DEFAULT_FINENESS.halved()))
    assert coarse.clean_price() == pytest.approx(fine.clean_price(), abs=0.005)
