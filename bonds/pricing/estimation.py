"""Estimating how borrowers behave from the prepayments that were observed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.prepayment import PrepaymentParameters
from core.errors import InputError
from core.messages import msg

# The parameters to estimate, with their bounds. The model fixes the signs of the maturity and slope terms.
_BEHAVIOUR = {
    "required_gain": (-0.5, 1.0),
    "required_gain_per_year": (0.0, 0.05),
    "required_gain_per_slope": (0.0, 20.0),
    "gain_deviation": (0.002, 0.5),
}
_SHARE_BOUNDS = (0.0, 0.999)
_LEAST_SPAN_OF_YEARS, _LEAST_SPAN_OF_SLOPES = 2.0, 0.002
_OBSERVATIONS_PER_PARAMETER = 3


@dataclass(frozen=True)
class Observation:
    """One term's prepayment in a series, or in one of its groups."""

    prepayment_rate: float
    years_left: float
    slope: float
    gains: tuple[float, ...]
    loan_sizes: tuple[float, ...]
    group_weights: tuple[float, ...]
    weight: float = 1.0


@dataclass(frozen=True)
class Estimate:
    parameters: PrepaymentParameters
    standard_errors: dict[str, float]
    """By parameter name; the spline's points are `size_share_0` and so on. Only estimated ones have one."""
    fitted_rates: tuple[float, ...]
    rms_error: float


def estimate(observations: Sequence[Observation], base: PrepaymentParameters) -> Estimate:
    """Estimate the parameters by weighted least squares on the prepayment rates.

    Tax, costs, the spread and the truncation are facts that `base` supplies. So is any term that
    the history does not vary enough to show.
    """
    if not any(observation.prepayment_rate > 0 for observation in observations):
        raise InputError(msg("The history has no prepayments to estimate from."))
    history = _History(observations)
    names = history.estimable(base)
    if len(observations) < _OBSERVATIONS_PER_PARAMETER * len(names):
        raise InputError(
            msg(
                "Estimating {parameters} parameters takes at least {needed} observations; there are {count}.",
                parameters=len(names),
                needed=_OBSERVATIONS_PER_PARAMETER * len(names),
                count=len(observations),
            )
        )
    low, high = floats([_BEHAVIOUR.get(name, _SHARE_BOUNDS) for name in names]).T

    def residuals(values: Floats) -> Floats:
        fitted = history.rates(_with_values(base, dict(zip(names, values.tolist(), strict=True))))
        return floats((fitted - history.observed) * history.root_weights)

    # A start far from the data sits where Φ is flat, so the data suggest a second one.
    typical = float(np.average(history.mean_gains, weights=history.observed))
    neutral = {"required_gain": typical, "required_gain_per_year": 1e-4, "gain_deviation": 0.05}
    known = _values(base)
    starts = [[(known | changes)[name] for name in names] for changes in ({}, neutral)]
    fits = [
        scipy.optimize.least_squares(
            residuals, np.clip(start, low, high), bounds=(low, high), x_scale="jac", gtol=1e-13
        )
        for start in starts
    ]
    best = min(fits, key=lambda fit: fit.cost)
    scales = np.linalg.norm(best.jac, axis=0)
    if not best.success or scales.min() < 1e-9 or np.linalg.cond(best.jac / scales) > 1e6:
        raise InputError(
            msg("The history cannot tell the parameters apart. It needs a wider range of gains.")
        )
    # White's standard errors, since prepayments scatter more where they are high.
    influence = np.linalg.pinv(best.jac / scales) / scales[:, None] * best.fun
    errors = np.linalg.norm(influence, axis=1) * np.sqrt(len(best.fun) / (len(best.fun) - len(names)))
    parameters = _with_values(base, dict(zip(names, best.x.tolist(), strict=True)))
    return Estimate(
        parameters,
        dict(zip(names, errors.tolist(), strict=True)),
        tuple(history.rates(parameters).tolist()),
        float(np.sqrt(np.mean(best.fun**2))),
    )


class _History:
    """The borrower groups of all observations in flat arrays. `rows` gives each group's observation."""

    def __init__(self, observations: Sequence[Observation]) -> None:
        self.rows = np.repeat(np.arange(len(observations)), [len(o.gains) for o in observations])
        self.gains = np.concatenate([o.gains for o in observations])
        self.sizes = np.concatenate([o.loan_sizes for o in observations])
        self.shares = np.concatenate([floats(o.group_weights) / sum(o.group_weights) for o in observations])
        self.years = floats([o.years_left for o in observations])[self.rows]
        self.slopes = floats([o.slope for o in observations])[self.rows]
        self.observed = floats([o.prepayment_rate for o in observations])
        self.mean_gains = np.bincount(self.rows, self.shares * self.gains)
        weights = floats([o.weight for o in observations])
        self.root_weights = np.sqrt(weights / weights.mean())

    def rates(self, parameters: PrepaymentParameters) -> Floats:
        rates = parameters.prepayment_rate(self.gains, self.years, self.slopes, self.sizes)
        return floats(np.bincount(self.rows, self.shares * rates))

    def estimable(self, base: PrepaymentParameters) -> list[str]:
        names = list(_BEHAVIOUR)
        if np.ptp(self.years) < _LEAST_SPAN_OF_YEARS:
            names.remove("required_gain_per_year")
        if np.ptp(self.slopes) < _LEAST_SPAN_OF_SLOPES:
            names.remove("required_gain_per_slope")
        sizes = self.sizes[self.gains > (-np.inf if base.lowest_gain is None else base.lowest_gain)]
        for index, point in enumerate(np.eye(len(base.loan_sizes))):
            # A point of the spline counts where some loans with a gain lie nearest to it.
            if (np.interp(sizes, base.loan_sizes, point) >= 0.5).any():
                names.append(f"size_share_{index}")
        return names


def _values(parameters: PrepaymentParameters) -> dict[str, float]:
    shares = {f"size_share_{index}": share for index, share in enumerate(parameters.size_shares)}
    return {name: getattr(parameters, name) for name in _BEHAVIOUR} | shares


def _with_values(base: PrepaymentParameters, changes: dict[str, float]) -> PrepaymentParameters:
    values = _values(base) | changes
    return replace(
        base,
        required_gain=values["required_gain"],
        required_gain_per_year=values["required_gain_per_year"],
        required_gain_per_slope=values["required_gain_per_slope"],
        gain_deviation=values["gain_deviation"],
        size_shares=tuple(values[f"size_share_{index}"] for index in range(len(base.size_shares))),
    )
