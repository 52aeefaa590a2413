"""The array types of the models."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Reals = NDArray[np.floating]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)
