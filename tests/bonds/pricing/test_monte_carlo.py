"""A simulation that shares no model code with the pricer: it gets the scheduled flow and the inputs.

It steps the short rate, prices bonds by numerical integration, and follows each group's loan
term by term.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest
from dateutil.relativedelta import relativedelta
from scipy.integrate import cumulative_trapezoid
from scipy.stats import truncnorm

from bonds.pricing.fixed_rate import CallablePricer
from bonds.pricing.illustrative import ILLUSTRATIVE as P
from tests.bonds.pricing.market import GROUPS, MODEL, TODAY, annuity

BOND = annuity("5.5", date(2029, 10, 1), loan_years=Decimal(20), interest_only_years=Decimal(3))
PAIRS, SPREAD = 20_000, 0.003

# Everything below is tabulated by day.
YEARS = np.arange(31 * 365) / 365
KAPPA = np.where(YEARS < 5, 0.05, 0.02)
SIGMA = np.select([YEARS < 2, YEARS < 10], [0.01, 0.008], 0.007)
DISCOUNT = np.exp(-YEARS * np.interp(YEARS, MODEL.curve.years, MODEL.curve.zero_rates))


def integral(values):
    return cumulative_trapezoid(values, YEARS, initial=0)


DECAY = np.exp(-integral(KAPPA))
REACH = integral(DECAY)
VARIANCE = integral((SIGMA / DECAY) ** 2) * DECAY**2


def zero_bonds(day, later, x):
    loading = (REACH[later] - REACH[day]) / DECAY[day]
    return DISCOUNT[later] / DISCOUNT[day] * np.exp(-np.outer(x, loading) - loading**2 * VARIANCE[day] / 2)


def prepayment_rates(day, days, repayments, x):
    """For each group, on the term date `days[0]`; `repayments` are those after it."""
    left = repayments.sum()
    repayments = repayments / left
    debts = repayments[::-1].cumsum()[::-1]
    prices = zero_bonds(day, days, x)
    rate = (prices[:, 0] - prices[:, 1:] @ repayments) / (prices[:, 1:] @ debts) + P.refinancing_spread / 4
    discounts = (1 + rate[:, None] * (1 - P.tax_rate)) ** -np.arange(1, len(debts) + 1)
    one, ten = zero_bonds(day, np.array([day + 365, day + 3650]), x).T
    slope = np.log(one) - np.log(ten) / 10
    mean = P.required_gain + P.required_gain_per_year * len(debts) / 4 - P.required_gain_per_slope * slope
    payments = repayments + debts * 0.055 / 4
    for group in GROUPS:
        loan_rate, debt, interest = (group.cash_rate or 0.055) / 4, 0.0, []
        for payment in payments[::-1]:
            debt = (debt + payment) / (1 + loan_rate)
            interest.insert(0, debt * loan_rate)
        old = discounts @ (payments - P.tax_rate * np.array(interest))
        size = group.loan_size * left / 100
        gain = (old - 1 - P.proportional_cost - P.fixed_cost / size) / old
        willing = truncnorm.cdf(gain, -mean / P.gain_deviation, np.inf, mean, P.gain_deviation)
        yield np.interp(size, P.loan_sizes, P.size_shares) * willing


@pytest.fixture(scope="module", params=[2, 5])
def bond(request):
    return replace(BOND, notice_months=request.param)


@pytest.fixture(scope="module")
def simulated(bond):
    flow, random = bond.flow, np.random.default_rng(2009)
    days = np.array([(day - TODAY).days for day in flow.dates])
    notices = [(day - relativedelta(months=bond.notice_months) - TODAY).days for day in flow.dates]
    settlement = (flow.settlement - TODAY).days
    x, accumulated, value, twin, life = np.zeros((5, 2 * PAIRS))
    alive, now = np.outer([group.weight for group in GROUPS], np.ones(2 * PAIRS)), 0
    for term, (notice, due) in enumerate(zip(notices, days, strict=True)):
        while now < notice:
            step = min(15, notice - now)
            middle, span, noise = now + step // 2, step / 365, random.standard_normal(PAIRS)
            move = VARIANCE[middle] * span + SIGMA[middle] * span**0.5 * np.r_[noise, -noise]
            after = x * np.exp(-KAPPA[middle] * span) + move * np.exp(-KAPPA[middle] * span / 2)
            accumulated += (x + after) / 2 * span
            x, now = after, now + step
        later, before = flow.repayment[term + 1 :], alive.sum(axis=0)
        if not (term == 0 and flow.ex_drawing) and len(later):
            # The rates depend on the path only through x, so a fine table of them is enough.
            table = np.linspace(x.min(), x.max() + 1e-9, 600)
            for row, rates in enumerate(prepayment_rates(now, days[term:], later, table)):
                alive[row] *= 1 - np.interp(x, table, rates)
        prepaid = (before - alive.sum(axis=0)) * later.sum()
        worth = DISCOUNT[now] * np.exp(-accumulated) * zero_bonds(now, np.array([due]), x)[:, 0]
        worth *= np.exp(-SPREAD * (due - settlement) / 365) / DISCOUNT[settlement]
        value += worth * (before * flow.payment[term] + prepaid)
        twin += worth * flow.payment[term]
        life += flow.years[term] * (before * flow.repayment[term] + prepaid) / 100
    exact_twin = flow.payment @ (DISCOUNT[days] * np.exp(-SPREAD * (days - settlement) / 365))
    value, twin, life = (sample.reshape(2, -1).mean(axis=0) for sample in (value, twin, life))
    # The non-callable twin, whose value is known, is the control variate.
    value -= np.polyfit(twin, value, 1)[0] * (twin - exact_twin / DISCOUNT[settlement])
    return SimpleNamespace(price=value - flow.accrued, life=life, twin=twin.mean() - flow.accrued)


def test_the_price_agrees_within_the_standard_error(bond, simulated):
    error = simulated.price.std() / PAIRS**0.5
    price = CallablePricer(MODEL, TODAY, P).clean_price(bond, oas_bp=SPREAD * 1e4)
    assert error < 0.015
    assert simulated.twin - price > 5, "the option must matter for the test to mean anything"
    assert price == pytest.approx(simulated.price.mean(), abs=3 * error)


def test_the_expected_flow_has_the_simulated_average_life(bond, simulated):
    [flow] = CallablePricer(MODEL, TODAY, P).expected_flows([bond])
    assert (flow.scheduled + flow.prepaid).sum() == pytest.approx(100, abs=1e-9)
    assert flow.average_life_years == pytest.approx(
        simulated.life.mean(), abs=3 * simulated.life.std() / PAIRS**0.5
    )
