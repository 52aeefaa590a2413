"""The value of a bond or a group of loans in each shock, at the spread that gives its price."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from bonds.conventions.cashflows import CashFlow
from bonds.pricing.curves import ZeroCurve, years_between
from bonds.pricing.fixed_rate import ExpectedFlow
from portfolios.cover.engine.positions import Payment


class Holding:
    """What the holder of 100 has on `today`, which is more than the buyer of 100 gets.

    A price is for a trade that settles some days later, and perhaps without the next repayment. What the
    trade leaves out is certain, and is valued apart. `own` is the holder's scheduled flow, and `traded`
    the buyer's, or None where the paper is repaid before a trade would settle.
    """

    def __init__(self, today: date, own: CashFlow, traded: CashFlow | None, spread: float) -> None:
        self.today, self.traded, self.spread = today, traded, spread
        before = sum(day <= traded.settlement for day in own.dates) if traded else len(own.dates)
        count = min(before + (traded.drawn_terms if traded else 0), len(own.dates))
        self.left = 1 - float(own.repayment[:count].sum()) / 100
        in_trade = dict(zip(traded.dates, traded.interest.tolist(), strict=True)) if traded else {}
        self.certain = [
            Payment(day, float(interest) - self.left * in_trade.get(day, 0.0), float(principal))
            for day, interest, principal in zip(own.dates[:count], own.interest, own.repayment, strict=False)
        ]

    def present_values(
        self, curves: Mapping[str, ZeroCurve], dirty_prices: Mapping[str, float]
    ) -> dict[str, float]:
        """Return the present value per 100 in each shock, keyed by the shock's name.

        `curves` has the curve in each shock, and `dirty_prices` the trade's value at settlement.
        """
        return {
            name: self._present_value(curve, dirty_prices.get(name, 0.0)) for name, curve in curves.items()
        }

    def _present_value(self, curve: ZeroCurve, dirty_price: float) -> float:
        amounts = [(paid.date, paid.interest + paid.principal) for paid in self.certain]
        if self.traded:
            amounts.append((self.traded.settlement, self.left * dirty_price))
        years = np.array([years_between(self.today, day) for day, _ in amounts])
        return float(
            (curve.discount(years) * np.exp(-self.spread * years)) @ [amount for _, amount in amounts]
        )

    def payments(self, expected: ExpectedFlow | None, call_price: float) -> list[Payment]:
        if expected is None:
            return self.certain
        interest = self.left * expected.interest
        principal = self.left * (expected.scheduled + expected.prepaid * call_price / 100)
        return [*self.certain, *map(Payment, expected.dates, interest.tolist(), principal.tolist())]
