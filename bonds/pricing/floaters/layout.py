"""Places a contract's events on the grid. One layout serves every curve under the same volatility."""

import numpy as np

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.floaters.contract import Contract, Fixing, Payment
from bonds.pricing.grid import Grid, Resolution
from bonds.pricing.vasicek import RateModel


class Layout:
    def __init__(self, contract: Contract, model: RateModel, resolution: Resolution) -> None:
        self.contract = contract
        years, times = np.unique([event.years for event in contract.events], return_inverse=True)
        self.grid = Grid(model, years, resolution)
        self.times: list[int] = times.tolist()
        # The zero-coupon bonds that the events need, a row for each, laid end to end.
        self._rows: dict[Fixing | Payment, slice] = {}
        bonds: list[Floats] = []
        spans: list[tuple[float, float]] = []
        for time, event in zip(self.times, contract.events, strict=True):
            if isinstance(event, Fixing) or (isinstance(event, Payment) and self._waits(event)):
                due = event.leg_years if isinstance(event, Fixing) else contract.term_years[[event.term]]
                self._rows[event] = slice(len(bonds), len(bonds) + len(due))
                bonds.extend(self.grid.zero_bonds(time, due))
                spans.extend((event.years, end) for end in due)
        self._starts, self._ends = floats(spans).reshape(-1, 2).T
        # A bond's price over its forward price is the same on any curve.
        self._shapes = floats(bonds).reshape(-1, len(self.grid.nodes)) / self._forwards(model.curve)

    def formulas(self, curve: ZeroCurve) -> Floats:
        """Return the coupon before any limit, by fixing and state."""
        bonds = self._shapes * self._forwards(curve)
        references = [fixing.reference(bonds[self._rows[fixing]]) for fixing in self.contract.fixings]
        return self.contract.formula(floats(references).reshape(-1, len(self.grid.nodes)))

    def smoothing(self, formulas: Floats) -> Floats:
        """Return how much less each coupon's variance is because its reference is a mean of several days."""
        fixings, volatility = self.contract.fixings, self.grid.model.volatility
        ends = floats([fixing.years for fixing in fixings])
        starts = ends - floats([fixing.averaging_years for fixing in fixings])
        variances = volatility.variance(ends)
        lost = variances - volatility.variance(starts) * volatility.decay(starts, ends) ** 2
        per_deviation = np.gradient(formulas, self.grid.nodes, axis=1)[:, len(self.grid.nodes) // 2]
        return floats(per_deviation**2 * lost / np.where(variances > 0, variances, 1.0))

    def discounts(self, curve: ZeroCurve) -> dict[Payment, Floats]:
        """Return the discount factor in each state, for each payment that is booked before it is due."""
        bonds = self._shapes * self._forwards(curve)
        return {event: bonds[rows] for event, rows in self._rows.items() if isinstance(event, Payment)}

    def _waits(self, payment: Payment) -> bool:
        return bool(payment.years < self.contract.term_years[payment.term])

    def _forwards(self, curve: ZeroCurve) -> Floats:
        return floats(curve.discount(self._ends) / curve.discount(self._starts))[:, None]
