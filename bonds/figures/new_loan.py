"""The series that new loans are made in on a day, which sets the refinancing rate."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import isfinite

from django.db.models import Q

from bonds.conventions.terms import Kind
from bonds.models import Quote, Series
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.new_loans import QuotedSeries, by_preference, refinancing_spread
from bonds.services import market, register

# A spread from an older price would say more about how rates have moved since than about the bond.
OLDEST_PRICE_DAYS = 31


@dataclass(frozen=True, slots=True)
class NewLoan:
    isin: str
    price: float
    spread: float
    """Over the curve's par rate, as a fraction."""


def new_loan_on(currency: str, day: date, curve: ZeroCurve) -> NewLoan | None:
    """None where no open callable series has a fresh price below par."""
    series = Series.objects.filter(
        Q(closes=None) | Q(closes__gte=day),
        currency=currency,
        kind=Kind.FIXED,
        callable=True,
        maturity__gt=day,
    )
    quotes = market.newest(Quote, series, day).filter(date__gte=day - timedelta(OLDEST_PRICE_DAYS))
    prices = {row[0]: row[1:] for row in quotes.values_list("isin", "date", "price")}
    quoted = [QuotedSeries(one.terms, *prices[one.isin]) for one in series if one.isin in prices]
    for chosen in by_preference(quoted, day):
        [position], price = register.positions(day, [chosen.terms.isin]), float(chosen.price)
        if position.flow and isfinite(spread := refinancing_spread(curve, day, position.flow, price)):
            # Rounded, so that two machines agree on whether stored figures still stand.
            return NewLoan(chosen.terms.isin, price, round(spread, 7))
    return None
