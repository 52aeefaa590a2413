"""Option-adjusted spread and risk figures, defined once for every kind of bond."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import KEY_RATE_YEARS, ZeroCurve
from bonds.pricing.vasicek import RateModel, Volatility

SHIFT = 0.001
SIGMA_SHIFT = 0.0001
PROFILE_SHIFTS_BP = tuple(range(-200, 201, 25))
SPREAD_LIMIT = 1.0

# Dirty values at settlement for some bonds, given one continuously compounded spread for each.
Values = Callable[[Floats], Floats]
Valuer = Callable[[RateModel], Values]


@dataclass(frozen=True)
class RiskFigures:
    """A bond's risk figures, per 100 outstanding.

    All but the model price need a market price, and are at fixed OAS.
    """

    model_price: float
    """Clean, with no spread over the curve."""
    oas_bp: float | None = None
    oabpv: float | None = None
    """The fall in price for a rise of one percentage point in all zero rates."""
    oac: float | None = None
    duration: float | None = None
    """OABPV relative to the dirty price."""
    key_rate_durations: dict[float, float] = field(default_factory=dict)
    """By the key's term in years. They add up to the duration."""
    vega: float | None = None
    """The change in price for a rise of 10 basis points in σ."""


def risk_figures(
    model: RateModel, valuer: Valuer, clean_prices: ArrayLike, accrued: ArrayLike, *, full: bool = True
) -> list[RiskFigures]:
    """Return the risk figures of each bond. A price of NaN, or one that no spread gives, leaves the OAS out.

    Key rates and vega take fourteen more valuations, and are left out unless `full`.
    """
    dirty = floats(clean_prices) + floats(accrued)
    values = valuer(model)
    model_prices = (values(np.zeros_like(dirty)) - floats(accrued)).tolist()
    spreads = solve_spreads(values, dirty)
    solved = np.isfinite(spreads)
    if not solved.any():
        return [RiskFigures(price) for price in model_prices]
    spreads = np.where(solved, spreads, 0.0)

    def value(curve: ZeroCurve = model.curve, volatility: Volatility = model.volatility) -> Floats:
        return valuer(RateModel(curve, volatility))(spreads)

    points = SHIFT * 100
    up, down = (value(curve=model.curve.shifted(shift)) for shift in (SHIFT, -SHIFT))
    oabpv = (down - up) / (2 * points)
    oac = (up + down - 2 * values(spreads)) / points**2
    key_rates, vega = {}, None
    if full:
        for key in KEY_RATE_YEARS:
            up, down = (value(curve=model.curve.key_rate_shifted(key, s)) for s in (SHIFT, -SHIFT))
            key_rates[key] = (down - up) / (2 * SHIFT) / dirty
        fall = min(SIGMA_SHIFT, *model.volatility.sigmas)
        up, down = (value(volatility=model.volatility.shifted(s)) for s in (SIGMA_SHIFT, -fall))
        vega = (up - down) / (SIGMA_SHIFT + fall) * 0.001
    return [
        RiskFigures(
            model_price=price,
            oas_bp=float(spreads[row] * 1e4),
            oabpv=float(oabpv[row]),
            oac=float(oac[row]),
            duration=float(oabpv[row] * 100 / dirty[row]),
            key_rate_durations={key: float(durations[row]) for key, durations in key_rates.items()},
            vega=None if vega is None else float(vega[row]),
        )
        if solved[row]
        else RiskFigures(price)
        for row, price in enumerate(model_prices)
    ]


def solve_spreads(values: Values, dirty_prices: Floats) -> Floats:
    """Return the spreads that give the prices, by secants on the log value; NaN where there is none."""
    with np.errstate(all="ignore"):
        before, spreads = np.zeros_like(dirty_prices), np.full_like(dirty_prices, 0.002)
        miss_before = np.log(values(before) / dirty_prices)
        for _ in range(40):
            miss = np.log(values(spreads) / dirty_prices)
            step = miss * (spreads - before) / (miss - miss_before)
            moving = np.isfinite(step) & (np.abs(miss) > 1e-12)
            if not moving.any():
                break
            before, miss_before = spreads, miss
            spreads = np.where(moving, np.clip(spreads - step, -SPREAD_LIMIT, SPREAD_LIMIT), spreads)
    return np.where(np.abs(miss) < 1e-9, spreads, np.nan)


def price_profile(
    model: RateModel,
    valuer: Valuer,
    oas_bp: ArrayLike,
    accrued: ArrayLike,
    shifts_bp: Sequence[int] = PROFILE_SHIFTS_BP,
) -> Floats:
    """Return clean prices at fixed OAS, with a row for each bond and a column for each parallel shift."""
    spreads = floats(oas_bp) / 1e4
    models = (replace(model, curve=model.curve.shifted(shift / 1e4)) for shift in shifts_bp)
    return floats([valuer(shifted)(spreads) - floats(accrued) for shifted in models]).T
