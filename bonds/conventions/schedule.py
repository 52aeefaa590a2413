"""Term dates, settlement and the dates of drawings."""

from calendar import FRIDAY, monthrange
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from bonds.conventions.terms import NOTICE_MONTHS, Terms
from core.calendars import DANISH

TWO_DAY_SETTLEMENT_FROM = date(2014, 10, 6)
DRAWING_MONTHS = (2, 5, 8, 11)
LONG_NOTICE_MONTHS = 5


class Schedule(NamedTuple):
    """Regular, unadjusted term dates, numbered so that the maturity is 0 and the term before is -1."""

    anchor: date
    terms_per_year: int
    later_day: int = 0  # the terms' day of the month, where the anchor's month is too short to show it

    @classmethod
    def of(cls, terms: Terms) -> "Schedule":
        # A perpetual has no maturity to count from; it pays on 1 January unless told otherwise.
        anchor, first = terms.maturity or terms.first_term or date(2000, 1, 1), terms.first_term
        later_day = 0
        if is_month_end(anchor):
            # A series that matures on 28 February and first pays on 31 August pays at months' ends.
            if first and first.day > anchor.day:
                later_day = 31 if is_month_end(first) else first.day
            later_day = 31 if terms.month_end else later_day
        return cls(anchor, terms.terms_per_year, later_day)

    @property
    def term_day(self) -> int:
        """Return the terms' day of the month. A month that is too short for it has its last day."""
        return self.later_day or self.anchor.day

    def date_of(self, number: int) -> date:
        year, month = divmod(month_number(self.anchor) + number * (12 // self.terms_per_year), 12)
        day = self.later_day or self.anchor.day
        return date(year, month + 1, day if day <= 28 else min(day, monthrange(year, month + 1)[1]))

    def number_after(self, day: date) -> int:
        """Return the number of the first term date later than `day`."""
        number = (month_number(day) - month_number(self.anchor)) * self.terms_per_year // 12
        return number if self.date_of(number) > day else number + 1

    def number_in_month_of(self, day: date) -> int | None:
        """Return the number of the term date in `day`'s month, if that month has one."""
        months = month_number(day) - month_number(self.anchor)
        number, rest = divmod(months, 12 // self.terms_per_year)
        return None if rest else number

    def position(self, day: date) -> float:
        """Return `day` as a term number with a fraction: -0.5 is halfway through the last term.

        The difference between two positions is the time between them in terms, counted actual/actual.
        """
        number = self.number_after(day)
        start, end = self.date_of(number - 1), self.date_of(number)
        return number - (end - day).days / (end - start).days


def is_month_end(day: date) -> bool:
    return day.day >= 28 and day.day == monthrange(day.year, day.month)[1]


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


@lru_cache(maxsize=4096)
def term_dates(schedule: Schedule, first: int, last: int) -> tuple[date, ...]:
    return tuple(schedule.date_of(number) for number in range(first, last + 1))


@lru_cache(maxsize=1024)
def settlement_date(trade_date: date) -> date:
    return DANISH.add_days(trade_date, 2 if trade_date >= TWO_DAY_SETTLEMENT_FROM else 3)


@lru_cache(maxsize=1024)
def drawing_date(term_date: date, notice_months: int = NOTICE_MONTHS) -> date:
    """Return the day on which the drawing for `term_date` is published.

    That is the Friday between the 18th and the 24th of the last drawing month before it, or the
    trading day before where that Friday is closed. With five months' notice it is the drawing before that.
    """
    eighteenths = (
        date(year, month, 18) for year in (term_date.year - 1, term_date.year) for month in DRAWING_MONTHS
    )
    fridays = (day + timedelta(days=(FRIDAY - day.weekday()) % 7) for day in eighteenths)
    *_, earlier, last = (day for day in fridays if day < term_date)
    return DANISH.on_or_before(earlier if notice_months >= LONG_NOTICE_MONTHS else last)


def has_drawing(term_date: date) -> bool:
    """Return whether the term date opens a quarter, as only those have a drawing in the market."""
    return term_date.month % 3 == 1


def is_ex_drawing(trade_date: date, term_date: date, notice_months: int = NOTICE_MONTHS) -> bool:
    """Return whether a trade that settles before `term_date` is without that date's repayment."""
    return has_drawing(term_date) and trade_date >= _first_day_ex_drawing(term_date, notice_months)


@lru_cache(maxsize=1024)
def _first_day_ex_drawing(term_date: date, notice_months: int) -> date:
    return DANISH.add_days(drawing_date(term_date, notice_months), 1)
