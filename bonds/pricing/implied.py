"""Prepayment parameters that a day's prices imply, for those who have no history to estimate from.

With the right parameters the coupon has no say in the OAS. So they are fitted to put every OAS on
one straight line in the scheduled average life, which leaves room for a spread that grows with term.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import scipy
from numpy.typing import ArrayLike

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.fixed_rate import CallablePricer
from bonds.pricing.gains import CallableBond
from bonds.pricing.prepayment import PrepaymentParameters
from bonds.pricing.risk import SPREAD_LIMIT
from core.errors import InputError
from core.messages import msg

LEAST_SERIES, LEAST_COUPONS = 5, 3
MOST_ROUNDS = 50
# One day's prices cannot settle every parameter. So a change of one of these steps from the base
# counts as much as every OAS being _COST_BP off the line, and what prices leave open stays put.
_GAIN_STEP, _GAIN_PER_YEAR_STEP, _LOG_DEVIATION_STEP, _LOG_ODDS_STEP, _TILT_STEP = 0.03, 0.001, 0.5, 1.0, 0.5
_COST_BP, _MOST_STEPS = 2.0, 6.0
# Misses beyond this count less and less, so that one stale price does not decide the fit.
_USUAL_MISS_BP = 15.0
# The step for numerical derivatives. It is large enough that the sweep's rounding does not disturb them.
_NUDGE = 0.02


@dataclass(frozen=True)
class ImpliedFit:
    """The lists have one figure for each bond. A miss is the root mean square distance from the line."""

    parameters: PrepaymentParameters
    oas_before_bp: list[float]
    oas_bp: list[float]
    miss_before_bp: float
    miss_bp: float


def fit_to_prices(
    pricer: CallablePricer,
    bonds: Sequence[CallableBond],
    clean_prices: ArrayLike,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> ImpliedFit:
    """Fit the prepayment parameters to the prices, starting from the pricer's own.

    Tax, costs, the refinancing spread, the effect of the slope and the truncation are not changed.
    """
    coupons = {bond.flow.coupon_pct for bond in bonds}
    if len(bonds) < LEAST_SERIES or len(coupons) < LEAST_COUPONS:
        message = msg(
            "A fit takes the prices of at least {series} callable series with {coupons} different coupons. "
            "There are {count} series with {found} coupons.",
            series=LEAST_SERIES,
            coupons=LEAST_COUPONS,
            count=len(bonds),
            found=len(coupons),
        )
        raise InputError(message)
    line = floats([[1.0, float(bond.flow.years @ bond.flow.repayment) / 100] for bond in bonds])
    rounds = count()

    def spreads_bp(steps: Floats) -> Floats:
        found = pricer.with_parameters(_moved(pricer.parameters, steps)).spreads(bonds, clean_prices)
        return np.nan_to_num(found, nan=SPREAD_LIMIT) * 1e4

    def residuals(values: Floats, shrink: Callable[[Floats], Floats]) -> Floats:
        steps, level = values[:-2], values[-2:]
        misses = shrink((spreads_bp(steps) - line @ level) / _USUAL_MISS_BP) * _USUAL_MISS_BP
        return np.r_[misses, _COST_BP * np.sqrt(len(bonds)) * steps]

    def slopes(values: Floats, shrink: Callable[[Floats], Floats]) -> Floats:
        progress(next(rounds), MOST_ROUNDS)
        return floats(scipy.optimize.approx_fprime(values, residuals, _NUDGE, shrink))

    def miss(spreads: Floats) -> float:
        return float(np.sqrt(np.mean((spreads - line @ np.linalg.lstsq(line, spreads)[0]) ** 2)))

    before, limits = spreads_bp(np.zeros(5)), np.r_[np.full(5, _MOST_STEPS), np.inf, np.inf]
    values = np.r_[np.zeros(5), np.median(before), 0.0]
    for shrink in (_by_distance, _by_its_logarithm):
        values = scipy.optimize.least_squares(
            residuals,
            values,
            slopes,
            bounds=(-limits, limits),
            x_scale=np.r_[np.full(5, 0.05), 1.0, 0.1],
            ftol=1e-4,
            max_nfev=MOST_ROUNDS // 2,
            args=(shrink,),
        ).x
    after, parameters = spreads_bp(values[:-2]), _moved(pricer.parameters, values[:-2])
    return ImpliedFit(parameters, before.tolist(), after.tolist(), miss(before), miss(after))


def _by_distance(misses: Floats) -> Floats:
    """Shrink the misses so that a large one counts by its size, not its square. It suits a poor start."""
    return floats(misses / (1 + misses**2) ** 0.25)


def _by_its_logarithm(misses: Floats) -> Floats:
    """Shrink the misses so that a large one counts by its logarithm. A wrong price then matters little."""
    return floats(np.sign(misses) * np.sqrt(np.log1p(misses**2)))


def _moved(base: PrepaymentParameters, steps: Floats) -> PrepaymentParameters:
    """Return the parameters moved by five steps.

    The first three move the required gain, its rise per year and its deviation. The last two raise the whole
    spline of size shares, and tilt it from small loans to large.
    """
    gain, per_year, deviation, level, tilt = steps.tolist()
    odds = scipy.special.logit(np.clip(base.size_shares, 1e-3, 0.999))
    odds += _LOG_ODDS_STEP * level + _TILT_STEP * tilt * np.linspace(-1, 1, len(odds))
    return replace(
        base,
        required_gain=float(np.clip(base.required_gain + _GAIN_STEP * gain, -0.5, 1.0)),
        required_gain_per_year=max(base.required_gain_per_year + _GAIN_PER_YEAR_STEP * per_year, 0.0),
        gain_deviation=min(base.gain_deviation * float(np.exp(_LOG_DEVIATION_STEP * deviation)), 0.5),
        size_shares=tuple(np.minimum(scipy.special.expit(odds), 0.999).tolist()),
    )
