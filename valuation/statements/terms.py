"""Finds the unit of a statement's remaining term, which the schema does not state, from the payments."""

import math
from decimal import Decimal

from core.messages import msg

UNITS = {"years": msg("in years"), "terms": msg("in terms"), "months": msg("in months")}
# The debt may be from before or after the term's payment, and a count of years is rounded.
_TOLERATED_SHARE, _TOLERATED_UNITS = 0.1, 1.5
_LONGEST_MONTHS = 50 * 12


def months_by_unit(count: int, terms_per_year: int) -> dict[str, int]:
    return {"years": count * 12, "terms": count * 12 // terms_per_year, "months": count}


def terms_by_payments(debt: Decimal, interest: Decimal, repayment: Decimal, *, serial: bool) -> float | None:
    """Return how many more payments it takes to repay the debt, or None if nothing is being repaid."""
    if repayment <= 0 or debt <= 0 or interest <= -min(repayment, debt):
        return None
    if serial or not interest:
        return float(debt / repayment)
    return math.log1p(interest / repayment) / math.log1p(interest / debt)


def fitting_units(count: int, terms_per_year: int, paid_in_terms: float | None) -> dict[str, int]:
    """Return each unit that `count` could be in, with the remaining term in months that it gives.

    A unit must fit the payments or, where there are none, give a term that a loan can have left.
    """
    candidates = months_by_unit(count, terms_per_year)
    if paid_in_terms is None:
        return {unit: months for unit, months in candidates.items() if months <= _LONGEST_MONTHS}
    expected, one_unit = paid_in_terms * 12 / terms_per_year, months_by_unit(1, terms_per_year)
    return {
        unit: months
        for unit, months in candidates.items()
        if abs(months - expected) <= max(_TOLERATED_SHARE * expected, _TOLERATED_UNITS * one_unit[unit])
    }
