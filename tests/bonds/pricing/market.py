"""A made-up market that resembles September 2009, and bonds to price in it."""

import csv
from datetime import date
from decimal import Decimal

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.terms import Terms
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.gains import CallableBond
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.vasicek import RateModel, Volatility
from tests.support import EXAMPLES

TODAY = date(2009, 9, 1)
MODEL = RateModel(
    ZeroCurve.from_yearly_rates(
        [0.25, 1, 2, 5, 10, 15, 20, 30], [0.017, 0.019, 0.024, 0.033, 0.039, 0.043, 0.044, 0.042]
    ),
    Volatility((0.05, 0.02), (0.01, 0.008, 0.007), (5,), (2, 10)),
)
GROUPS = (
    BorrowerGroup(0.03, 120_000),
    BorrowerGroup(0.12, 360_000, cash_rate=0.062),
    BorrowerGroup(0.27, 740_000),
    BorrowerGroup(0.43, 1_600_000, cash_rate=0.056),
    BorrowerGroup(0.15, 6_000_000),
)


def annuity(coupon, maturity, today=TODAY, groups=GROUPS, **terms):
    series = Terms(isin="TEST", coupon_pct=Decimal(coupon), maturity=maturity, callable=True, **terms)
    return CallableBond(cash_flow(series, today), groups, float(series.call_price))


def nykredit():
    """The seven bonds by name, with made-up borrowers, and their published prices."""

    def rows(name):
        with (EXAMPLES / "nykredit-2009" / name).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    groups = tuple(BorrowerGroup(group.weight, group.loan_size) for group in GROUPS)
    bonds = {
        row["name"]: annuity(
            row["coupon"],
            date.fromisoformat(row["maturity"]),
            groups=groups,
            loan_years=Decimal(row["loan_years"]),
            interest_only_years=Decimal(row["interest_only_years"]),
            opens=date.fromisoformat(row["opens"]),
            closes=date.fromisoformat(row["closes"]),
        )
        for row in rows("bonds.csv")
    }
    return bonds, [float(row["price"]) for row in rows("quotes.csv")]
