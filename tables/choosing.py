"""Which of the stored quotes count for an edition."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from bonds.conventions.terms import Amortisation, Kind, Terms
from bonds.models import Series
from bonds.services import quotes
from core.messages import Message
from tables.engine.averages import key_of, nearest_first
from tables.engine.calendar import Period, next_ordinary
from tables.engine.catalogue import KRONER, Group
from tables.engine.inputs import BondQuote, LeftOut, QuotedBond
from tables.models import Edition

# How far back the nearest day with data may lie.
FALL_BACK = timedelta(days=365)
_DAY = timedelta(days=1)
# By whether the bonds are callable, and whether they are bullets.
_GROUPS = {
    (True, False): Group.CALLABLE,
    (False, False): Group.NONCALLABLE,
    (True, True): Group.CALLABLE_BULLET,
    (False, True): Group.NONCALLABLE_BULLET,
}

Span = tuple[date, date]


def fall_back_span(period: Period) -> Span:
    """Return the first and last day whose data may be used when the edition's own days have none."""
    return period.days[0] - FALL_BACK, period.valid_from - _DAY


class Chooser:
    def __init__(self, period: Period, left_out: Iterable[LeftOut]) -> None:
        self.period = period
        self.left_out = {(one.isin, one.day) for one in left_out}
        # Why quotes of the days that count give no yield.
        self.skipped: list[Message] = []

    def nominal_bonds(self) -> list[QuotedBond]:
        """Return each table's quotes on the three days or, if it has none, on the nearest quoted day."""
        period = self.period
        bonds = self._counted(period.days)
        bonds += self._fall_back(fall_back_span(period), {(bond.currency, bond.group) for bond in bonds})
        if bonds or Edition.objects.current().filter(valid_from__lt=period.valid_from).exists():
            return bonds
        # An issuer shows today's prices alone, and a new installation needs tables that are in force today.
        return self._fall_back((period.valid_from, next_ordinary(period.valid_from) - _DAY), set())

    def index_bonds(self) -> list[QuotedBond]:
        index: dict[str, Any] = {"kind": Kind.INDEX, "currency": KRONER}
        return self._counted(self.period.days, **index) or self._on_nearest_day(
            quotes.quoted_days(*fall_back_span(self.period), **index), **index
        )

    def _fall_back(self, span: Span, quoted: set[tuple[str, Group]]) -> list[QuotedBond]:
        fixed = Series.objects.filter(kind=Kind.FIXED)
        waiting: dict[tuple[str, Group], list[Series]] = defaultdict(list)
        for currency, can_call, shape in fixed.values_list("currency", "callable", "amortisation").distinct():
            table = currency, _GROUPS[can_call, shape == Amortisation.BULLET]
            if table not in quoted:
                waiting[table] += fixed.filter(currency=currency, callable=can_call, amortisation=shape)
        bonds, last = [], self.period.days[-1]
        for series in waiting.values():
            # Only bonds whose term still fits a column decide which day is used. On that day, all the
            # table's bonds count.
            current = [one.pk for one in series if (bond := _as_bond(one.terms)) and key_of(bond, last)]
            days = quotes.quoted_days(*span, pk__in=current)
            bonds += self._on_nearest_day(days, pk__in=[one.pk for one in series])
        return bonds

    def _on_nearest_day(self, days: list[date], **series_filters: Any) -> list[QuotedBond]:
        found = (self._counted([day], **series_filters) for day in nearest_first(days, self.period.days))
        return next(filter(None, found), [])

    def _counted(self, days: Sequence[date], **series_filters: Any) -> list[QuotedBond]:
        """Return the bonds, each with those of its quotes that count in an average."""
        yields = quotes.yields_on(days, **series_filters)
        by_isin: dict[str, list[quotes.QuotedYield]] = defaultdict(list)
        for quote in yields.quotes:
            if self.left_out.isdisjoint({(quote.terms.isin, quote.date), (quote.terms.isin, None)}):
                by_isin[quote.terms.isin].append(quote)
        bonds = []
        for own in by_isin.values():
            if bond := _as_bond(own[0].terms):
                counted = [
                    BondQuote(quote.date, quote.price, Decimal(f"{quote.yield_pct:.8f}"), quote.outstanding)
                    for quote in own
                    if quote.terms.kind == Kind.INDEX or key_of(bond, quote.date)
                ]
                if counted:
                    bonds.append(replace(bond, quotes=tuple(sorted(counted))))
        if bonds or days == self.period.days:
            self.skipped += yields.skipped
        return bonds


def _as_bond(terms: Terms) -> QuotedBond | None:
    average_maturity = terms.average_maturity
    if average_maturity is None or terms.amortisation == Amortisation.PERPETUAL:
        return None
    group = _GROUPS[terms.callable, terms.amortisation == Amortisation.BULLET]
    return QuotedBond(terms.isin, terms.name, terms.currency, group, terms.coupon_pct, average_maturity)
