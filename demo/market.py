"""A made-up market. Each figure depends on its day alone, so a later run agrees with an earlier one."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from bonds.conventions.terms import Kind
from bonds.conventions.yields import clean_prices_from_yields
from bonds.services.register import Position
from core.calendars import DANISH

CURVE_YEARS = (0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30)
DAYS_WITH_FIGURES = 5  # the latest trading days, which have all that the models need
_SHORT_PCT = {2008: 4.7, 2008.75: 5.6, 2009.7: 1.9, 2013: 0.5, 2021.5: -0.1, 2023.7: 4.0, 2025.5: 2.1}
_LONG_PCT = {2008: 4.7, 2009.7: 4.3, 2012: 2.7, 2015: 1.3, 2020.5: 0.4, 2022.8: 3.1, 2025.5: 3.1}
_EURO_DISCOUNT_PCT = 0.15


def _wander(day: date, seed: int) -> float:
    """Between -1 and 1, slow with a little daily noise."""
    waves = ((0.55, 61), (0.25, 17), (0.13, 4.3), (0.07, 0.77))
    return sum(size * math.sin(day.toordinal() / period + seed * period) for size, period in waves)


def zero_rate_pct(currency: str, day: date, years: float) -> float:
    year = day.year + day.timetuple().tm_yday / 366
    short, long = (float(np.interp(year, [*path], [*path.values()])) for path in (_SHORT_PCT, _LONG_PCT))
    near = math.exp(-years / 4)
    rate = near * (short + 0.05 * _wander(day, 1)) + (1 - near) * (long + 0.15 * _wander(day, 2))
    return rate - _EURO_DISCOUNT_PCT * (currency == "EUR")


def recent_days(today: date, count: int) -> list[date]:
    return DANISH.days_before(today + timedelta(1), count)


def rates(today: date) -> Iterator[tuple[date, str, float]]:
    """Everything for the last year, and before that the days that fix the floaters' coupons."""
    recent = recent_days(today, 270)
    resets = (date(year, month, 1) for year in range(2008, today.year + 1) for month in (4, 10))
    windows = [day for reset in resets for day in DANISH.days_before(reset, 8) if day < recent[0]]
    for day in windows + recent:
        yield day, "CIBOR6M", round(zero_rate_pct("DKK", day, 0.5), 4)
        yield day, "EURSWAP10Y", round(zero_rate_pct("EUR", day, 10), 4)
    for day in recent:
        long = zero_rate_pct("DKK", day, 30)
        yield day, "LONG_BOND", round(long + 1.1, 2)
        yield day, "REFERENCE_AVERAGE", round(long + 0.5, 2)
        yield day, "INDEX_REAL", round(long / 2 + 0.1, 2)
        yield day, "FX_EUR", round(746.0 + 0.9 * _wander(day, 3), 2)


def prices(positions: Sequence[Position], day: date) -> Iterator[tuple[str, float]]:
    """The scheduled payments at the curve plus a spread, held down near the call price."""
    running = [p.terms for p in positions if p.flow]
    flows = [p.flow for p in positions if p.flow]
    yields = []
    for terms, flow in zip(running, flows, strict=True):
        years = 0.5 if terms.kind == Kind.FLOATER else flow.average_life_years or 30
        rate = zero_rate_pct(terms.currency, day, years) + (0.6 if terms.callable else 0.2)
        yields.append(rate / 2 if terms.kind == Kind.INDEX else rate)
    for terms, flow, price in zip(running, flows, clean_prices_from_yields(flows, yields), strict=True):
        if terms.callable and terms.kind == Kind.FIXED:
            softness = (flow.average_life_years or 0) / 4
            price -= softness * np.logaddexp(0, (price - 103.5) / softness)
        yield terms.isin, round(float(price), 3)
