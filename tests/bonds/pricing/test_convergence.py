"""Every figure of every model, held to a finer run."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from bonds.pricing.curves import KEY_RATE_YEARS
from bonds.pricing.fixed_rate import CALLABLE_RESOLUTION, CallablePricer
from bonds.pricing.floaters.pricer import DEFAULT_FINENESS
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.notes.simulation import Sampling
from bonds.pricing.notes.value import note_figures
from bonds.pricing.vasicek import RateModel, Volatility
from tests.bonds.pricing.floaters.builders import CAPPED, RATCHET, pricer, with_fixing
from tests.bonds.pricing.market import MODEL, TODAY, annuity, nykredit
from tests.bonds.pricing.notes.test_value import basket_on, market

# As docs/pricing.md gives them.
LIMITS = {
    **{"model_price": 0.005, "oas_bp": 0.2, "oabpv": 0.02, "oac": 0.05, "duration": 0.02, "vega": 0.005},
    **dict.fromkeys(KEY_RATE_YEARS, 0.02),
    **{"life": 0.02, "prepaid_pct": 0.1, "payments": 0.05, "asset_swap_bp": 0.2, "cap_premium": 0.005},
    **{"share_delta": 0.002, "share_vega": 0.002},
}


def named(risk, expected=None, **others):
    found = {**vars(risk), **risk.key_rate_durations, **others}
    if expected:
        found |= {
            "life": expected.average_life_years,
            "prepaid_pct": expected.prepayment_rates[:5] * 100,
            "payments": np.array(expected.payments_by_year(100)),
        }
    del found["key_rate_durations"]
    return found


def beyond_limits(coarse, fine):
    assert [name for name in coarse if coarse[name] is None] == [name for name in fine if fine[name] is None]
    moves = {name: np.abs(coarse[name] - fine[name]).max() for name in coarse if coarse[name] is not None}
    return {name: move for name, move in moves.items() if not move < LIMITS[name]}


@pytest.mark.parametrize(
    "model",
    [
        MODEL,
        RateModel(MODEL.curve, Volatility.constant(0.0, 0.011)),
        RateModel(MODEL.curve.shifted(-0.04), Volatility.constant(0.2, 0.005)),
    ],
    ids=["2009", "no mean reversion", "negative rates"],
)
def test_callables(model):
    long = date(2039, 10, 1)
    bonds = [
        *nykredit()[0].values(),
        annuity("0.5", long),
        annuity("1.5", long),
        annuity(7, date(2012, 1, 1)),
    ]
    prices = [CallablePricer(model, TODAY, ILLUSTRATIVE).clean_price(bond, oas_bp=30) for bond in bonds]

    def figures(resolution):
        own = CallablePricer(model, TODAY, ILLUSTRATIVE, resolution)
        found = (
            own.figures(bonds, prices),
            own.expected_flows(bonds),
            own.asset_swap_spreads_bp(bonds, prices),
        )
        return [named(risk, flow, asset_swap_bp=swap) for risk, flow, swap in zip(*found, strict=True)]

    moved = map(beyond_limits, figures(CALLABLE_RESOLUTION), figures(CALLABLE_RESOLUTION.halved()))
    assert list(moved) == [{}] * len(bonds)


@pytest.mark.parametrize(
    "terms",
    [
        with_fixing(CAPPED, floor_pct=Decimal(2)),
        with_fixing(CAPPED, locks_at_cap=True),
        # The coupon is close to the formula's, where convexity is at its largest.
        replace(RATCHET, coupon_pct=Decimal("5.1")),
    ],
    ids=["cap and floor", "lock", "ratchet"],
)
def test_floaters(terms):
    price = pricer(terms).clean_price(30)

    def figures(fineness):
        own = pricer(terms, fineness=fineness)
        risk, swap = own.figures(price), own.asset_swap()
        swapped = {"asset_swap_bp": swap.spread_bp(price), "cap_premium": swap.cap_premium} if swap else {}
        return named(risk, own.expected_flow(risk.oas_bp), **swapped)

    assert beyond_limits(figures(DEFAULT_FINENESS), figures(DEFAULT_FINENESS.halved())) == {}


def test_the_note():
    day = date(2009, 8, 3)

    def figures(sampling):
        found = note_figures(basket_on(day), market(day), 100.0, sampling)
        return named(found.risk, share_delta=found.share_delta, share_vega=found.share_vega)

    finer = Sampling(seed=2, control_points=2**17, exact_points=2**12)
    fine = figures(finer)
    # The paths differ between processors as they do between seeds, so one lucky seed proves nothing.
    assert [beyond_limits(figures(Sampling(seed)), fine) for seed in (1, 3)] == [{}, {}]
