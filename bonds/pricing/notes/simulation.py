"""The expected basket return, by randomised quasi-Monte Carlo with a control variate.

Ten shares on eleven dates make 110 dimensions, but the pay-off depends almost wholly on ten
numbers: each share's log return with geometric in place of arithmetic means. The pay-off on
those is the control. It is cheap, so it gets many Sobol points, along its principal components.
The exact pay-off differs from it so little that few points are needed for the difference.
Independent scramblings of the points give an unbiased mean and an honest standard error.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from bonds.pricing.arrays import Floats, floats

_BLOCK = 2**12  # points at a time, which keeps the arrays in the processor's cache
_BITS = 24


@dataclass(frozen=True, slots=True)
class Sampling:
    """How many Sobol points to draw. The counts are for each scrambling, and must be powers of two."""

    seed: int = 1
    scramblings: int = 16
    control_points: int = 2**15
    exact_points: int = 2**10


@dataclass(frozen=True, slots=True, eq=False)
class OpenBasket:
    """The prices still to come, and how they enter each share's two means.

    A mean is its known part plus `prices @ its matrix`, which has a row for each price to come
    and a column for each share.
    """

    forwards: Floats
    volatilities: Floats
    brownian_covariance: Floats
    known_starts: Floats
    known_ends: Floats
    to_starts: Floats
    to_ends: Floats
    weights: Floats
    cap: float

    @property
    def medians(self) -> Floats:
        return self.forwards * np.exp(-(self.volatilities**2) * self.brownian_covariance.diagonal() / 2)

    @property
    def slopes(self) -> Floats:
        """Return how each share's log return moves with each Brownian motion, near the medians."""
        medians = self.medians
        ends = self.known_ends + medians @ self.to_ends
        starts = self.known_starts + medians @ self.to_starts
        # A liquidated share ends at 0 whatever happens, and has no slope.
        per_price = self.to_ends / np.where(ends > 0, ends, 1.0) - self.to_starts / starts
        return floats((self.volatilities * medians)[:, None] * per_price)

    def payoff(self, ratios: Floats) -> Floats:
        return np.maximum(np.minimum(ratios, 1 + self.cap) @ self.weights - 1, 0.0)

    def ratios(self, prices: Floats) -> Floats:
        return (self.known_ends + prices @ self.to_ends) / (self.known_starts + prices @ self.to_starts)


def expected_payoffs(basket: OpenBasket, sampling: Sampling, like: OpenBasket | None = None) -> Floats:
    """Return one independent estimate of the floored basket return for each scrambling.

    A basket in a shifted market is put on the paths of `like`, so that noise cancels between them.
    """
    return floats([paths.mean_payoff(basket) for paths in scramblings(like or basket, sampling)])


@dataclass(frozen=True, slots=True, eq=False)
class Paths:
    """One scrambling's points, in blocks. Baskets in shifted markets can be valued on the same points."""

    to_motions: Floats
    """The rows of `_principal_paths` that decide the control."""
    control_normals: list[Floats]
    exact_normals: list[Floats]
    """Only the first few of each point's normals, which decide the control."""
    exact_motions: list[Floats]

    def mean_payoff(self, basket: OpenBasket) -> float:
        if not len(basket.forwards):
            return float(basket.payoff(basket.ratios(basket.forwards)))
        medians = basket.medians
        centre, to_control = basket.ratios(medians), self.to_motions @ basket.slopes

        def control(normals: Floats) -> Floats:
            return basket.payoff(centre * np.exp(normals @ to_control))

        def exact(motions: Floats) -> Floats:
            return basket.payoff(basket.ratios(medians * np.exp(motions * basket.volatilities)))

        rough = [control(block).mean() for block in self.control_normals]
        rest = [
            (exact(motions) - control(normals)).mean()
            for normals, motions in zip(self.exact_normals, self.exact_motions, strict=True)
        ]
        return float(np.mean(rough) + np.mean(rest))


def scramblings(basket: OpenBasket, sampling: Sampling) -> Iterator[Paths]:
    if not len(basket.forwards):
        yield from [Paths(floats([]), [], [], [])] * sampling.scramblings
        return
    to_motions, factors = _principal_paths(basket), min(basket.to_ends.shape)
    for rng in np.random.default_rng(sampling.seed).spawn(sampling.scramblings):
        paths = Paths(to_motions[:factors], list(_normals(factors, sampling.control_points, rng)), [], [])
        for normals in _normals(len(to_motions), sampling.exact_points, rng):
            paths.exact_normals.append(normals[:, :factors].copy())
            paths.exact_motions.append(normals @ to_motions)
        yield paths


def _principal_paths(basket: OpenBasket) -> Floats:
    """Return the matrix that turns independent normals into Brownian motions.

    It is rotated so that the first few normals alone decide the control variate.
    """
    variances, axes = np.linalg.eigh(basket.brownian_covariance)
    root = axes * np.sqrt(np.maximum(variances, 0.0))
    rotation = np.linalg.svd(root.T @ basket.slopes).U
    return floats((root @ rotation).T)


def _normals(dimensions: int, points: int, rng: np.random.Generator) -> Iterator[Floats]:
    sobol = qmc.Sobol(dimensions, bits=_BITS, rng=rng)
    for _ in range(max(points // _BLOCK, 1)):
        # The middle of each cell, since a point may be exactly 0.
        yield ndtri(sobol.random(min(points, _BLOCK)) + 0.5 ** (_BITS + 1))
