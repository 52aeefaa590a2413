"""Bonds shaped like series 30S and 40Q, on a made-up curve of 2009."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.fixing import Coupon
from bonds.conventions.terms import MONEY_MARKET_FACTOR, FixingTerms, Kind, Terms
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.floaters.contract import FloatingBond
from bonds.pricing.floaters.pricer import FloaterPricer
from bonds.pricing.vasicek import RateModel, Volatility

TODAY = date(2009, 9, 1)
KAPPA, SIGMA = 0.03, 0.008
CURVE = ZeroCurve.from_yearly_rates(
    [0.5, 1, 2, 5, 10, 20, 30], [0.018, 0.02, 0.026, 0.035, 0.041, 0.045, 0.043]
)
MODEL = RateModel(CURVE, Volatility.constant(KAPPA, SIGMA))

CAPPED = Terms(
    isin="DK0009279887",
    kind=Kind.FLOATER,
    coupon_pct=Decimal("3.5"),
    maturity=date(2041, 10, 1),
    loan_years=Decimal(30),
    opens=date(2007, 12, 5),
    closes=date(2011, 8, 31),
    callable=True,
    call_price=Decimal(105),
    fixing=FixingTerms("CIBOR6M", Decimal("0.8"), MONEY_MARKET_FACTOR, cap_pct=Decimal(5)),
)
RATCHET = replace(
    CAPPED,
    isin="DK0009278996",
    kind=Kind.RATCHET,
    currency="EUR",
    coupon_pct=Decimal("5.5"),
    terms_per_year=2,
    maturity=date(2039, 10, 1),
    opens=date(2007, 10, 2),
    closes=date(2009, 8, 31),
    fixing=FixingTerms("EURSWAP10Y", Decimal(1)),
)
ONE_LOAN = {"opens": None, "closes": None, "loan_years": None}


def with_fixing(terms, **changes):
    return replace(terms, fixing=replace(terms.fixing, **changes))


def pricer(terms, model=MODEL, today=TODAY, *, locked=False, published=None, known=None, **options):
    """The coupon in force is the terms' own."""
    flow = cash_flow(terms, today, coupon_pct=terms.coupon_pct, published=published)
    coupon = Coupon(terms.coupon_pct, None, None, locked=locked)
    return FloaterPricer(model, today, FloatingBond(terms, flow, coupon, **(known or {})), **options)
