"""Finds where the safe limit falls among any number of private mortgages (II.B, V).

Let the limit be L and the sheet's cash value K(L). Raising L by a krone raises K by 1 − kB/kA at
most, which is under 1, so g·K(L) − L falls strictly and is zero at one place alone. Walking down
the priorities, a mortgage is therefore wholly safe, or is the first that is not; all after that
one are unsafe. The lines around a split mortgage enter at their rounded values, as in the rules'
example.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from valuation.engine.results import ZERO, whole_kroner


class Mortgage(NamedTuple):
    """A private mortgage as the split sees it, in kroner.

    `before` is the cash value of what ranks between it and the previous mortgage.
    Prices are fractions of 1. One that is None is unknown, which matters only if the answer needs it.
    """

    before: Decimal
    debt: Decimal
    safe_price: Decimal | None
    unsafe_price: Decimal | None


class Straddle(NamedTuple):
    """The figures of the rules' formula 1, for the mortgage that the limit runs through."""

    ahead: Decimal
    behind: Decimal
    exact_safe_debt: Decimal
    safe_debt: Decimal


class Split(NamedTuple):
    """Where the limit falls. The first `wholly_safe` mortgages are safe, and `straddle` splits the next."""

    wholly_safe: int
    straddle: Straddle | None = None


class PriceNeededError(Exception):
    def __init__(self, index: int, *, safe: bool) -> None:
        self.index, self.safe = index, safe


def find_split(
    mortgages: Sequence[Mortgage], after: Decimal, share: Decimal, assessed_value: Decimal | None = None
) -> Split:
    """Find the mortgages that are wholly safe, and the one that the limit runs through.

    `after` is the cash value, in kroner, of what ranks behind the last mortgage. The limit is the fraction
    `share` (the rules' g) of `assessed_value`, or of the sheet's own cash value where that is None.
    """
    # A mortgage with no unsafe price has to prove wholly safe, and with it all those before it.
    # Until the last of them is passed, the total is not known and nothing can be tested.
    last_unknown = -1
    total = after
    as_unsafe = []
    for index, (before, debt, _, unsafe_price) in enumerate(mortgages):
        if unsafe_price is None:
            last_unknown = index
        as_unsafe.append(ZERO if unsafe_price is None else whole_kroner(debt * unsafe_price))
        total += before + as_unsafe[index]

    ahead = ZERO
    for index, (before, debt, safe_price, unsafe_price) in enumerate(mortgages):
        ahead += before
        if index > last_unknown and ahead >= share * (total if assessed_value is None else assessed_value):
            return Split(index)
        if safe_price is None:
            raise PriceNeededError(index, safe=True)
        as_safe = whole_kroner(debt * safe_price)
        behind = total - ahead - as_unsafe[index]
        total = ahead + as_safe + behind
        limit = share * (total if assessed_value is None else assessed_value)
        if index < last_unknown or ahead + as_safe <= limit:
            ahead += as_safe
            continue
        if unsafe_price is None:
            raise PriceNeededError(index, safe=False)

        if assessed_value is None:
            numerator = share * (ahead + behind + unsafe_price * debt) - ahead
            exact = numerator / (unsafe_price * share + safe_price * (1 - share))
        else:
            exact = (limit - ahead) / safe_price
        safe_debt = whole_kroner(exact)
        if 0 < safe_debt < debt:
            return Split(index, Straddle(ahead, behind, exact, safe_debt))
        return Split(index if safe_debt <= 0 else index + 1)
    return Split(len(mortgages))
