"""Figures from QuantLib 1.44 and from Jakobsen (1992)."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.terms import Amortisation, Terms
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.fixed_rate import noncallable_figures
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.optimal import OPTIMAL_RESOLUTION, optimally_called_price
from bonds.pricing.vasicek import RateModel, Volatility

TODAY = date(2025, 1, 1)
MODEL = RateModel(ZeroCurve.flat(0.045), Volatility.constant(0.03, 0.008))
BULLET = cash_flow(
    Terms(isin="TEST", coupon_pct=Decimal(5), maturity=date(2055, 1, 1), amortisation=Amortisation.BULLET),
    TODAY,
    settlement=TODAY,
)


def test_the_bullet_without_a_call():
    [figures] = noncallable_figures(MODEL.curve, TODAY, [BULLET], [107.72806])
    assert figures.model_price == pytest.approx(107.72806, abs=5e-6)
    assert figures.oas_bp == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("notice_months", "price"), [(0, 94.9788), (2, 95.1501)])
@pytest.mark.parametrize("resolution", [OPTIMAL_RESOLUTION, OPTIMAL_RESOLUTION.halved()])
def test_the_bullet_called_optimally(notice_months, price, resolution):
    found = optimally_called_price(MODEL, TODAY, BULLET, notice_months=notice_months, resolution=resolution)
    assert found == pytest.approx(price, abs=2e-4)


def test_duration_and_convexity_with_notice():
    up, level, down = (
        optimally_called_price(replace(MODEL, curve=MODEL.curve.shifted(shift)), TODAY, BULLET)
        for shift in (0.001, 0, -0.001)
    )
    assert (down - up) / 0.002 / level == pytest.approx(7.44, abs=0.005)
    assert (up + down - 2 * level) / 0.001**2 / level == pytest.approx(-346, abs=1)


@pytest.mark.parametrize(("coupon", "price"), [(9, 95.55), (10, 102.48), (12, 116.90)])
def test_jakobsens_annuities(coupon, price):
    flow = cash_flow(
        Terms(isin="TEST", coupon_pct=Decimal(coupon), maturity=date(2045, 1, 1)), TODAY, settlement=TODAY
    )
    # His year is four equal terms. The curve's is 365 days, so its rates are restated in those.
    years = [(day - TODAY).days / 365 for day in flow.dates]
    rates = [1.1 ** (term / 4 / year) - 1 for term, year in enumerate(years, start=1)]
    [figures] = noncallable_figures(ZeroCurve.from_yearly_rates(years, rates), TODAY, [flow], [price])
    assert figures.model_price == pytest.approx(price, abs=0.005)


def test_jakobsens_model_a():
    model = replace(
        ILLUSTRATIVE,
        required_gain=0.192555,
        required_gain_per_year=0.005377,
        gain_deviation=0.101313,
        lowest_gain=None,
    )
    assert model.willing_share(0.15, years_left=20, slope=0) == pytest.approx(0.069, abs=5e-4)
