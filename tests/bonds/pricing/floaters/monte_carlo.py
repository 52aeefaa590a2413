"""Floaters and ratchets path by path, sharing no pricing code with the lattice.

It takes none of the lattice's short cuts: all five days are observed, the reference is rounded,
and each cohort of loans has its own annuity. Calls are decided by regression (Longstaff-Schwartz).
The model is Hull-White as in Brigo and Mercurio: r = x + a function of time, and x has mean 0.
"""

from math import exp, sqrt

import numpy as np
from dateutil.relativedelta import relativedelta
from scipy.stats import norm

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.fixing import observation_days
from bonds.conventions.terms import Kind
from core.calendars import DANISH
from tests.bonds.support import loan_cohorts


class Paths:
    def __init__(self, curve, kappa, sigma, today, pairs):
        self.curve, self.kappa, self.sigma, self.today = curve, kappa, sigma, today
        self.rng, self.now = np.random.default_rng(11), 0.0
        self.x, self.integral = np.zeros((2, 2 * pairs))

    def years(self, day):
        return (day - self.today).days / 365

    def b(self, span):
        return (1 - exp(-self.kappa * span)) / self.kappa

    def v(self, span):
        """The variance of the integral of x."""
        return (self.sigma / self.kappa) ** 2 * (span - 2 * self.b(span) + self.b(2 * span) / 2)

    def move_to(self, day):
        span, self.now = self.years(day) - self.now, self.years(day)
        shocks = self.rng.standard_normal((2, len(self.x) // 2))
        first, second = np.hstack((shocks, -shocks))
        deviation = self.sigma * sqrt(self.b(2 * span) / 2)
        shared = (self.sigma * self.b(span)) ** 2 / 2 / deviation
        own = sqrt(max(self.v(span) - shared**2, 0))
        self.integral = self.integral + self.b(span) * self.x + shared * first + own * second
        self.x = self.x * exp(-self.kappa * span) + deviation * first

    def discount(self):
        return self.curve.discount(self.now) * np.exp(-self.integral - self.v(self.now) / 2)

    def zero_bond(self, day):
        now, then = self.now, self.years(day)
        level = self.curve.discount(then) / self.curve.discount(now)
        return level * np.exp(
            (self.v(then - now) - self.v(then) + self.v(now)) / 2 - self.b(then - now) * self.x
        )

    def reference(self, name, day):
        start = DANISH.add_days(day, 2)
        if name == "CIBOR6M":
            end = start + relativedelta(months=6)
            return (self.zero_bond(start) / self.zero_bond(end) - 1) * 360 / (end - start).days
        legs = [self.zero_bond(start + relativedelta(years=n)) for n in range(1, 11)]
        return (self.zero_bond(start) - legs[-1]) / sum(legs)

    def controls(self):
        """Quantities with a known mean of 0."""
        z = self.x / (self.sigma * sqrt(self.b(2 * self.now) / 2))
        calls = [np.maximum(z - k, 0) - norm.pdf(k) + k * norm.sf(k) for k in (0, 0.7, 1.5)]
        return [*calls, self.discount() - self.curve.discount(self.now)]


def dirty_value(terms, curve, kappa, sigma, today, spread, pairs=4_000, counted=slice(None)):
    """The value per 100 and its standard error. Resets must fall on term dates."""
    flow, fixing = cash_flow(terms, today, coupon_pct=terms.coupon_pct), terms.fixing
    paths, per_year = Paths(curve, kappa, sigma, today, pairs), terms.terms_per_year
    coupon = np.full(2 * pairs, float(terms.coupon_pct) / 100)
    growth, cohorts = 1 + coupon[0] / per_year, loan_cohorts(terms)
    debts = [
        weight
        * (1 - growth ** -(last - max(first, flow.first_number) + 1))
        / (1 - growth ** -(last - first + 1))
        for weight, first, last in cohorts
    ]
    steps, controls = [], []
    for number, day in enumerate(flow.dates, flow.first_number):
        following = coupon
        if day.month in fixing.reset_months and day < flow.dates[-1]:
            rates = []
            for observed in observation_days(fixing, day):
                paths.move_to(observed)
                rates.append(paths.reference(fixing.reference, observed))
            following = _next_coupon(terms, coupon, np.round(np.mean(rates[counted], axis=0), 4))
        paths.move_to(day)
        rate, before = coupon / per_year + 1e-12, sum(debts)
        if number > flow.first_number or not flow.ex_drawing:
            debts = [
                debt * (1 - rate / ((1 + rate) ** (last - number + 1) - 1))
                if first <= number <= last
                else debt
                for debt, (_, first, last) in zip(debts, cohorts, strict=True)
            ]
        discount = paths.discount() * exp(-spread * paths.now)
        steps.append((discount, rate, 1 - sum(debts) / before, paths.x, following))
        if number % (2 * per_year) == 0:
            controls += paths.controls()
        coupon = following

    present = 0.0
    for index, (discount, rate, repaid, x, coupon) in reversed(list(enumerate(steps))):
        left = present / discount
        if terms.callable and index < len(steps) - 1 and (index or not flow.ex_drawing):
            left = left - 0.25 * (_regressed(left, x, coupon) > 1.05) * (left - 1.05)
        present = discount * (rate + repaid + (1 - repaid) * left)
    settlement = paths.years(flow.settlement)
    values = 100 * present / (curve.discount(settlement) * exp(-spread * settlement))
    columns = np.column_stack((values, np.ones(2 * pairs), *controls)).reshape(2, pairs, -1).mean(axis=0)
    fit = np.linalg.lstsq(columns[:, 1:], columns[:, 0])[0]
    return fit[0], np.std(columns[:, 0] - columns[:, 1:] @ fit) / sqrt(pairs)


def _next_coupon(terms, coupon, reference):
    fixing = terms.fixing
    new = (reference + float(fixing.spread_pct) / 100) * float(fixing.factor)
    if fixing.floor_pct is not None:
        new = np.maximum(new, float(fixing.floor_pct) / 100)
    if terms.kind == Kind.RATCHET:
        return np.minimum(new, coupon)
    cap = float(fixing.cap_pct or "inf") / 100
    return np.where(fixing.locks_at_cap & (coupon >= cap), cap, np.minimum(new, cap))


def _regressed(values, x, coupon):
    u, v = x / x.std(), (coupon - coupon.mean()) / 0.01
    at_top = coupon == coupon.max()
    basis = np.column_stack(
        [u**i * v**j for i in range(5) for j in range(3) if i + j < 5] + [at_top, at_top * u]
    )
    return basis @ np.linalg.lstsq(basis.T @ basis, basis.T @ values)[0]
