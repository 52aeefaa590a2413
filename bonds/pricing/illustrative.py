"""The prepayment parameters that ship with the product. They are illustrative, not estimated.

The costs are those that Nykredit gave in September 2009 for a loan of 1 million kroner, without
the interest difference. The spline follows the order and size of the rates that it reported for
5 % NYK 2035 in 2005. The rest is made up to give risk figures of the published signs and sizes.
"""

from dataclasses import replace

from bonds.pricing.prepayment import PrepaymentParameters

# The euro is at its central rate, from which the krone does not stray.
KRONER_PER_UNIT = {"DKK": 1.0, "EUR": 7.46038}

ILLUSTRATIVE = PrepaymentParameters(
    tax_rate=0.33,
    fixed_cost=10_525.0,
    proportional_cost=0.0025,
    refinancing_spread=0.009,
    required_gain=0.02,
    required_gain_per_year=0.0015,
    required_gain_per_slope=0.5,
    gain_deviation=0.04,
    lowest_gain=0.0,
    loan_sizes=(100_000.0, 350_000.0, 750_000.0, 2_000_000.0, 5_000_000.0),
    size_shares=(0.18, 0.18, 0.25, 0.35, 0.55),
)


def from_kroner(amount: float, currency: str) -> float:
    return float(round(amount / KRONER_PER_UNIT[currency]))


def illustrative_in(currency: str) -> PrepaymentParameters:
    """Return the same borrowers, with their costs and loan sizes in this currency."""
    return replace(
        ILLUSTRATIVE,
        fixed_cost=from_kroner(ILLUSTRATIVE.fixed_cost, currency),
        loan_sizes=tuple(from_kroner(size, currency) for size in ILLUSTRATIVE.loan_sizes),
    )
