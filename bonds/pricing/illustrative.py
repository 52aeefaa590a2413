"""The prepayment parameters that ship with the product. They are illustrative, not estimated.

The costs are those that Nykredit gave in September 2009 for a loan of 1 million kroner, without
the interest difference. The spline follows the order and size of the rates that it reported for
5 % NYK 2035 in 2005. The rest is made up to give risk figures of the published signs and sizes.
"""

from bonds.pricing.prepayment import PrepaymentParameters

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
