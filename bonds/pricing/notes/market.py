"""The shares' model: correlated lognormal prices that grow at the curve's rate less dividends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations

import numpy as np

from bonds.pricing.arrays import Floats
from bonds.pricing.curves import ZeroCurve
from core.errors import InputError, Problem
from core.messages import msg

_ROUNDING = 1e-10


@dataclass(frozen=True, slots=True)
class ShareMarket:
    """One share's price, with its volatility and continuous dividend yield as fractions per year."""

    price: float
    volatility: float
    dividend_yield: float


@dataclass(frozen=True, slots=True)
class EquityMarket:
    """Shares by ISIN, and the correlation of each pair of them."""

    day: date
    curve: ZeroCurve
    shares: Mapping[str, ShareMarket]
    correlations: Mapping[frozenset[str], float]

    def bumped(self, *, price_factor: float = 1.0, volatility: float = 0.0) -> "EquityMarket":
        shares = {
            isin: replace(share, price=share.price * price_factor, volatility=share.volatility + volatility)
            for isin, share in self.shares.items()
        }
        return replace(self, shares=shares)


def correlation_matrix(isins: Sequence[str], correlations: Mapping[frozenset[str], float]) -> Floats:
    """Return the shares' correlation matrix. A share may be listed twice, as after a merger in the basket."""
    matrix = np.ones((len(isins), len(isins)))
    missing = []
    for (row, first), (column, second) in combinations(enumerate(isins), 2):
        pair = frozenset((first, second))
        if pair in correlations:
            matrix[row, column] = matrix[column, row] = correlations[pair]
        elif first != second:
            missing.append((first, second))
    if missing:
        first, second = missing[0]
        message = msg(
            "Pairs of shares without a correlation: {count}, the first being {first} and {second}.",
            count=len(missing),
            first=first,
            second=second,
        )
        raise InputError(Problem(message, code="missing_correlation"))
    if not np.linalg.eigvalsh(matrix)[0] >= -_ROUNDING:
        message = msg("The correlations contradict each other: their matrix is not positive semidefinite.")
        raise InputError(Problem(message, code="impossible_correlations"))
    return matrix
