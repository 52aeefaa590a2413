"""The shocks of the balance principle. Rates move as continuously compounded zero rates, with no floor."""

from dataclasses import dataclass

import numpy as np

from bonds.pricing.curves import ZeroCurve
from core.messages import Message, msg

BASE = "base"
_TWIST_YEARS = (0.25, 10.0)


@dataclass(frozen=True)
class Shock:
    """A move in zero rates or in volatility, in percentage points.

    Rates move by `short` up to 3 months and by `long` beyond 10 years, and linearly between.
    """

    name: str
    label: Message
    short: float = 0.0
    long: float = 0.0
    volatility: float = 0.0

    def moved(self, curve: ZeroCurve) -> ZeroCurve:
        years = np.union1d(curve.years, _TWIST_YEARS)
        shifts = np.interp(years, _TWIST_YEARS, [self.short / 100, self.long / 100])
        return ZeroCurve(tuple(years.tolist()), tuple((curve.zero_rate(years) + shifts).tolist()))

    def is_opposite(self, other: "Shock") -> bool:
        return (self.short, self.long, self.volatility) == (-other.short, -other.long, -other.volatility)


def _parallel(points: float) -> tuple[Shock, Shock]:
    return (
        Shock(f"up_{points:g}", msg("Rates up by {points:number}", points=points), points, points),
        Shock(f"down_{points:g}", msg("Rates down by {points:number}", points=points), -points, -points),
    )


SMALL, LARGE, FOR_OPTIONS = _parallel(1.0), _parallel(2.5), _parallel(3.0)
TWISTS = (
    Shock("flatter", msg("Short rates up, long rates down"), 1.0, -1.0),
    Shock("steeper", msg("Short rates down, long rates up"), -1.0, 1.0),
)
VOLATILITIES = (
    Shock("volatility_up", msg("Volatility up"), volatility=1.0),
    Shock("volatility_down", msg("Volatility down"), volatility=-1.0),
)
ALL = (*SMALL, *LARGE, *TWISTS, *FOR_OPTIONS, *VOLATILITIES)
