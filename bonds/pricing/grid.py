"""The implicit finite-difference scheme that every pricer shares.

The grid is laid in z = x / √y(t), the state in its own standard deviations, so it is as fine for
next week's decision as for one in thirty years. There the pricing equation reads

    V_t + (σ²/y) · (V_zz - z V_z)/2 + √y · (V_z - z V) - f(0, t) V = 0.

Differences in z have five points. A time step is the two-stage Radau method, which is fully
implicit, of third order, and damps kinks where Crank-Nicolson would ring. The curve enters only
as a factor on each step, so all shifted curves share one operator.
"""

import copy
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bonds.pricing import kernels
from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.vasicek import RateModel

_Real = TypeVar("_Real", np.float32, np.float64)

_REACH = 2


@dataclass(frozen=True)
class Resolution:
    states: int = 65
    steps_per_year: int = 4
    deviations: float = 5.0
    """How far the grid reaches to either side, in standard deviations."""

    def halved(self) -> "Resolution":
        """Return a copy with half the step in both state and time."""
        return Resolution(2 * self.states - 1, 2 * self.steps_per_year, self.deviations)


DEFAULT_RESOLUTION = Resolution()


class Grid:
    """The model's states at given times. Arrays of values have the states on their last axis."""

    def __init__(
        self, model: RateModel, years: ArrayLike, resolution: Resolution = DEFAULT_RESOLUTION
    ) -> None:
        self.years = floats(years)
        if not len(self.years) or self.years[0] < 0 or (np.diff(self.years) < 0).any():
            raise ValueError("A grid needs times from today on, in rising order.")
        self.model = model
        self.resolution = resolution
        self.nodes = np.linspace(-resolution.deviations, resolution.deviations, resolution.states)
        volatility = model.volatility
        self.deviations = np.sqrt(volatility.variance(self.years))
        self._discounts = model.curve.discount(self.years)
        starts, ends = self.years[:-1], self.years[1:]
        carried = self.deviations[:-1] * volatility.decay(starts, ends)
        self._correlations = carried / np.where(carried > 0, self.deviations[1:], 1.0)
        tilts = self.deviations[:-1] * volatility.loading(starts, ends)
        self._weights = [_normal_weights(self.nodes)]
        self._steps = _steps(resolution, ends - starts, self._correlations, tilts, 0 * tilts)
        for step in self._steps:
            self._weights.append(step.fit(self._weights[-1]))

    def with_curve(self, curve: ZeroCurve) -> "Grid":
        """Return this grid on another curve. It is cheap, because the steps are reused."""
        other = copy.copy(self)
        other.model = RateModel(curve, self.model.volatility)
        other._discounts = curve.discount(self.years)
        return other

    def states(self, index: int) -> Floats:
        """Return the state x, the short rate minus today's forward rate, at each node of time `index`."""
        return floats(self.deviations[index] * self.nodes)

    def state_prices(self, index: int) -> Floats:
        """Return today's price of 1 paid at each node."""
        return floats(self._discounts[index] * self._weights[index])

    def present_value(self, index: int, values: Floats) -> Floats:
        return values @ self.state_prices(index)

    def zero_bonds(self, index: int, maturity_years: ArrayLike) -> Floats:
        """Return P(t, T) at each node, for one maturity or many. Their present values are the curve's."""
        maturities = floats(maturity_years)
        loadings = self.model.volatility.loading(self.years[index], maturities)
        return self._fitted(maturities, loadings, self.states(index), self.state_prices(index))

    def zero_bonds_at_each_time(self, maturity_years: ArrayLike) -> Floats:
        """Return `zero_bonds(i, maturity_years[i])` for every time i."""
        maturities = floats(maturity_years)
        loadings = self.model.volatility.loading(self.years, maturities)
        prices = self._discounts[:, None] * floats(self._weights)
        return self._fitted(maturities, loadings, np.outer(self.deviations, self.nodes), prices)

    def roll_back(self, index: int, values: Floats) -> Floats:
        """Discount values at time `index + 1` to time `index`."""
        return floats(self._steps[index].apply(values, forward=False) * self._growth(index))

    def roll_forward(self, index: int, prices: Floats) -> Floats:
        """Carry state prices from time `index` to `index + 1`. It is the transpose of `roll_back`."""
        return floats(self._steps[index].apply(prices, forward=True) * self._growth(index))

    def transition(self, index: int) -> Floats:
        """Return the step as a matrix, so that `prices @ matrix` is `roll_forward(index, prices)`."""
        return floats(self._steps[index].matrix() * self._growth(index))

    def probabilities(self) -> tuple[Floats, list[Floats]]:
        """Return each node's risk-neutral probability at the first time, and each step's matrix of them."""
        deviations = np.where(self.deviations > 0, self.deviations, 1.0)
        means = self.model.volatility.mean(self.years) / deviations
        moves = means[1:] - self._correlations * means[:-1]
        steps = _steps(self.resolution, np.diff(self.years), self._correlations, 0 * moves, moves)
        return _normal_weights(self.nodes - means[0]), [step.matrix() for step in steps]

    def _growth(self, index: int) -> float:
        return float(self._discounts[index + 1] / self._discounts[index])

    def _fitted(self, maturities: Floats, loadings: Floats, x: Floats, prices: Floats) -> Floats:
        shapes = np.exp(-loadings[..., None] * x)
        levels = self.model.curve.discount(maturities) / (shapes * prices).sum(-1)
        return floats(shapes * levels[..., None])


