from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import combinations
from math import exp, sqrt

import numpy as np
import pytest
import QuantLib as ql

from bonds.pricing.curves import ZeroCurve
from bonds.pricing.notes.holdings import Action, Adjustment
from bonds.pricing.notes.market import EquityMarket, ShareMarket
from bonds.pricing.notes.redemption import observe_basket
from bonds.pricing.notes.simulation import Sampling
from bonds.pricing.notes.value import note_figures, note_value
from core.errors import InputError
from tests.bonds.pricing.notes.builders import ENDS, REPAID, STARTS, history, note

RATE, DIVIDEND = 0.03, 0.02
QUICK = Sampling(scramblings=8, control_points=2**12, exact_points=2**8)
TODAY, SETTLED = date(2010, 3, 1), date(2010, 3, 4)
VOLATILITIES = np.linspace(0.2, 0.45, 10)


def market(day, volatilities=VOLATILITIES, price=110.0, correlation=0.5):
    shares = {f"S{n}": ShareMarket(price, volatility, DIVIDEND) for n, volatility in enumerate(volatilities)}
    pairs = {frozenset(pair): correlation for pair in combinations(shares, 2)}
    return EquityMarket(day, ZeroCurve.flat(RATE), shares, pairs)


def basket_on(day, count=10, adjustments=(), **changes):
    return observe_basket(note(count, **changes), history([120] * count, day, adjustments=adjustments))


def call_spread_note(spot=110.0, volatility=0.3, rate=RATE):
    years = (ENDS[-1] - TODAY).days / 365
    forward = spot * exp((rate - DIVIDEND) * years)
    low, high = (ql.blackFormula(ql.Option.Call, k, forward, volatility * sqrt(years)) for k in (100, 170))
    return (100 + 1.8 * (low - high)) * exp(-rate * (REPAID - SETTLED).days / 365)


def one_share():
    return basket_on(TODAY, 1, start_dates=STARTS[:1], end_dates=ENDS[-1:])


def test_one_share_without_averaging_is_a_bond_and_a_call_spread():
    assert note_value(one_share(), market(TODAY, [0.3])).price == pytest.approx(call_spread_note(), abs=1e-4)


def test_its_risk_figures_are_the_call_spreads():
    credit = exp(-0.008 * (REPAID - SETTLED).days / 365)
    figures = note_figures(one_share(), market(TODAY, [0.3]), call_spread_note() * credit, QUICK)

    def change(name, up, down):
        return pytest.approx(
            credit * (call_spread_note(**{name: up}) - call_spread_note(**{name: down})) / 2, abs=1e-3
        )

    assert figures.risk.oas_bp == pytest.approx(80, abs=0.05)
    assert figures.share_delta == change("spot", 111.1, 108.9)
    assert figures.share_vega == change("volatility", 0.31, 0.29)
    assert -figures.risk.oabpv / 10 == change("rate", 0.031, 0.029)


@pytest.mark.parametrize(
    ("day", "settled"),
    [
        (date(2009, 6, 16), date(2009, 6, 22)),
        (date(2009, 8, 3), date(2009, 8, 6)),
        (date(2014, 3, 3), date(2014, 3, 6)),
    ],
    ids=["nothing fixed", "among the start dates", "among the end dates"],
)
def test_ten_shares_agree_with_plain_monte_carlo_stepped_from_date_to_date(day, settled):
    rng, paths = np.random.default_rng(7), 80_000
    prices, then, fixed = np.full((2, paths, 10), 110.0), day, []
    for listed in STARTS + ENDS:
        if listed <= day:
            fixed.append(100.0 if listed in STARTS else 120.0)
            continue
        years, then = (listed - then).days / 365, listed
        shocks = sqrt(0.5) * (rng.standard_normal((paths, 1)) + rng.standard_normal((paths, 10)))
        drift = (RATE - DIVIDEND - VOLATILITIES**2 / 2) * years
        prices = prices * np.exp(drift + VOLATILITIES * sqrt(years) * np.stack((shocks, -shocks)))
        fixed.append(prices)
    returns = np.minimum((sum(fixed[4:]) / 7) / (sum(fixed[:4]) / 4) - 1, 0.7).mean(axis=-1)
    values = (100 + 180 * np.maximum(returns, 0)).mean(axis=0) * exp(-RATE * (REPAID - settled).days / 365)

    ours = note_value(basket_on(day), market(day))
    assert ours.price == pytest.approx(values.mean(), abs=3.5 * values.std() / sqrt(paths))
    assert ours.standard_error < 0.003


def test_a_seed_repeats_and_the_standard_error_is_the_scatter_between_seeds():
    basket, shares = basket_on(TODAY, 3), market(TODAY)
    runs = [note_value(basket, shares, replace(QUICK, seed=seed)) for seed in range(25)]
    assert note_value(basket, shares, replace(QUICK, seed=3)) == runs[3]
    stated = sqrt(np.mean([run.standard_error**2 for run in runs]))
    assert np.std([run.price for run in runs], ddof=1) == pytest.approx(stated, rel=0.4)


def test_without_volatility_the_shares_follow_their_forwards():
    end = np.mean([110 * exp((RATE - DIVIDEND) * (day - TODAY).days / 365) for day in ENDS])
    value = note_value(basket_on(TODAY), market(TODAY, [0.0] * 10), QUICK)
    assert value.expected_redemption == pytest.approx(100 + 1.8 * (end - 100))


def test_once_all_is_fixed_the_amount_is_only_discounted_and_no_share_data_is_needed():
    day = date(2014, 6, 24)
    figures = note_figures(basket_on(day), market(day, []), None)
    assert figures.value.price == pytest.approx(136 * exp(-RATE * 13 / 365))
    assert (figures.value.standard_error, figures.share_delta) == (0, 0)


def test_a_merger_within_the_basket_makes_two_shares_one():
    merger = Adjustment("S1", date(2010, 1, 4), Action.REPLACEMENT, Decimal(1), "S0")
    merged = basket_on(TODAY, 2, [merger], start_dates=STARTS[:1], end_dates=ENDS[-1:])
    assert note_value(merged, market(TODAY, [0.3])).price == pytest.approx(call_spread_note(), abs=1e-3)


def test_a_liquidated_share_takes_its_whole_weight_from_the_basket():
    basket = basket_on(TODAY, 10, [Adjustment("S9", date(2010, 1, 4), Action.LIQUIDATION)])
    value = note_value(basket, market(TODAY, [0.01] * 9, price=500.0), QUICK)
    assert value.expected_redemption == pytest.approx(100 + 1.8 * (9 * 70 - 100) / 10)


@pytest.mark.parametrize(
    ("given", "code"),
    [
        (market(TODAY, correlation=-0.5), "impossible_correlations"),
        (replace(market(TODAY), correlations={}), "missing_correlation"),
        (market(TODAY, VOLATILITIES[:9]), "missing_market_data"),
        (market(REPAID), "matured"),
    ],
)
def test_no_value_is_given_on_data_that_is_missing_or_impossible(given, code):
    with pytest.raises(InputError) as refusal:
        note_value(basket_on(given.day), given)
    assert refusal.value.problems[0].code == code
