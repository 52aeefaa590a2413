"""The amounts of chosen bonds that take away a portfolio's interest-rate risk."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# Hedges whose key rates are more alike than this count as one, or vast amounts would offset each other.
_ALIKE = 1e-4


@dataclass(frozen=True, slots=True)
class Risk:
    """The fall in value for a rise of one percentage point: in all zero rates, and at each key rate."""

    bpv: float
    key_rates: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Hedge:
    nominals: tuple[float, ...]
    """Negative for a sale."""
    remaining: Risk
    is_unique: bool


def hedge(held: Risk, instruments: Sequence[Risk]) -> Hedge:
    """`instruments` are per 1 nominal. One cancels the BPV; several fit the key rates by least squares."""
    key_rates = np.array([one.key_rates for one in instruments]).T
    bpvs = np.array([one.bpv for one in instruments])
    matrix, target = (key_rates, held.key_rates) if len(instruments) > 1 else (bpvs[None], (held.bpv,))
    nominals, _, rank, _ = np.linalg.lstsq(matrix, -np.array(target), rcond=_ALIKE)
    left = np.array(held.key_rates) + key_rates @ nominals
    remaining = Risk(held.bpv + float(bpvs @ nominals), tuple(left.tolist()))
    return Hedge(tuple(nominals.tolist()), remaining, is_unique=bool(rank == len(instruments)))
