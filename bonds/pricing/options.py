"""Closed forms for caps and swaptions, per unit of notional: the model's and the market's."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.vasicek import RateModel

# Stands in for no deviation at all, so that the formulas give the intrinsic value.
_TINY = 1e-14


def black_call(forward: ArrayLike, strike: ArrayLike, deviation: ArrayLike) -> Floats:
    """Return Black's undiscounted call price. `deviation` is volatility times the square root of time."""
    forward, strike, deviation = floats(forward), floats(strike), np.maximum(deviation, _TINY)
    upper = np.log(forward / strike) / deviation + deviation / 2
    return floats(forward * scipy.special.ndtr(upper) - strike * scipy.special.ndtr(upper - deviation))


def normal_call(forward: ArrayLike, strike: ArrayLike, deviation: ArrayLike) -> Floats:
    """Return Bachelier's undiscounted call price."""
    deviation = np.maximum(deviation, _TINY)
    distance = (floats(forward) - floats(strike)) / deviation
    density = np.exp(-(distance**2) / 2) / np.sqrt(2 * np.pi)
    return floats(deviation * (distance * scipy.special.ndtr(distance) + density))


def caplet_prices(
    model: RateModel, starts: ArrayLike, ends: ArrayLike, accruals: ArrayLike, strike: ArrayLike
) -> Floats:
    """Price caplets that fix at `starts` and pay at `ends`. A cap is their sum."""
    volatility = model.volatility
    deviation = volatility.loading(starts, ends) * np.sqrt(volatility.variance(starts))
    repaid = (1 + floats(strike) * floats(accruals)) * model.curve.discount(ends)
    return black_call(model.curve.discount(starts), repaid, deviation)


def payer_swaption_prices(
    model: RateModel, expiries: ArrayLike, payment_years: ArrayLike, payments: ArrayLike
) -> Floats:
    """Price the right to sell `payments` (fixed coupons and the notional) at par, by Jamshidian's method.

    The last axis runs over one swaption's payments; shorter swaps are padded with zeros.
    """
    expiry = floats(expiries)[..., None]
    deviations = model.volatility.loading(expiry, payment_years) * np.sqrt(
        np.maximum(model.volatility.variance(expiry), _TINY)
    )
    par = model.curve.discount(expiry)
    values = floats(payments) * model.curve.discount(payment_years)
    # Newton's method for the state, in standard deviations, in which the swap is worth nothing.
    boundary = np.zeros_like(expiry)
    for _ in range(50):
        terms = values * np.exp(-deviations * (boundary + deviations / 2))
        total = terms.sum(-1, keepdims=True)
        miss = np.log(total / par)
        boundary = boundary + miss * total / (terms * deviations).sum(-1, keepdims=True)
        if np.abs(miss).max() < 1e-13:
            break
    bought = (values * scipy.special.ndtr(-boundary - deviations)).sum(-1)
    return floats((par * scipy.special.ndtr(-boundary))[..., 0] - bought)
