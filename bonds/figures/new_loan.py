"""The series that new loans are made in on a day, which sets the refinancing rate."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from math import isfinite

from django.db.models import Q

from bonds.conventions.terms import Kind
from bonds.models import Curve, Quote, Series
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.new_loans import QuotedSeries, by_preference, refinancing_spread
from bonds.services import market, register
from core.messages import Message, msg

# A spread from an older price would say more about how rates have moved since than about the bond.
OLDEST_PRICE_DAYS = 31
_NEAR_PAR = 94
_USUAL_SPREAD = (0.0, 0.04)


@dataclass(frozen=True, slots=True)
class NewLoan:
    isin: str
    price: float
    spread: float
    """Over the curve's par rate, as a fraction."""
    day: date
    """That of the price."""

    def cautions(self, trade_date: date) -> Iterator[Message]:
        """Yield a warning for each weakness of this price, since every callable's figures depend on it."""
        if self.day < trade_date:
            yield msg("A new loan's spread is from a price of {day:date}.", day=self.day)
        if self.price < _NEAR_PAR:
            yield msg(
                "A new loan's spread is from {isin} at {price:2f}, far below par. New loans are likely to "
                "cost more, so prepayment may be overstated. Import the price of an open series nearer par.",
                isin=self.isin,
                price=self.price,
            )
        if not _USUAL_SPREAD[0] <= self.spread <= _USUAL_SPREAD[1]:
            yield msg(
                "A new loan's spread of {spread:2f} points is unusual. Check the curve, and the price and "
                "terms of {isin}.",
                spread=self.spread * 100,
                isin=self.isin,
            )


def new_loan_on(currency: str, day: date, curve: ZeroCurve) -> NewLoan | None:
    """Return the series that new loans are made in, or None if no open callable has a fresh price below par.

    An older price is measured against the curve of its own day, where there is one.
    """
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
        [position], price = register.positions(chosen.day, [chosen.terms.isin]), float(chosen.price)
        own = _curve_of(currency, chosen.day) or curve
        if position.flow and isfinite(spread := refinancing_spread(own, chosen.day, position.flow, price)):
            # Rounded, so that two machines agree on whether stored figures still stand.
            return NewLoan(chosen.terms.isin, price, round(spread, 7), chosen.day)
    return None


def _curve_of(currency: str, day: date) -> ZeroCurve | None:
    found = Curve.objects.filter(currency=currency, date=day).first()
    if found is None:
        return None
    return ZeroCurve.from_yearly_rates(found.years, (rate / 100 for rate in found.zero_rates_pct))
