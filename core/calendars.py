"""The days on which Danish banks and the euro payment system are open."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from dateutil.easter import easter

_DAY = timedelta(days=1)
_SATURDAY = 5


@dataclass(frozen=True)
class Calendar:
    """A calendar that is open on weekdays, except for the days that `closed_in(year)` lists."""

    name: str
    closed_in: Callable[[int], frozenset[date]]

    def is_open(self, day: date) -> bool:
        return day.weekday() < _SATURDAY and day not in self.closed_in(day.year)

    def on_or_after(self, day: date) -> date:
        return day if self.is_open(day) else self.add_days(day, 1)

    def on_or_before(self, day: date) -> date:
        return day if self.is_open(day) else self.add_days(day, -1)

    def add_days(self, day: date, count: int) -> date:
        """Return the `count`th open day after `day`, or before it if negative. `day` may be closed."""
        step = _DAY if count > 0 else -_DAY
        for _ in range(abs(count)):
            day += step
            while not self.is_open(day):
                day += step
        return day

    def days_before(self, day: date, count: int) -> list[date]:
        """Return the last `count` open days before `day`, oldest first."""
        return self.days_between(self.add_days(day, -count), day - _DAY)

    def days_between(self, first: date, last: date) -> list[date]:
        """Return the open days from `first` to `last`, both included."""
        days: Iterable[date] = (first + _DAY * n for n in range((last - first).days + 1))
        return [day for day in days if self.is_open(day)]


@cache
def _danish_closed(year: int) -> frozenset[date]:
    import holidays

    # The public holidays include Store Bededag up to 2023, and never 1 May.
    closed = set(holidays.country_holidays("DK", years=year))
    closed |= {date(year, 6, 5), date(year, 12, 24), date(year, 12, 31)}
    if year >= 2009:
        closed.add(easter(year) + timedelta(days=40))  # the Friday after Ascension
    return frozenset(closed)


@cache
def _target_closed(year: int) -> frozenset[date]:
    import holidays

    closed = set(holidays.financial_holidays("XECB", years=year))
    if year == 1999:  # the library's list starts in 2000
        closed |= {date(year, 1, 1), date(year, 12, 25), date(year, 12, 31)}
    return frozenset(closed)


DANISH = Calendar("Danish bank days", _danish_closed)
TARGET = Calendar("TARGET", _target_closed)
