"""Cash flows and yields for 2,000 series, beside QuantLib building and solving the same bonds."""

import gc
import sys
import time
from datetime import date
from decimal import Decimal

import numpy as np
import QuantLib as ql

from bonds.conventions.cashflows import CashFlow, Purchase, cash_flows
from bonds.conventions.terms import Amortisation, Terms
from bonds.conventions.yields import yield_figures

TRADE_DATES = [date(2025, 1, day) for day in range(13, 18)]
SERIES = 2000


def market() -> list[Terms]:
    """Made-up series, no two alike: mostly annuities with three-year opening periods."""
    random = np.random.default_rng(1)
    series = []
    for number in range(SERIES):
        years = int(random.choice([10, 20, 30, 30, 30]))
        opens = date(2024 - int(random.integers(0, years - 3)), 9, int(random.integers(1, 29)))
        shape = Amortisation(random.choice(["annuity", "serial", "bullet"], p=[0.7, 0.1, 0.2]))
        series.append(
            Terms(
                isin=str(number),
                coupon_pct=Decimal(int(random.integers(-1, 15))) / 2,
                maturity=date(opens.year + 3 + years, 10, 1),
                amortisation=shape,
                terms_per_year=1 if shape == Amortisation.BULLET else 4,
                loan_years=Decimal(years),
                interest_only_years=Decimal(int(random.choice([0, 10])) if years == 30 else 0),
                opens=opens,
                closes=date(opens.year + 3, 8, 31),
                interest_from=date(opens.year - 1, 10, 1),
            )
        )
    return series


def quantlib_yield_pct(flow: CashFlow, notionals: list[float], price: float) -> float:
    rule, basis = ql.Unadjusted, ql.ActualActual(ql.ActualActual.ISMA)
    numbers = flow.first_number - 1, flow.first_number + len(notionals) - 1
    start, end = (ql.Date.from_date(flow.schedule.date_of(number)) for number in numbers)
    term = ql.Period(flow.schedule.terms_per_year)
    schedule = ql.Schedule(start, end, term, ql.NullCalendar(), rule, rule, ql.DateGeneration.Backward, False)
    bond = ql.AmortizingFixedRateBond(0, notionals, schedule, [flow.coupon_pct / 100], basis, rule)
    clean, settlement = ql.BondPrice(price, ql.BondPrice.Clean), ql.Date.from_date(flow.settlement)
    return 100 * float(bond.bondYield(clean, basis, ql.Compounded, ql.Annual, settlement))


def compare(series: list[Terms], prices: list[float], traded: date) -> tuple[float, float, float]:
    """Our seconds, QuantLib's, and the largest difference in basis points."""
    gc.collect()
    start = time.process_time()
    built = cash_flows([Purchase(terms, traded) for terms in series])
    flows = [flow for flow in built if isinstance(flow, CashFlow)]
    ours = yield_figures(flows, prices).yield_pct
    our_seconds = time.process_time() - start

    # QuantLib has no generic cash flow, so it is given the outstanding debts for nothing.
    notionals = [flow.outstanding.tolist() for flow in flows]
    gc.collect()
    start = time.process_time()
    theirs = list(map(quantlib_yield_pct, flows, notionals, prices))
    return our_seconds, time.process_time() - start, 100 * np.abs(ours - theirs).max()


def main() -> None:
    series = market()
    prices = [min(100 - 5 * (4 - float(terms.coupon_pct)), 104) for terms in series]
    # A new trade date each time, so that no run reuses the dates that another has worked out.
    runs = np.array([compare(series, prices, traded) for traded in TRADE_DATES])
    ours, theirs, worst_bp = *np.median(runs[:, :2], axis=0), runs[:, 2].max()
    if not worst_bp < 0.001:
        sys.exit(f"The yields differ by up to {worst_bp} bp")
    print(f"{SERIES:,} series, QuantLib (yields): {theirs:.3f} s")
    print(f"{SERIES:,} series, ours (yields, durations and convexities): {ours:.3f} s")
    print(f"Ours is {theirs / ours:.1f} times as fast (target: at least 5)")
    print(f"The largest difference is {worst_bp:.0e} bp")