def positive_part(
    values: NDArray[_Real], axis: int = -1, ruler: NDArray[_Real] | None = None
) -> NDArray[_Real]:
    """Return max(values, 0) along the states, corrected for where between two nodes the kink falls.

    The plain maximum makes a price wobble as the kink crosses nodes, which ruins convexity. This
    adds the Euler-Maclaurin terms of the kink to the nodes on either side of it. Where the values
    bend sharply, give a `ruler` that has their sign and is closer to a straight line.
    """
    rows = np.ascontiguousarray(values.swapaxes(axis, -1))
    lines = rows if ruler is None else np.ascontiguousarray(ruler.swapaxes(axis, -1))
    result, flat = np.empty_like(rows), (-1, rows.shape[-1])
    kernels.exercise.positive_part(rows.reshape(flat), lines.reshape(flat), result.reshape(flat))
    return result.swapaxes(axis, -1)


def _normal_weights(scores: Floats) -> Floats:
    density = np.exp(-(scores**2) / 2)
    return floats(density / density.sum())


def _steps(
    resolution: Resolution, spans: Floats, correlations: Floats, tilts: Floats, moves: Floats
) -> list["_Step"]:
    """Return the operators between neighbouring times, without the curve's discounting.

    z at a step's end is its correlation times z at the start, plus noise and its move. Its tilt is
    how strongly discounting over the step depends on z.
    """
    # Constant coefficients that give each interval's exact mean, variance and discounting.
    diffusions = np.maximum(-2 * np.log(np.where(correlations > 0, correlations, 1.0)), 1e-12)
    stretches = (diffusions / 2) / -np.expm1(-diffusions / 2)
    counts = np.ceil(resolution.steps_per_year * np.maximum(spans, 2 * diffusions) - 0.1).clip(min=1)
    coefficients = np.column_stack((diffusions, stretches * moves, stretches * tilts)) / counts[:, None]
    bands = np.tensordot(coefficients, _banded_operators(resolution.states, resolution.deviations), 1)
    factors = np.empty(bands.shape, complex)
    kernels.steps.factorise(bands, factors)
    steps = [_Step(*pair) for pair in zip(factors, counts.astype(int).tolist(), strict=True)]
    for index in np.flatnonzero(correlations == 0):
        # No variance so far: all nodes are one state, from which z is normal.
        nodes = np.linspace(-resolution.deviations, resolution.deviations, resolution.states)
        steps[index].lead_to(_normal_weights(nodes - moves[index]))
    return steps


class _Step:
    def __init__(self, factors: NDArray[np.complex128], count: int) -> None:
        self._factors, self._count, self._size = factors, count, len(factors)
        self._scale = 1.0
        self._matrix: Floats | None = None

    def lead_to(self, weights: Floats) -> None:
        """Make the step lead from every node to the same distribution, `weights`."""
        self._matrix = np.tile(weights, (self._size, 1))

    def fit(self, weights: Floats) -> Floats:
        """Choose θ on the grid itself, so that it returns the curve's discount factor exactly."""
        carried = self.apply(weights, forward=True)
        self._scale = 1 / carried.sum()
        return carried * self._scale

    def matrix(self) -> Floats:
        if self._matrix is None:
            self._matrix = self._solve(np.eye(self._size), forward=True)
        return self._matrix

    def apply(self, values: Floats, *, forward: bool) -> Floats:
        # For many rows, multiplying by the solved step is far quicker than solving for each.
        if self._matrix is None and values.size < 8 * self._size:
            return self._solve(values, forward=forward)
        matrix = self.matrix() if forward else self.matrix().T
        return (values.reshape(-1, self._size) @ matrix).reshape(values.shape)

    def _solve(self, values: Floats, *, forward: bool) -> Floats:
        result, work = np.multiply(values, self._scale, order="C"), np.empty(self._size, complex)
        kernels.steps.solve(self._factors, self._count, forward, result.reshape(-1, self._size), work)
        return result


@cache
def _banded_operators(states: int, deviations: float) -> Floats:
    """Return (V_zz - z V_z)/2, V_z and V_z - z V, each as the five weights of every node."""
    nodes, step = np.linspace(-deviations, deviations, states, retstep=True)
    first = np.tile(floats([1, -8, 0, 8, -1]) / 12, (states, 1))
    second = np.tile(floats([-1, 16, -30, 16, -1]) / 12, (states, 1))
    # The drift points inwards at both edges, so one-sided differences need no outside value.
    first[[1, -2]], second[[1, -2]] = (0, -0.5, 0, 0.5, 0), (0, 1, -2, 1, 0)
    first[0], second[0] = (0, 0, -1.5, 2, -0.5), 0
    first[-1], second[-1] = (0.5, -2, 1.5, 0, 0), 0
    spreading = (second / step**2 - nodes[:, None] * first / step) / 2
    discounting = first / step
    discounting[:, _REACH] -= nodes
    return floats([spreading, first / step, discounting])
