"""Callable bonds on one core, beside QuantLib's finite-difference engine."""

import os

# Before NumPy loads, since its linear algebra reads these once.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import resource
import sys
import time
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial

import numpy as np
import QuantLib as ql

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.terms import Amortisation, Terms
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.fixed_rate import CALLABLE_RESOLUTION, CallablePricer, scheduled_valuer
from bonds.pricing.gains import CallableBond
from bonds.pricing.grid import Resolution
from bonds.pricing.illustrative import ILLUSTRATIVE
from bonds.pricing.optimal import optimally_called_price
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.vasicek import RateModel, Volatility

TODAY = date(2025, 1, 1)
REFERENCE, TOLERANCE = 95.1501, 0.002
STATES = (121, 101, 81, 71, 61, 51, 41)
BONDS = 2000


def our_price(states: int) -> float:
    terms = Terms(isin="", coupon_pct=Decimal(5), maturity=date(2055, 1, 1), amortisation=Amortisation.BULLET)
    model = RateModel(ZeroCurve.flat(0.045), Volatility.constant(0.03, 0.008))
    flow = cash_flow(terms, TODAY, settlement=TODAY)
    return optimally_called_price(model, TODAY, flow, resolution=Resolution(states, 8, 4.5))


def quantlib_price(states: int) -> float:
    """The bond less a Bermudan receiver swaption, exercised two months before each term date."""
    today = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2025)
    days, calendar, quarter, rule = ql.Actual365Fixed(), ql.NullCalendar(), ql.Period("3M"), ql.Unadjusted
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.045, days))
    terms = ql.Schedule(
        today, ql.Date(1, 1, 2055), quarter, calendar, rule, rule, ql.DateGeneration.Forward, False
    )
    index = ql.IborIndex("quarter", quarter, 0, ql.DKKCurrency(), calendar, rule, False, days, curve)
    swap = ql.VanillaSwap(
        ql.Swap.Receiver, 100, terms, 0.05, ql.Thirty360(ql.Thirty360.BondBasis), terms, index, 0, days
    )
    dates = list(terms)[1:]
    option = ql.Swaption(swap, ql.BermudanExercise([day - ql.Period("2M") for day in dates[:-1]]))
    option.setPricingEngine(ql.FdHullWhiteSwaptionEngine(ql.HullWhite(curve, 0.03, 0.008), 100, states))
    return float(
        sum(1.25 * curve.discount(day) for day in dates) + 100 * curve.discount(dates[-1]) - option.NPV()
    )


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def coarsest(price: Callable[[int], float], tolerance: float) -> int:
    """The fewest states that are within the tolerance, and not by luck: all finer grids are too."""
    good = None
    for states in STATES:
        if abs(price(states) - REFERENCE) > tolerance:
            break
        good = states
    if good is None:
        sys.exit(f"{price.__name__} is not within {tolerance} of {REFERENCE} on the finest grid")
    return good


def market() -> tuple[list[CallableBond], list[float]]:
    """Made-up 30-year series with 20 to 30 years left, no two alike."""
    random = np.random.default_rng(1)
    bonds, prices = [], []
    for _ in range(BONDS):
        coupon = round(random.uniform(1, 7), 3)
        terms = Terms(
            isin="",
            coupon_pct=Decimal(str(coupon)),
            maturity=date(int(random.integers(2045, 2055)), int(random.choice([1, 4, 7, 10])), 1),
            loan_years=Decimal(30),
            interest_only_years=Decimal(int(random.choice([0, 10]))),
        )
        groups = tuple(
            BorrowerGroup(weight, size * random.uniform(0.7, 1.3), (coupon + random.uniform(0, 0.5)) / 100)
            for weight, size in zip(random.dirichlet(np.ones(5)), ILLUSTRATIVE.loan_sizes, strict=True)
        )
        prices.append(min(100 - 8 * (4.5 - coupon), 100 + coupon / 2))
        bonds.append(CallableBond(cash_flow(terms, TODAY), groups, below_par=prices[-1] < 100))
    return bonds, prices


def main() -> None:
    seconds, chosen, tolerance = {}, {}, TOLERANCE
    for name, price, repeats in (("QuantLib", quantlib_price, 3), ("ours", our_price, 20)):
        states = chosen[name] = coarsest(price, tolerance)
        found = price(states)
        # Ours must be as close as QuantLib turned out to be, down to the reference's last digit.
        tolerance = max(abs(found - REFERENCE), 1e-4)
        seconds[name] = cpu_seconds(partial(price, states), repeats)
        print(f"Bullet, {name}: {found:.4f} on {states} states in {seconds[name] * 1e3:.1f} ms")
    print(f"Ours is {seconds['QuantLib'] / seconds['ours']:.0f} times as fast (target: at least 100)")

    bonds, prices = market()
    model = RateModel(
        ZeroCurve.from_yearly_rates([1, 5, 10, 30], [0.025, 0.03, 0.034, 0.035]),
        Volatility((0.05, 0.02), (0.01, 0.008, 0.007), (5,), (2, 10)),
    )

    def reprice() -> None:
        figures = CallablePricer(model, TODAY, ILLUSTRATIVE).figures(bonds, prices, full=False)
        if any(found.oac is None for found in figures):
            sys.exit("Some bonds were not priced")

    def everything() -> None:
        """What is stored for a series: key rates, vega, expected flow, option value and asset swap too."""
        pricer = CallablePricer(model, TODAY, ILLUSTRATIVE)
        spreads = np.array([found.oas_bp for found in pricer.figures(bonds, prices)]) / 1e4
        scheduled_valuer(TODAY, [bond.flow for bond in bonds])(model)(spreads)
        for flow in pricer.expected_flows(bonds):
            flow.payments_by_year(100)
        swaps = pricer.asset_swap_spreads_bp(bonds, prices)
        if [swap is not None for swap in swaps] != [bond.below_par for bond in bonds]:
            sys.exit("Some bonds have no asset-swap spread")

    peer = partial(quantlib_price, chosen["QuantLib"])
    for name, work, target in (("OAS, OABPV and OAC", reprice, 3), ("All figures", everything, 15)):
        # In turns, since the machine's speed drifts.
        turns = [(cpu_seconds(work), cpu_seconds(peer)) for _ in range(3)]
        took, theirs = map(min, zip(*turns, strict=True))
        print(
            f"{name} for {BONDS:,} five-group callables: {took:.2f} s, "
            f"or {took / theirs:.1f} QuantLib prices (target: at most {target})"
        )
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    print(f"Peak memory: {megabytes:.0f} MB (target: under 1,024)")

    sample, quotes = bonds[::20], prices[::20]
    runs = [
        [
            [one.model_price, one.oas_bp, one.oabpv, one.oac]
            for one in pricer.figures(sample, quotes, full=False)
        ]
        for pricer in (
            CallablePricer(model, TODAY, ILLUSTRATIVE, resolution)
            for resolution in (CALLABLE_RESOLUTION, CALLABLE_RESOLUTION.halved().halved())
        )
    ]
    errors = np.abs(np.diff(np.array(runs), axis=0)).max(axis=(0, 1))
    print(
        "Largest error in {} of them, against a quarter of each step: price {:.4f}, OAS {:.2f} bp, "
        "OABPV {:.4f}, OAC {:.3f}".format(len(sample), *errors)
    )
