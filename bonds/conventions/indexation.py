"""The index factor, which turns an index-linked series' real amounts into money."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

_UNIT = Decimal("1e-6")


@dataclass(frozen=True, slots=True)
class DatedFactor:
    """An index factor on a date: the indexed debt per 1 of nominal debt."""

    date: date
    factor: Decimal


def factor_on(factors: Sequence[DatedFactor], day: date) -> DatedFactor | None:
    """Return the factor on a day, from factors sorted by date.

    Between two dates it is interpolated day by day. After the last date the last factor is returned with its
    own date, and before the first there is none.
    """
    after = bisect_right(factors, day, key=lambda one: one.date)
    if after == 0:
        return None
    last = factors[after - 1]
    if after == len(factors) or last.date == day:
        return last
    following = factors[after]
    rise = (following.factor - last.factor) * (day - last.date).days / (following.date - last.date).days
    return DatedFactor(day, (last.factor + rise).quantize(_UNIT, ROUND_HALF_UP))
