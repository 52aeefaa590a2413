"""The stored prices, drawings and coupons that returns are worked out from."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import FloatField, QuerySet
from django.db.models.functions import Cast

from bonds.conventions.cashflows import Purchase, cash_flows
from bonds.conventions.fixing import Coupon, first_coupon
from bonds.conventions.schedule import Schedule, month_number, settlement_date
from bonds.conventions.terms import Kind, Terms
from bonds.figures.models import Prepayment
from bonds.models import DebtorDistribution, Fixing, Quote, Series
from bonds.services import market
from core.calendars import DANISH
from core.errors import Problem
from portfolios.engine.prices import Prices, QuoteRow, carried_forward
from portfolios.engine.redemptions import Announced, Bond, Notice
from portfolios.returns.models import DRAWN_AHEAD, PublishedDrawing

# With more series than this, it is quicker to read all prices than to look up each series'.
_FEW_SERIES = 300


def quote_rows(quotes: QuerySet[Quote]) -> list[QuoteRow]:
    """Return the ISIN, day and price of each quote.

    The rows come straight from the cursor, as the ORM's work on each row would take a third of the time.
    """
    query = quotes.values_list("isin", "date", Cast("price", FloatField())).query
    try:
        with connection.cursor() as cursor:
            cursor.execute(*query.sql_with_params())
            return cursor.fetchall()
    except EmptyResultSet:
        return []


class History:
    """The stored history of some series, with their drawings for the term dates from `since` on."""

    def __init__(self, series: QuerySet[Series], terms: Iterable[Terms], since: date) -> None:
        self.series, self.terms = series, {one.isin: one for one in terms}
        self._announced = self._read_announced(since)
        self._coupons: dict[str, list[Coupon]] = {
            isin: list(filter(None, [first_coupon(one)])) for isin, one in self.terms.items() if one.floats
        }
        for fixing in Fixing.objects.filter(isin__in=list(self._coupons)).order_by("valid_from"):
            self._coupons[fixing.isin].append(fixing.coupon)
        self._factors = market.index_factors(i for i, one in self.terms.items() if one.kind == Kind.INDEX)

    def prices(self, first: date, last: date) -> Prices:
        """Return the series' prices on `first`, on `last` and on the trading days between them."""
        days = sorted({first, *DANISH.days_between(first, last), last})
        later = Quote.objects.filter(date__gt=first, date__lte=last)
        if len(self.terms) <= _FEW_SERIES:
            later = later.filter(isin__in=list(self.terms))
        rows = quote_rows(market.newest(Quote, self.series, first)) + quote_rows(later)
        return carried_forward(list(self.terms), days, rows)

    def bonds(self, isins: Sequence[str], day: date) -> dict[str, Bond | Problem]:
        """Return each series as it is bought on `day`, or the problem that prevents it, keyed by ISIN."""
        published, settlement = market.published_flows_on(day, self.series), settlement_date(day)

        def purchase(isin: str) -> Purchase:
            in_force = (c.coupon_pct for c in reversed(self._coupons.get(isin, ())) if c.covers(settlement))
            return Purchase(self.terms[isin], day, next(in_force, None), published.get(isin))

        return {
            isin: flow
            if isinstance(flow, Problem)
            else Bond(
                self.terms[isin],
                day,
                flow,
                self._announced.get(isin, {}),
                self._coupons.get(isin, ()),
                self._factors.get(isin, ()),
            )
            for isin, flow in zip(isins, cash_flows([purchase(isin) for isin in isins]), strict=True)
        }

    def _read_announced(self, since: date) -> dict[str, dict[int, Announced]]:
        announced: dict[str, dict[int, Announced]] = defaultdict(dict)
        own = {"isin__in": self.series.values("isin"), "date__gte": since}
        drawings = PublishedDrawing.objects.filter(**own).order_by("pk")
        numbers = Cast("drawn_pct", FloatField()), Cast("price", FloatField())
        for isin, day, drawn_pct, price in drawings.values_list("isin", "date", *numbers):
            announced[isin][month_number(day)] = Announced(drawn_pct / 100, price)
        prepayments = Prepayment.objects.filter(**own, loan_size=0)
        for isin, day, prepaid_pct in prepayments.values_list("isin", "date", "prepaid_pct"):
            known = announced[isin].get(month_number(day), Announced())
            announced[isin][month_number(day)] = known._replace(prepaid=prepaid_pct / 100)
        own["date__gte"] = since - DRAWN_AHEAD
        for row in DebtorDistribution.objects.filter(**own, under_notice__gt=0).iterator():
            if row.isin in self.terms and (debt := row.debtors.bond_debt):
                # Notices have no term date in the file. They count for the first one after the row's date.
                schedule = Schedule.of(self.terms[row.isin])
                month = month_number(schedule.date_of(schedule.number_after(row.date)))
                known = announced[row.isin].get(month, Announced())
                notice = Notice(row.date, min(row.under_notice / debt, 1.0))
                announced[row.isin][month] = known._replace(notices=(*known.notices, notice))
        return announced
