"""The gain from refinancing. Bonds lie along the last axis, where the loops are vectorised."""

from bonds.pricing.arrays import Floats, Reals
from bonds.pricing.kernels.compiling import compiled


@compiled
def keep_apart(rates: Floats, cash_rates: Floats) -> None:
    """Add a tiny amount to a rate that equals a cash rate, because `gains` would divide 0 by 0."""
    dates, nodes, bonds = rates.shape
    for date in range(dates):
        for node in range(nodes):
            for g in range(len(cash_rates)):
                for b in range(bonds):
                    rates[date, node, b] += 1e-9 * (abs(cash_rates[g, b] - rates[date, node, b]) < 1e-10)


@compiled
def discounted_debts(left: Floats, factors: Floats, totals: Floats) -> None:
    """Write to `totals` the discounted sum of the debt in each later term, by date, rate and bond.

    This is Horner's rule, four terms at a time. `left` ends with three dates of zeros.
    """
    dates, rates, bonds = factors.shape
    for date in range(dates):
        for rate in range(rates):
            total, factor = totals[date, rate], factors[date, rate]
            for block in range((dates - date + 2) // 4 - 1, -1, -1):
                term = date + 4 * block
                first, second, third, fourth = left[term], left[term + 1], left[term + 2], left[term + 3]
                for b in range(bonds):
                    v = factor[b]
                    total[b] = v * (first[b] + v * (second[b] + v * (third[b] + v * (fourth[b] + total[b]))))


@compiled
def gains(
    rates: Floats,
    debts: Floats,
    coupons: Floats,
    cash_rates: Floats,
    cash_debts: Floats,
    outlays: Floats,
    tax: float,
    result: Reals,
) -> None:
    """Fill `result` with the gain by date, group, rate and bond.

    Rates are fractions per term, and amounts are per 1 of debt left.
    """
    (dates, nodes, bonds), groups = rates.shape, len(cash_rates)
    for date in range(dates):
        for g in range(groups):
            for node in range(nodes):
                for b in range(bonds):
                    rate, cash_rate = rates[date, node, b], cash_rates[g, b]
                    before_tax = 1 + (coupons[b] - rate) * debts[date, node, b]
                    # A cash loan has the bond's payments, but more of each is interest and so deductible.
                    # The deductions are worth tax × cash rate × (before tax - cash debt) / gap.
                    gap = cash_rate - rate
                    deductions = tax * cash_rate * (before_tax - cash_debts[date, g, b])
                    result[date, g, node, b] = 1 - outlays[date, g, b] * gap / (before_tax * gap - deductions)
