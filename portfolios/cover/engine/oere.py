"""Amounts as whole øre in NumPy arrays. They are as exact as `Decimal`, and a million fit in 8 MB."""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Prices, exchange rates and index factors are held as whole numbers, in which this stands for 1.
ONE = 10**8


def factor_of(per_100: Decimal) -> int:
    """Convert a price or a rate per 100 to a whole-number factor, so that 100 gives ONE."""
    return round(per_100 * (ONE // 100))


def per_100(factor: int) -> Decimal:
    return Decimal(int(factor)) / (ONE // 100)


def times(amounts: Ints, factors: Ints) -> Ints:
    """Return the amounts times the factors, rounded half up to the øre.

    The amounts are split first, so that no product overflows.
    """
    high, low = np.divmod(amounts, ONE)
    return high * factors + (low * factors + ONE // 2) // ONE


def kroner(oere: int | np.integer) -> Decimal:
    """Convert øre to kroner, with two decimals, or with none for a whole number of kroner."""
    whole, rest = divmod(int(oere), 100)
    return Decimal(int(oere)).scaleb(-2) if rest else Decimal(whole)


def sums_by(codes: Ints, amounts: Ints, size: int) -> Ints:
    """Return the sum of the amounts for each code from 0 to `size` - 1."""
    totals = np.zeros(size, np.int64)
    np.add.at(totals, codes, amounts)
    return totals
