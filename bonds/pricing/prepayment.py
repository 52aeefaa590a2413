"""How many borrowers prepay: the share s(L)·Φ(G) of those with loan size L and gain G."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from bonds.pricing.arrays import Floats, floats
from core.errors import InputError
from core.messages import msg

# The curve's slope is the long zero rate less the short one.
SLOPE_YEARS = (1.0, 10.0)


@dataclass(frozen=True, kw_only=True)
class PrepaymentParameters:
    """The prepayment model's parameters.

    Gains, rates and shares are fractions, and amounts are in the bond's currency.
    """

    tax_rate: float
    fixed_cost: float
    proportional_cost: float
    refinancing_spread: float
    """What a new loan costs above the model's par rate, including the price of its own option."""
    required_gain: float
    required_gain_per_year: float
    required_gain_per_slope: float
    """How much the required gain falls for each unit of slope."""
    gain_deviation: float
    lowest_gain: float | None
    """Where the normal distribution is truncated: no one prepays for less. None leaves it whole."""
    loan_sizes: tuple[float, ...]
    size_shares: tuple[float, ...]
    """The spline s: the most that can prepay in one term, at each of `loan_sizes`."""

    def __post_init__(self) -> None:
        problems = []
        if not self.gain_deviation > 0:
            problems.append(msg("The deviation of the required gain must be above zero."))
        if not 0 <= self.tax_rate < 1 or min(self.fixed_cost, self.proportional_cost) < 0:
            problems.append(msg("The tax rate must be from 0 to under 100 %, and no cost can be negative."))
        sizes, shares = self.loan_sizes, self.size_shares
        if not sizes or len(sizes) != len(shares) or (np.diff(sizes) <= 0).any():
            problems.append(msg("The loan sizes must rise, and each needs its share."))
        if not all(0 <= share < 1 for share in shares):
            problems.append(msg("Each loan size's share must be from 0 to under 100 %."))
        if problems:
            raise InputError(*problems)

    def size_share(self, loan_size: ArrayLike) -> Floats:
        return floats(np.interp(floats(loan_size), self.loan_sizes, self.size_shares))

    def mean_required_gain(self, years_left: ArrayLike, slope: ArrayLike) -> Floats:
        rise = self.required_gain_per_year * floats(years_left)
        return self.required_gain + rise - self.required_gain_per_slope * floats(slope)

    def willing_share(self, gain: ArrayLike, years_left: ArrayLike, slope: ArrayLike) -> Floats:
        """Return Φ(G), the share of borrowers whose required gain is below `gain`."""
        mean = self.mean_required_gain(years_left, slope)
        unwilling = scipy.special.ndtr((mean - floats(gain)) / self.gain_deviation)
        if self.lowest_gain is not None:
            unwilling = unwilling / np.maximum(
                scipy.special.ndtr((mean - self.lowest_gain) / self.gain_deviation), 1e-300
            )
        return floats(np.maximum(1 - unwilling, 0.0))

    def prepayment_rate(
        self, gain: ArrayLike, years_left: ArrayLike, slope: ArrayLike, loan_size: ArrayLike
    ) -> Floats:
        return self.size_share(loan_size) * self.willing_share(gain, years_left, slope)


@dataclass(frozen=True, slots=True)
class BorrowerGroup:
    weight: float
    """The group's bond debt, or its share of the series'."""
    loan_size: float
    """The average bond debt of a loan today."""
    cash_rate: float | None = None
    """The average yearly rate of the loans, bond loans counting at the coupon. None: all are bond loans."""
