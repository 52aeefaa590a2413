"""The extended Vasicek (Hull-White) model, dr = (θ(t) - κ(t) r) dt + σ(t) dW.

The state is x = r - f(0, t), the short rate less today's forward rate. In that state θ drops out:
the model fits any curve exactly, and x(t) is normal with mean 0 under the t-forward measure.
"""

from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import ZeroCurve
from core.errors import InputError
from core.messages import msg


class Stretch(NamedTuple):
    """A period, in years from today, over which both κ and σ are constant."""

    start: float
    end: float
    kappa: float
    sigma: float


@dataclass(frozen=True)
class Volatility:
    """κ and σ as step functions. Each has one value more than it has breaks."""

    kappas: tuple[float, ...]
    sigmas: tuple[float, ...]
    kappa_breaks: tuple[float, ...] = ()
    sigma_breaks: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for values, breaks in ((self.kappas, self.kappa_breaks), (self.sigmas, self.sigma_breaks)):
            if len(values) != len(breaks) + 1 or (np.diff((0, *breaks)) <= 0).any():
                raise InputError(msg("κ and σ each need rising breaks and a value for each step."))
        if not np.isfinite(self.kappas + self.sigmas).all() or min(self.sigmas) < 0:
            raise InputError(msg("κ and σ must be numbers, and σ cannot be negative."))

    @classmethod
    def constant(cls, kappa: float, sigma: float) -> "Volatility":
        return cls((kappa,), (sigma,))

    def shifted(self, shift: float) -> "Volatility":
        return replace(self, sigmas=tuple(sigma + shift for sigma in self.sigmas))

    def steps(self) -> list[Stretch]:
        starts = sorted({0.0, *self.kappa_breaks, *self.sigma_breaks})
        return [
            Stretch(
                start,
                end,
                self.kappas[bisect_right(self.kappa_breaks, start)],
                self.sigmas[bisect_right(self.sigma_breaks, start)],
            )
            for start, end in zip(starts, [*starts[1:], np.inf], strict=True)
        ]

    # exprel(z) = (e^z - 1)/z keeps the integrals below exact as κ passes through 0.

    def decay(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """Return the share of x at `start` that is expected to be left at `end`."""
        return np.exp(-floats(sum(k * span for span, k, _ in self._spans(start, end))))

    def loading(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """Return B(t, T), the fall in the log price of a zero-coupon bond per unit of x."""
        total = floats(0.0)
        for span, kappa, _ in reversed(self._spans(start, end)):
            total = span * scipy.special.exprel(-kappa * span) + np.exp(-kappa * span) * total
        return total

    def variance(self, years: ArrayLike) -> Floats:
        """Return the variance of x."""
        total = floats(0.0)
        for span, kappa, sigma in self._spans(0.0, years):
            total = total * np.exp(-2 * kappa * span) + sigma**2 * span * scipy.special.exprel(
                -2 * kappa * span
            )
        return total

    def mean(self, years: ArrayLike) -> Floats:
        """Return the risk-neutral mean of x, which is its covariance with the short rate's integral."""
        total = floats(0.0)
        for step, (span, kappa, sigma) in zip(self.steps(), self._spans(0.0, years), strict=True):
            loading = span * scipy.special.exprel(-kappa * span)
            carried = np.exp(-kappa * span) * (total + self.variance(step.start) * loading)
            total = carried + (sigma * loading) ** 2 / 2
        return total

    def _spans(self, start: ArrayLike, end: ArrayLike) -> list[tuple[Floats, float, float]]:
        """For each stretch, return its years between `start` and `end`, with its κ and σ."""
        return [
            (np.maximum(np.minimum(end, high) - np.maximum(start, low), 0.0), kappa, sigma)
            for low, high, kappa, sigma in self.steps()
        ]


@dataclass(frozen=True)
class RateModel:
    curve: ZeroCurve
    volatility: Volatility
