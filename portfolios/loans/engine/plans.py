"""How a loan is repaid, and the rate at which its payments have a given value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

import scipy

from bonds.conventions.terms import Amortisation
from core.errors import InputError, Problem
from core.messages import msg
from tables.engine.formulas import annuity_factor

_LOWEST_RATE_PCT, _HIGHEST_RATE_PCT = -50, 500


def rounded(value: Decimal, decimals: int = 0) -> Decimal:
    """Round halves up, by default to whole kroner."""
    return value.quantize(Decimal(10) ** -decimals, ROUND_HALF_UP) + 0  # adding 0 turns -0 into 0


class Term(NamedTuple):
    """One term's interest and repayment, and the debt that is left after it."""

    interest: Decimal
    repayment: Decimal
    debt: Decimal

    @property
    def payment(self) -> Decimal:
        return self.interest + self.repayment


@dataclass(frozen=True, slots=True)
class Plan:
    """How a loan is repaid.

    `terms` counts all payments. The interest-only ones come first, and the last one always repays debt.
    """

    terms: int
    terms_per_year: int = 4
    amortisation: Amortisation = Amortisation.ANNUITY
    interest_only_terms: int = 0

    def per_term(self, rate_pct: Decimal) -> Decimal:
        """Convert a nominal rate in per cent a year to a fraction per term."""
        return rate_pct / 100 / self.terms_per_year

    @property
    def repaying_terms(self) -> int:
        if self.amortisation is Amortisation.BULLET:
            return 1
        return max(self.terms - self.interest_only_terms, 1)

    def schedule(self, debt: Decimal, rate_pct: Decimal) -> list[Term]:
        rate, repaying = self.per_term(rate_pct), self.repaying_terms
        # A serial loan's debt falls in a straight line, as that of an annuity without interest does.
        shape = Decimal(0) if self.amortisation is Amortisation.SERIAL else rate
        whole = annuity_factor(shape, Decimal(repaying))
        terms, before = [], debt
        for left in reversed(range(self.terms)):
            after = debt if left >= repaying else debt * annuity_factor(shape, Decimal(left)) / whole
            terms.append(Term(before * rate, before - after, after))
            before = after
        return terms


def values_left(payments: Sequence[Decimal], rate_per_term: Decimal) -> list[Decimal]:
    """Give the value of the payments still to come: at the start, and then after each term."""
    values = [Decimal(0)]
    for payment in reversed(payments):
        values.append((values[-1] + payment) / (1 + rate_per_term))
    return values[::-1]


def solve_rate_pct(miss: Callable[[Decimal], Decimal], field: str) -> Decimal:
    """Find the yearly rate at which `miss` is 0. If there is none, the fault is put on `field`."""
    if miss(Decimal(_LOWEST_RATE_PCT)) * miss(Decimal(_HIGHEST_RATE_PCT)) > 0:
        reason = msg("No rate fits this coupon and price. A price is per 100, such as 98.5.")
        raise InputError(Problem(reason, code="no_rate", field=field))
    root = scipy.optimize.brentq(
        lambda rate_pct: float(miss(rounded(Decimal(rate_pct), 14))),
        _LOWEST_RATE_PCT,
        _HIGHEST_RATE_PCT,
        xtol=1e-13,
        maxiter=500,
    )
    return rounded(Decimal(root), 12)
