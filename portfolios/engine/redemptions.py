"""What each term date brings the holder of a series: the coupon, and the share that is drawn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from bonds.conventions.cashflows import CashFlow
from bonds.conventions.fixing import Coupon
from bonds.conventions.indexation import DatedFactor, factor_on
from bonds.conventions.schedule import Schedule, drawing_date, has_drawing, month_number, settlement_date
from bonds.conventions.terms import Terms
from core.calendars import DANISH


class Notice(NamedTuple):
    """The share of the debt that a debtor distribution shows to be under notice."""

    as_of: date
    share: float


class Announced(NamedTuple):
    """What has been made known about one term date. Shares are fractions."""

    drawn: float | None = None
    price: float | None = None
    prepaid: float | None = None
    """The prepaid share of the debt left after the scheduled repayment. It is used if `drawn` is unknown."""
    notices: tuple[Notice, ...] = ()

    def noticed_by(self, day: date) -> float:
        return max((notice for notice in self.notices if notice.as_of <= day), default=Notice(day, 0)).share

    @property
    def known_prepayment(self) -> float:
        return self.noticed_by(date.max) if self.prepaid is None else self.prepaid


@dataclass(frozen=True, slots=True, eq=False)
class Bond:
    """A series as it was bought on a trade date, with the scheduled payments of that day."""

    terms: Terms
    bought: date
    flow: CashFlow
    announced: Mapping[int, Announced] = field(default_factory=dict)
    """What is known about each term date, keyed by its `month_number`."""
    coupons: Sequence[Coupon] = ()
    """A floater's fixings, oldest first."""
    factors: Sequence[DatedFactor] = ()

    def coupon_pct(self, day: date) -> float:
        """Return the newest coupon that had begun by `day`, in per cent a year."""
        begun = (coupon for coupon in reversed(self.coupons) if (coupon.valid_from or date.min) <= day)
        newest = next(begun, None)
        return float(newest.coupon_pct) if newest else self.flow.coupon_pct

    def factor(self, day: date) -> float:
        found = factor_on(self.factors, day) if self.factors else None
        return float(found.factor) if found else 1.0

    @property
    def first_term_length(self) -> float:
        """Return the part of a regular term that the first coupon pays for: 1 unless that period is odd."""
        regular = self.flow.coupon_pct / self.terms.terms_per_year
        return round(float(self.flow.interest[0]) / regular, 10) if regular else 1.0


class TermDays(NamedTuple):
    """A term date, and the first trade dates that are without its drawing and without its coupon."""

    term: date
    ex_drawing: date
    ex_coupon: date


class Redemption(NamedTuple):
    """One term date, per 100 that is held until then. An index-linked series' amounts are indexed."""

    days: TermDays
    coupon: float
    drawn: float  # a fraction
    price: float
    estimated: bool


@lru_cache(maxsize=16384)
def term_days(schedule: Schedule, number: int, notice_months: int) -> TermDays:
    day = schedule.date_of(number)
    ex_coupon = DANISH.add_days(day, -4)
    while settlement_date(ex_coupon) < day:
        ex_coupon = DANISH.add_days(ex_coupon, 1)
    # Term number 0 is the maturity. Its repayment is all that is left to trade, so it is not drawn ahead.
    is_drawn_ahead = has_drawing(day) and number != 0
    ex_drawing = DANISH.add_days(drawing_date(day, notice_months), 1) if is_drawn_ahead else ex_coupon
    return TermDays(day, ex_drawing, ex_coupon)


def redemptions(bond: Bond, until: date) -> Iterator[Redemption]:
    """Yield each term date after the purchase that has been drawn or paid by the trade date `until`."""
    terms, flow, left = bond.terms, bond.flow, 100.0
    for place, number in enumerate(count(flow.first_number)):
        days = term_days(flow.schedule, number, terms.notice_months)
        if days.ex_drawing > until:
            return
        repaid = float(flow.repayment[place]) if place < len(flow.repayment) else left
        scheduled = min(repaid / left, 1.0) if left > 1e-9 else 1.0
        left -= repaid
        coupon = bond.coupon_pct(days.term - timedelta(1)) / terms.terms_per_year
        coupon *= 1 if place else bond.first_term_length
        factor = bond.factor(days.term)
        if number == 0 and not flow.perpetual:
            yield Redemption(days, coupon * factor, 1.0, 100 * factor, estimated=False)
            return
        if days.ex_drawing <= bond.bought:
            yield Redemption(days, coupon * factor, 0.0, 100 * factor, estimated=False)
            continue
        known = bond.announced.get(month_number(days.term), Announced())
        drawn = scheduled + (1 - scheduled) * known.known_prepayment if known.drawn is None else known.drawn
        price = known.price or _mean_price(scheduled, drawn, float(terms.call_price))
        estimated = known.drawn is None and (terms.callable or drawn > 0)
        yield Redemption(days, coupon * factor, drawn, price * factor, estimated)


def _mean_price(scheduled: float, drawn: float, call_price: float) -> float:
    """Return the mean price per 100 of a drawing.

    Scheduled repayments are paid at 100, and what is drawn beyond them at the call price.
    """
    return 100 + (call_price - 100) * (1 - scheduled / drawn) if drawn > scheduled else 100.0


def announced_share(bond: Bond, since: date) -> float:
    """Return the share of the amount outstanding on `since` whose repayment is known on the day of purchase.

    It counts the drawings published by then, and the notices for the first term date that is not yet drawn.
    """
    if not bond.announced:
        return 0.0
    schedule, left = bond.flow.schedule, 1.0
    number = schedule.number_after(since)
    while True:
        days = term_days(schedule, number, bond.terms.notice_months)
        known = bond.announced.get(month_number(days.term), Announced())
        if days.ex_drawing > bond.bought:
            return 1 - left * (1 - known.noticed_by(bond.bought))
        left *= 1 - (known.known_prepayment if known.drawn is None else known.drawn)
        number += 1
