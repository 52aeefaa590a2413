import numpy as np
import pytest
import QuantLib as ql
from scipy.integrate import quad

from bonds.pricing.curves import ZeroCurve
from bonds.pricing.grid import Grid, Resolution, positive_part
from bonds.pricing.options import caplet_prices, payer_swaption_prices
from bonds.pricing.vasicek import RateModel, Volatility

STEPPED = Volatility((0.1, 0.0, -0.01), (0.011, 0.006, 0.008), (5, 15), (2, 10))
SLOPED = ZeroCurve.from_yearly_rates([1, 5, 30], [-0.006, 0.01, 0.03])


def hull_white(rate, kappa, sigma):
    today = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2025)
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, ql.Actual365Fixed()))
    return today, curve, ql.HullWhite(curve, kappa, sigma)


def test_stepped_parameters_agree_with_numerical_integration():
    def kept(start, end):
        return np.exp(-(0.1 * (min(end, 5) - min(start, 5)) - 0.01 * (max(end, 15) - max(start, 15))))

    def sigma(time):
        return 0.011 if time < 2 else 0.006 if time < 10 else 0.008

    edges = [2, 5, 10, 15]
    assert STEPPED.decay(3, 22) == pytest.approx(kept(3, 22))
    assert STEPPED.loading(1, 22) == pytest.approx(quad(lambda u: kept(1, u), 1, 22, points=edges)[0])
    variance = quad(lambda u: (sigma(u) * kept(u, 22)) ** 2, 0, 22, points=edges)[0]
    assert STEPPED.variance(22) == pytest.approx(variance)


@pytest.mark.parametrize("kappa", [0.0, 1e-13, -1e-9])
def test_kappa_near_zero_gives_the_ho_lee_model(kappa):
    volatility = Volatility.constant(kappa, 0.01)
    assert volatility.loading(5, 30) == pytest.approx(25, rel=1e-7)
    assert volatility.variance(30) == pytest.approx(0.003, rel=1e-7)


@pytest.mark.parametrize("rate", [0.04, -0.005])
def test_a_caplet_is_quantlibs_bond_put(rate):
    *_, theirs = hull_white(rate, 0.05, 0.01)
    repaid = 1 + 0.5 * (rate + 0.003)
    put = repaid * theirs.discountBondOption(ql.Option.Put, 1 / repaid, 7, 7.5)
    model = RateModel(ZeroCurve.flat(rate), Volatility.constant(0.05, 0.01))
    assert caplet_prices(model, 7, 7.5, 0.5, rate + 0.003) == pytest.approx(put, rel=1e-9)


def test_a_swaption_agrees_with_quantlib():
    today, curve, theirs = hull_white(0.04, 0.05, 0.01)
    days = ql.Actual365Fixed()
    schedule = ql.Schedule([today + 365 * year for year in range(5, 16)])
    index = ql.IborIndex(
        "year", ql.Period("1Y"), 0, ql.DKKCurrency(), ql.NullCalendar(), ql.Unadjusted, False, days, curve
    )  # fmt: skip
    swap = ql.VanillaSwap(ql.Swap.Payer, 1, schedule, 0.045, days, schedule, index, 0, days)
    option = ql.Swaption(swap, ql.EuropeanExercise(schedule[0]))
    option.setPricingEngine(ql.JamshidianSwaptionEngine(theirs))
    model = RateModel(ZeroCurve.flat(0.04), Volatility.constant(0.05, 0.01))
    ours = payer_swaption_prices(model, 5, np.arange(6, 16), [0.045] * 9 + [1.045])
    assert ours == pytest.approx(option.NPV(), rel=1e-6)


@pytest.mark.parametrize("strike", [0.02, -0.002])
def test_the_grid_agrees_with_the_closed_form_for_stepped_parameters(strike):
    model = RateModel(SLOPED, STEPPED)
    grid = Grid(model, [0, 0.003, *np.arange(0.25, 12.1, 0.25)])
    last, years, payments = len(grid.years) - 1, np.arange(13, 23), np.array([strike] * 9 + [1 + strike])
    values = positive_part(1 - payments @ grid.zero_bonds(last, years))
    for index in reversed(range(last)):
        values = grid.roll_back(index, values)
    expected = payer_swaption_prices(model, 12, years, payments)
    assert grid.present_value(0, values) == pytest.approx(expected, abs=5e-6)


@pytest.mark.parametrize("volatility", [STEPPED, Volatility.constant(0.03, 0), Volatility.constant(1, 0.02)])
def test_the_grid_returns_any_curve_exactly(volatility):
    grid = Grid(RateModel(ZeroCurve.flat(0.1), volatility), np.arange(0.1, 30, 0.25)).with_curve(SLOPED)
    prices = grid.state_prices(0)
    for index in range(len(grid.years) - 1):
        prices = grid.roll_forward(index, prices)
    assert prices.sum() == pytest.approx(SLOPED.discount(grid.years[-1]), rel=1e-12)
    assert prices @ grid.zero_bonds(index + 1, 35) == pytest.approx(SLOPED.discount(35), rel=1e-12)


def test_forward_backward_and_matrix_are_one_operator():
    grid = Grid(RateModel(SLOPED, STEPPED), [3, 3.25], Resolution(states=31))
    prices, values = np.random.default_rng(1).random((2, 31))
    forward, backward = grid.roll_forward(0, prices) @ values, prices @ grid.roll_back(0, values)
    assert forward == pytest.approx(backward, rel=1e-12)
    assert prices @ grid.transition(0) @ values == pytest.approx(backward, rel=1e-12)
