"""Radau steps of a five-point scheme. Row i of a banded matrix holds its columns i - 2 to i + 2."""

import numpy as np
from numpy.typing import NDArray

from bonds.pricing.arrays import Floats
from bonds.pricing.kernels.compiling import compiled

Factors = NDArray[np.complex128]

# Radau's step (1 + a/3) / (1 - 2a/3 + a²/6) is the real part of _RESIDUE / (a - _POLE).
_POLE = 2 + 2**0.5 * 1j
_RESIDUE = 2 - 5 * 2**0.5 * 1j


@compiled
def factorise(bands: Floats, factors: Factors) -> None:
    """Write each step's L and U of `bands` less the pole to `factors`, with the reciprocal of U's diagonal.

    No rows are swapped: the operator only damps, and the pole lies well clear of it.
    """
    steps, states, _ = bands.shape
    for step in range(steps):
        lu = factors[step]
        for i in range(states):
            for k in range(5):
                lu[i, k] = bands[step, i, k]
            lu[i, 2] -= _POLE
            for back in range(min(i, 2), 0, -1):
                lu[i, 2 - back] *= lu[i - back, 2]
                lu[i, 3 - back] -= lu[i, 2 - back] * lu[i - back, 3]
                lu[i, 4 - back] -= lu[i, 2 - back] * lu[i - back, 4]
            lu[i, 2] = 1 / lu[i, 2]


@compiled
def solve(lu: Factors, count: int, forward: bool, rows: Floats, work: Factors) -> None:
    """Take `count` steps back in time on each row, in place; or forward, by the transposed matrix."""
    states = len(work)
    for row in range(len(rows)):
        for _ in range(count):
            near = far = 0j
            if forward:
                for i in range(states):
                    rest = _RESIDUE * rows[row, i] - lu[max(i - 2, 0), 4] * far - lu[max(i - 1, 0), 3] * near
                    near, far = rest * lu[i, 2], near
                    work[i] = near
                near = far = 0j
                for i in range(states - 1, -1, -1):
                    last = states - 1
                    near, far = work[i] - lu[min(i + 2, last), 0] * far - lu[min(i + 1, last), 1] * near, near
                    rows[row, i] = near.real
            else:
                for i in range(states):
                    near, far = _RESIDUE * rows[row, i] - lu[i, 0] * far - lu[i, 1] * near, near
                    work[i] = near
                near = far = 0j
                for i in range(states - 1, -1, -1):
                    near, far = (work[i] - lu[i, 4] * far - lu[i, 3] * near) * lu[i, 2], near
                    rows[row, i] = near.real
