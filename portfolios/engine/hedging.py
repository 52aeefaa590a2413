"""The amounts of chosen bonds that take away a portfolio's interest-rate risk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# Hedges whose key rates are more alike than this count as one. Otherwise the answer would be huge amounts
# that offset each other.
_ALIKE = 1e-4


@dataclass(frozen=True, slots=True)
class Risk:
    """The fall in value for a rise of one percentage point: in all zero rates, and at each key rate."""

    bpv: float
    key_rates: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Hedge:
    nominals: tuple[float, ...]
    """The nominal of each instrument. It is negative for a sale."""
    remaining: Risk
    is_unique: bool


def hedge(held: Risk, instruments: Sequence[Risk]) -> Hedge:
    """Return the nominals of the instruments that hedge `held`, and the risk that remains.

    The instruments' risks are per 1 nominal. One instrument cancels the BPV. Several are fitted to the key
    rates by least squares.
    """
    key_rates = np.array([one.key_rates for one in instruments]).T
    bpvs = np.array([one.bpv for one in instruments])
    matrix, target = (key_rates, held.key_rates) if len(instruments) > 1 else (bpvs[None], (held.bpv,))
    nominals, _, rank, _ = np.linalg.lstsq(matrix, -np.array(target), rcond=_ALIKE)
    left = np.array(held.key_rates) + key_rates @ nominals
    remaining = Risk(held.bpv + float(bpvs @ nominals), tuple(left.tolist()))
    return Hedge(tuple(nominals.tolist()), remaining, is_unique=bool(rank == len(instruments)))
