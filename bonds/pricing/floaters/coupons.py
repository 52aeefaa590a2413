"""The grid's second dimension, the coupon: its nodes, and how a fixing moves between them."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

import numpy as np

from bonds.conventions.terms import FixingTerms, Kind
from bonds.pricing.arrays import Floats, floats
from bonds.pricing.floaters.contract import Contract
from bonds.pricing.grid import positive_part

_STENCIL = np.arange(4)
# Values are carried on in a straight line this far past a limit, so that its kink can be located.
_REACH = 0.01
_NARROWEST = 0.002
# Each fixing is valued at its coupon and this far to either side, which gives the curvature.
_NUDGE = 0.001


def strike_pct(fixing: FixingTerms, coupon_pct: Decimal) -> Decimal:
    """Return the reference rate that gives this coupon."""
    return coupon_pct * fixing.factor.denominator / fixing.factor.numerator - fixing.spread_pct


@dataclass(frozen=True, slots=True, eq=False)
class Interpolation:
    """Cubic interpolation between the coupon nodes: four rows and their weights for each coupon and state."""

    rows: np.ndarray
    weights: Floats

    def read(self, values: Floats) -> Floats:
        return floats((values[self.rows, np.arange(values.shape[1])] * self.weights).sum(axis=-2))

    def spread(self, amounts: Floats, onto: Floats) -> None:
        """Add the amounts to the nodes around the first coupon, by their weights. It is `read` transposed."""
        onto[self.rows[0], np.arange(onto.shape[1])] += self.weights[0] * amounts


class CouponState:
    """The coupon as a state of the grid.

    Values have a row for each coupon node, and a floater that locks has one more for being locked.
    """

    def __init__(
        self, contract: Contract, formulas: Floats, smoothing: Floats, count: int, *, locks: bool
    ) -> None:
        """Set up the nodes.

        `formulas` is the coupon before any limit, by fixing and state of the rate model.
        """
        fixing = contract.fixing_terms
        self.formulas = formulas
        self.ratchets = contract.terms.kind == Kind.RATCHET
        self.cap = None if fixing.cap_pct is None else float(fixing.cap_pct) / 100
        self.floor = None if fixing.floor_pct is None else float(fixing.floor_pct) / 100
        self.locks_from = _locks_from(contract) if locks else None
        self.last_known = contract.known_coupons[-1]
        if self.ratchets and self.floor is not None:
            self.floor = min(self.floor, self.last_known)  # not even a floor makes the coupon rise
        self.nodes = self._nodes(count)
        self.coupons = self.nodes if self.locks_from is None else np.r_[self.nodes, self.cap or 0.0]
        self._nudged = formulas[:, None] + floats([0.0, -_NUDGE, _NUDGE])[:, None]
        if self.locks_from is not None:
            self._locking = share_above_zero(self._nudged - self.locks_from)
        self._at_formulas = self._interpolations(self._nudged)
        # A mean over days follows later rates as its middle day does, but varies less. That is noise
        # of negative variance: half of it times the curvature comes off. It is worth 0.03 to a ratchet.
        self._blends = floats([1, 0, 0]) + np.outer(smoothing / (2 * _NUDGE**2), [2, -1, -1])
        limits = floats([self.last_known, self.cap or 0.0, self.floor or 0.0])
        self._at_known, self._at_cap, self._at_floor = self._interpolations(
            np.repeat(limits[:, None, None], formulas.shape[1], axis=2)
        )

    def before_fixing(self, index: int, values: Floats) -> Floats:
        """Step back over a fixing: turn values by the new coupon into values by the old one.

        The result has one row if the old coupon makes no difference.

        A bond is worth more the higher its coupon, so a limit on the coupon is one on the value.
        """
        new, blend = self._at_formulas[index].read(values), self._blends[index]
        lift = 0.0 if self.floor is None else positive_part(self._at_floor.read(values) - new)
        if self.ratchets:
            kept = values if index else self._at_known.read(values)
            fallen = kept[:, None] - new
            # The value bends sharply where the coupon starts to fall, so the fall itself locates that.
            old = self.nodes[:, None, None] if index else self.last_known
            falls = np.broadcast_to(100 * (old - self._nudged[index]), fallen.shape)
            return kept + blend @ (lift - positive_part(fallen, ruler=falls))
        if self.locks_from is not None:
            new = new + self._locking[index] * (values[-1] - new)
        elif self.cap is not None:
            new = new - positive_part(new - self._at_cap.read(values))
        new = blend @ (new + lift)
        if self.locks_from is not None and index:
            return np.vstack((np.broadcast_to(new, values[:-1].shape), values[-1]))
        return new[None]

    def after_fixing(self, index: int, debts: Floats) -> Floats:
        """Step forward over a fixing: turn debt by the old coupon into debt by the new one."""
        formula = self.formulas[index]
        result = np.zeros((len(self.coupons), len(formula)))
        if self.ratchets:
            kept = debts * share_above_zero(formula - (self.nodes[:, None] if index else self.last_known))
            if index:
                result += kept
            else:
                self._at_known.spread(kept[0], result)
            free = (debts - kept).sum(axis=0)
        elif self.locks_from is not None:
            locked = debts[-1] if index else 0.0
            free = debts.sum(axis=0) - locked
            locking = free * share_above_zero(formula - self.locks_from)
            result[-1], free = locked + locking, free - locking
        else:
            free = debts.sum(axis=0)
            if self.cap is not None:
                capped = free * share_above_zero(formula - self.cap)
                self._at_cap.spread(capped, result)
                free = free - capped
        if self.floor is not None:
            floored = free * share_above_zero(self.floor - formula)
            self._at_floor.spread(floored, result)
            free = free - floored
        self._at_formulas[index].spread(free, result)
        return result

    def _nodes(self, count: int) -> Floats:
        """Return coupons from the lowest that can be fixed to the highest, densest around the likeliest."""
        highest = self.last_known if self.ratchets else self.cap
        possible = self.formulas if self.floor is None else np.maximum(self.formulas, self.floor)
        possible = possible if highest is None else np.minimum(possible, highest)
        possible = possible if len(possible) else floats([[self.last_known]])
        high = possible.max()
        low = min(possible.min(), high - _NARROWEST)
        if not np.ptp(self.formulas, axis=1).any():
            # With no volatility only these few can occur, and nothing need be interpolated.
            spare = low - _NARROWEST * (1 + _STENCIL)
            return np.unique(np.r_[possible[:, 0].round(12), spare])
        likeliest, scale = np.median(possible), (high - low) / 12
        ends = np.arcsinh((floats([low, high]) - likeliest) / scale)
        return floats(likeliest + scale * np.sinh(np.linspace(ends[0], ends[1], count)))

    def _interpolations(self, coupons: Floats) -> list[Interpolation]:
        """Return an interpolation for each matrix in `coupons`, which has the states on its last axis."""
        nodes = self.nodes
        within = np.clip(coupons, nodes[0], nodes[-1])
        first = np.clip(np.searchsorted(nodes, within) - 2, 0, len(nodes) - 4)
        rows = first[:, :, None] + _STENCIL[:, None]
        near, weights = nodes[rows], np.ones(rows.shape)
        for turn in (1, 2, 3):
            other = np.roll(near, turn, axis=2)
            weights *= (within[:, :, None] - other) / (near - other)
        beyond = np.clip(coupons - within, -_REACH, _REACH) / (near[:, :, 3] - near[:, :, 0])
        weights[:, :, 0] -= beyond
        weights[:, :, 3] += beyond
        return [Interpolation(*pair) for pair in zip(rows, weights, strict=True)]


def share_above_zero(values: Floats) -> Floats:
    """Return each node's weight in the part of the states where the values are above zero.

    A plain 0 or 1 would make the price jump as the boundary passes a node. This is the integral of
    the node's cubic interpolation kernel (Keys) over that part.
    """
    slopes = np.maximum(np.abs(np.gradient(values, axis=-1)), 1e-30)
    steps = np.minimum(np.abs(values) / slopes, 2.0)
    inner = steps * (1 + steps**2 * (3 / 8 * steps - 5 / 6))
    outer = 1 / 2 + (2 - steps) ** 3 * (3 * steps - 2) / 24
    return floats(0.5 + np.where(values > 0, 1, -1) * np.where(steps < 1, inner, outer))


def _locks_from(contract: Contract) -> float | None:
    """Return the unrounded coupon from which the rounded reference reaches the cap."""
    fixing = contract.fixing_terms
    if fixing.cap_pct is None or not fixing.locks_at_cap or contract.terms.kind == Kind.RATCHET:
        return None
    unit = Decimal(1).scaleb(-fixing.reference_decimals)
    lowest = strike_pct(fixing, fixing.cap_pct).quantize(unit, ROUND_CEILING) - unit / 2
    return float(contract.formula(floats(float(lowest) / 100)))
