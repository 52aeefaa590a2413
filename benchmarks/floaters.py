"""Capped floaters, the ratchet and the equity-linked note on one core, each beside a much finer run."""

# First, as it holds NumPy to one core.
from benchmarks.callables import cpu_seconds  # isort: skip

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.fixing import Coupon
from bonds.conventions.terms import FixingTerms, Kind, Terms
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.floaters.contract import FloatingBond
from bonds.pricing.floaters.pricer import DEFAULT_FINENESS, FloaterPricer
from bonds.pricing.notes.market import EquityMarket, ShareMarket
from bonds.pricing.notes.observations import History
from bonds.pricing.notes.redemption import observe_basket
from bonds.pricing.notes.simulation import Sampling
from bonds.pricing.notes.terms import BasketShare, NoteTerms
from bonds.pricing.notes.value import note_figures, note_value
from bonds.pricing.risk import RiskFigures
from bonds.pricing.vasicek import RateModel, Volatility

TODAY = date(2009, 9, 1)
# Made up, as are the coupons in force, the spread and everything about the shares.
CURVE = ZeroCurve.from_yearly_rates([0.5, 2, 5, 10, 20, 30], [0.018, 0.026, 0.035, 0.041, 0.045, 0.043])
MODEL = RateModel(CURVE, Volatility((0.05, 0.02), (0.01, 0.008, 0.007), (5,), (2, 10)))
OAS_BP = 30
ERRORS = {
    **{"model_price": "Error", "oas_bp": "OAS, bp", "oabpv": "OABPV", "oac": "OAC"},
    **{"vega": "Vega", "key_rate_durations": "Key rates"},
}


class Result(NamedTuple):
    figures: RiskFigures
    finer: RiskFigures
    price_seconds: float
    all_seconds: float

    def error(self, name: str) -> float:
        ours, finer = getattr(self.figures, name), getattr(self.finer, name)
        if isinstance(ours, dict):
            return float(max(abs(ours[key] - finer[key]) for key in ours))
        return 0.0 if ours is None else float(abs(ours - finer))


def series() -> dict[str, Terms]:
    cibor = FixingTerms("CIBOR6M", Decimal("0.5"), cap_pct=Decimal(6))
    capped = Terms(
        isin="DK0009279887",
        kind=Kind.FLOATER,
        coupon_pct=Decimal("3.43"),
        maturity=date(2041, 10, 1),
        loan_years=Decimal(30),
        opens=date(2007, 12, 5),
        closes=date(2011, 8, 31),
        callable=True,
        call_price=Decimal(105),
        fixing=cibor,
    )
    ratchet = replace(capped, kind=Kind.RATCHET, currency="EUR", terms_per_year=2, coupon_pct=Decimal(5))
    return {
        "Capped floater 30S": capped,
        "The same, locking": replace(capped, fixing=replace(cibor, locks_at_cap=True)),
        "The same, no cap": replace(capped, fixing=replace(cibor, cap_pct=None)),
        "Ratchet 40Q": replace(ratchet, fixing=FixingTerms("EURSWAP10Y", Decimal(1))),
    }


def time_series(terms: Terms) -> Result:
    flow = cash_flow(terms, TODAY, coupon_pct=terms.coupon_pct)
    bond = FloatingBond(terms, flow, Coupon(terms.coupon_pct, None, None))
    price = FloaterPricer(MODEL, TODAY, bond).clean_price(OAS_BP)

    def everything() -> object:
        pricer = FloaterPricer(MODEL, TODAY, bond)
        return pricer.figures(price), pricer.asset_swap(), pricer.expected_flow(OAS_BP)

    return Result(
        FloaterPricer(MODEL, TODAY, bond).figures(price),
        FloaterPricer(MODEL, TODAY, bond, DEFAULT_FINENESS.halved()).figures(price),
        cpu_seconds(lambda: FloaterPricer(MODEL, TODAY, bond).clean_price(OAS_BP), 3),
        cpu_seconds(everything, 2),
    )


def time_note() -> Result:
    """DDBO 502 B on its trade date, when all 110 prices are still to come."""
    day, shares = date(2009, 6, 16), tuple(BasketShare(str(n), str(n)) for n in range(10))
    ends = ((1, 22), (2, 24), (3, 24), (4, 22), (5, 22), (6, 23))
    terms = NoteTerms(
        isin="SE0002869123",
        name="DDBO 502 B",
        currency="SEK",
        nominal=Decimal(10000),
        issue_price=Decimal(110),
        issue_date=date(2009, 6, 22),
        maturity=date(2014, 7, 10),
        participation=Decimal("1.8"),
        cap_pct=Decimal(70),
        shares=shares,
        start_dates=tuple(date(2009, *month_day) for month_day in ((6, 22), (7, 22), (8, 24), (9, 22))),
        end_dates=(date(2013, 12, 23), *(date(2014, *month_day) for month_day in ends)),
    )
    basket = observe_basket(terms, History(day, {}))
    markets = {share.isin: ShareMarket(100, 0.25 + 0.02 * n, 0.03) for n, share in enumerate(shares)}
    market = EquityMarket(day, CURVE, markets, {frozenset(pair): 0.5 for pair in combinations(markets, 2)})
    found = note_figures(basket, market, 100.0)
    finer = note_figures(basket, market, 100.0, Sampling(seed=2, control_points=2**19, exact_points=2**13))
    errors = found.value.standard_error, finer.value.standard_error
    print("The note's standard error is {:.4f}; the finer run's {:.4f}".format(*errors))
    return Result(
        found.risk,
        finer.risk,
        cpu_seconds(lambda: note_value(basket, market), 3),
        cpu_seconds(lambda: note_figures(basket, market, 100.0), 2),
    )


def main() -> None:
    results = {name: time_series(terms) for name, terms in series().items()} | {
        "Note DDBO 502 B": time_note()
    }
    print(
        "Errors are against half of each step, or 8 to 16 times the points from another seed. Times are CPU."
    )
    print(f"{'':20}{'Price':>9}", *(f"{label:>9}" for label in ERRORS.values()), " Price, s   All, s")
    for name, result in results.items():
        errors = (f"{result.error(figure):9.4f}" for figure in ERRORS)
        times = f"{result.price_seconds:9.2f}{result.all_seconds:9.2f}"
        print(f"{name:20}{result.figures.model_price:9.4f}", *errors, times)
    print("Target: errors under 0.01 in price and 0.05 in OAC, in about a second or less")
