from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from bonds.pricing.curves import ZeroCurve
from bonds.pricing.fixed_rate import CallablePricer
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.implied import fit_to_prices
from bonds.pricing.vasicek import RateModel, Volatility
from core.errors import InputError
from tests.bonds.pricing.market import annuity

# A made-up market like that of 2021.
DAY = date(2021, 6, 1)
CURVE = ZeroCurve.from_yearly_rates([1, 5, 10, 20], [-0.002, 0, 0.0035, 0.007])
PRICER = CallablePricer(RateModel(CURVE, Volatility.constant(0.02, 0.0055)), DAY, ILLUSTRATIVE)
SERIES = (("0.5", 2053), (1, 2053), ("1.5", 2050), (2, 2050), (3, 2047), ("3.5", 2044), (4, 2041), (5, 2041))
BONDS = [annuity(coupon, date(year, 10, 1), DAY) for coupon, year in SERIES]
SLOW = PRICER.with_parameters(replace(ILLUSTRATIVE, size_shares=(0.03, 0.03, 0.05, 0.08, 0.15)))


@pytest.fixture(scope="module")
def prices():
    return [SLOW.clean_price(bond, oas_bp=40) for bond in BONDS]


def test_slow_borrowers_and_their_spread_are_found_from_the_prices(prices):
    fit = fit_to_prices(PRICER, BONDS, prices)
    assert PRICER.clean_price(BONDS[-1]) < 108 < 113 < prices[-1]
    assert fit.oas_before_bp[-1] < -500
    assert fit.oas_bp == pytest.approx([40] * len(BONDS), abs=6)
    assert fit.parameters.size_share(1e6) == pytest.approx(SLOW.parameters.size_share(1e6), abs=0.015)
    assert replace(fit.parameters, tax_rate=0.33, refinancing_spread=0.009) == fit.parameters


def test_parameters_that_explain_the_prices_are_left_alone():
    fit = fit_to_prices(PRICER, BONDS, [PRICER.clean_price(bond, oas_bp=25) for bond in BONDS])
    assert fit.parameters.size_shares == pytest.approx(ILLUSTRATIVE.size_shares, abs=0.005)
    assert fit.miss_bp < 0.1


def test_one_wrong_price_does_not_decide_the_fit(prices):
    fit = fit_to_prices(PRICER, BONDS * 2, [*prices, *prices[:-1], 101])
    assert np.array(fit.oas_bp[:-1]) == pytest.approx(40, abs=20)


def test_too_few_coupons_are_refused(prices):
    with pytest.raises(InputError, match="There are 6 series with 2 coupons"):
        fit_to_prices(PRICER, BONDS[:2] * 3, prices[:2] * 3)
