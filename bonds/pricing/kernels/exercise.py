"""The share of borrowers who call or prepay at each of the grid's nodes."""

import numpy as np

from bonds.pricing.arrays import Floats, Reals, Singles
from bonds.pricing.kernels.compiling import compiled, inlined

_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
# For z from 0 to 8, the normal tail is (1 + z times this polynomial)^-16 / 2. It is fitted to
# within 3e-6, and to within 0.15 % of the tail itself. It needs no exp, and so it vectorises.
_TAIL = tuple(
    np.float32(term)
    for term in (
        *(4.12792514e-07, -6.19389745e-06, 4.60981853e-05, -9.10817177e-05),
        *(2.89115214e-04, 3.05472013e-03, 2.12272637e-02, 4.98569534e-02),
    )
)
_LARGEST_SCORE, _LARGEST_CUT_OFF = np.float32(9), np.float32(6)


@inlined
def _upper_tail(score: np.float32) -> np.float32:
    """Return 1 - Φ(score)."""
    z, (a, b, c, d, e, f, g, h) = min(abs(score), _LARGEST_SCORE), _TAIL
    root = _ONE / (_ONE + z * (h + z * (g + z * (f + z * (e + z * (d + z * (c + z * (b + z * a))))))))
    root *= root
    root *= root
    root *= root
    tail = _HALF * root * root
    return tail if score > _ZERO else _ONE - tail


@inlined
def _kink_terms(left: float, right: float) -> tuple[float, float]:
    """Return what max(line, 0) lacks at two neighbouring nodes, where the line changes sign between them.

    These are the Euler-Maclaurin terms of the kink.
    """
    rise = abs(right - left)
    place = abs(left) / rise
    bow = place * (place - 1)
    correction = rise * (bow / 2 + 1 / 12)
    to_right = correction * place - rise * bow * (place - 0.5) / 3
    return correction - to_right, to_right


@inlined
def _bent_kink_terms(left: float, right: float, left_line: float, right_line: float) -> tuple[float, float]:
    """Return `_kink_terms` for curved values, locating the kink by a straighter line of the same sign."""
    to_left, to_right = _kink_terms(left_line, right_line)
    chord = (right - left) / (right_line - left_line)
    return (
        to_left * (left / left_line if abs(left_line) > 1e-3 else chord),
        to_right * (right / right_line if abs(right_line) > 1e-3 else chord),
    )


@compiled
def positive_part(values: Floats, lines: Floats, result: Floats) -> None:
    """Write max(values, 0) to `result` for each row of states, with its kinks where `lines` change sign."""
    for row in range(len(values)):
        value, line = values[row], lines[row]
        for i in range(len(value)):
            result[row, i] = 0.0 if value[i] < 0 else value[i]
        for i in range(len(value) - 1):
            if (line[i] > 0) != (line[i + 1] > 0):
                to_left, to_right = _bent_kink_terms(value[i], value[i + 1], line[i], line[i + 1])
                result[row, i] += to_left
                result[row, i + 1] += to_right


@compiled
def call_and_pay(values: Floats, can_call: bool, redemptions: Floats, payments: Floats, due: Floats) -> None:
    """Limit each value to its redemption amount if it can be called, and add the payment, in place.

    `values` is by bond and state, and `due` is each state's discount factor to the term date.
    """
    gains, calls = np.zeros(values.shape), np.zeros(values.shape)
    if can_call:
        for b in range(len(values)):
            for i in range(len(due)):
                gains[b, i] = values[b, i] - redemptions[b] * due[i]
        positive_part(gains, gains, calls)
    for b in range(len(values)):
        for i in range(len(due)):
            values[b, i] += payments[b] * due[i] - calls[b, i]


@inlined
def _willing(score: np.float32, cut_off: np.float32, stretch: np.float32, scale: np.float32) -> np.float32:
    """Return the truncated normal distribution, continued below zero where the score is under the cut-off."""
    return _ONE - scale * _upper_tail(score + stretch * (score - cut_off) - stretch * _LARGEST_CUT_OFF)


@compiled
def prepayment_rates(scores: Singles, limits: Singles, rates: Singles) -> None:
    """Fill `rates` with the prepayment rate s(L)·Φ(G) on one date, by group, state and bond.

    `scores` has one more group at the end, which is the score at which the distribution is truncated.
    """
    groups, states, bonds = rates.shape
    cut_offs = scores[groups]
    stretches, scales = np.empty((states, bonds), np.float32), np.empty((states, bonds), np.float32)
    gaining = np.zeros((groups, bonds), np.int32)
    for i in range(states):
        for b in range(bonds):
            # Far out, the tail is exponential: it is the one at the largest cut-off, only steeper.
            stretches[i, b] = max(cut_offs[i, b] / _LARGEST_CUT_OFF - _ONE, _ZERO)
            scales[i, b] = _ONE / _upper_tail(min(cut_offs[i, b], _LARGEST_CUT_OFF))
        anyone_gains = False
        for g in range(groups):
            for b in range(bonds):
                willing = _willing(scores[g, i, b], cut_offs[i, b], stretches[i, b], scales[i, b])
                rates[g, i, b] = limits[g, b] * max(willing, _ZERO)
                gains = scores[g, i, b] > cut_offs[i, b]
                gaining[g, b] += gains
                anyone_gains |= gains
        # The gain falls as rates rise, so nobody prepays in the states that are left.
        if not anyone_gains:
            for g in range(groups):
                rates[g, i + 1 :].fill(0)
            break
    # For the same reason, each group's kink lies just after its states that gain.
    for g in range(groups):
        score = scores[g]
        for b in range(bonds):
            i, j = gaining[g, b] - 1, gaining[g, b]
            if 0 < j < states and score[i, b] > cut_offs[i, b] and score[j, b] <= cut_offs[j, b]:
                to_left, to_right = _bent_kink_terms(
                    _willing(score[i, b], cut_offs[i, b], stretches[i, b], scales[i, b]),
                    max(_willing(score[j, b], cut_offs[j, b], stretches[j, b], scales[j, b]), -_ONE - _ONE),
                    score[i, b] - cut_offs[i, b],
                    score[j, b] - cut_offs[j, b],
                )
                rates[g, i, b] += limits[g, b] * to_left
                rates[g, j, b] += limits[g, b] * to_right


@compiled
def prepay(
    gone: Reals, rates: Singles, weights: Reals, whole: Reals, worth: Reals, paying: Floats, prepaying: Floats
) -> None:
    """Add those who prepay on one date to `gone`, by group, state and bond.

    `whole` is each state's mass were nobody to prepay. What had gone before is taken from `paying`,
    and what goes now is added to `prepaying`, each at its `worth` in the state.
    """
    groups, states, bonds = gone.shape
    before, now = np.empty(bonds, gone.dtype), np.empty(bonds, gone.dtype)
    for g in range(groups):
        for b in range(bonds):
            before[b] = now[b] = 0
        for i in range(states):
            mass, value = whole[i], worth[i]
            for b in range(bonds):
                leaving = (weights[g, b] * mass - gone[g, i, b]) * rates[g, i, b]
                before[b] += value * gone[g, i, b]
                now[b] += value * leaving
                gone[g, i, b] += leaving
        for b in range(bonds):
            paying[b] -= before[b]
            prepaying[b] += now[b]
