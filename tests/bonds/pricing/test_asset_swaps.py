from dataclasses import replace
from decimal import Decimal

import pytest

from bonds.pricing.fixed_rate import CallablePricer
from bonds.pricing.gains import CallableBond
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.optimal import optimally_called_price
from tests.bonds.pricing import test_published_checks as check
from tests.bonds.pricing.market import GROUPS, MODEL, TODAY, annuity, nykredit


@pytest.mark.parametrize(("coupon", "spread"), [(5, 0), (5.73, 72), (4.27, -72)])
def test_the_check_tables_bullet_swaps_to_its_coupon_above_5_on_360_days(coupon, spread):
    flow = replace(check.BULLET, interest=check.BULLET.interest * coupon / 5, coupon_pct=coupon)
    pricer = CallablePricer(check.MODEL, check.TODAY, ILLUSTRATIVE)
    assert pricer.asset_swap_spreads_bp([CallableBond(flow, GROUPS)], [95.1501]) == [
        pytest.approx(spread, abs=0.05)
    ]


def test_only_bonds_below_par_have_a_spread_and_it_is_below_the_oas():
    bonds, prices = nykredit()
    bonds, pricer = list(bonds.values()), CallablePricer(MODEL, TODAY, ILLUSTRATIVE)
    swaps, spreads = pricer.asset_swap_spreads_bp(bonds, prices), pricer.spreads(bonds, prices) * 1e4
    assert [swap is not None for swap in swaps] == [price < 100 for price in prices]
    assert all(0 < swap < oas for swap, oas in zip(swaps, spreads, strict=True) if swap is not None)
    assert pricer.asset_swap_spreads_bp(bonds[:1], [float("nan")]) == [None]


@pytest.mark.parametrize(("coupon", "price", "notice"), [(5, 99.99, 2), (5, 97, 5), (8, 60, 2), (1, 99, 2)])
def test_the_spread_taken_off_the_coupon_gives_the_price(coupon, price, notice):
    bond = annuity(coupon, TODAY.replace(2039, 10), interest_only_years=Decimal(10), loan_years=Decimal(30))
    bond, flow = replace(bond, notice_months=notice), bond.flow
    [spread] = CallablePricer(MODEL, TODAY, ILLUSTRATIVE).asset_swap_spreads_bp([bond], [price])
    kept = 1 - spread / 100 * 365 / 360 / coupon
    swapped = replace(flow, interest=flow.interest * kept, accrued=flow.accrued * kept)
    assert optimally_called_price(MODEL, TODAY, swapped, notice_months=notice) == pytest.approx(
        price, abs=0.003
    )
