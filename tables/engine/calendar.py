"""When editions are made and take force, and what calls for an extraordinary one (IV)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Self

from dateutil.relativedelta import relativedelta

from core.calendars import DANISH
from core.messages import Message, msg

ORDINARY_DAY = 7
TEST_DAY = 16
EXTRAORDINARY_DAY = 22
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Period:
    """The dates of one edition: which days' data it uses, when it is issued and when it takes force."""

    # Any day of the month in which it takes force.
    month: date
    extraordinary: bool = False

    @classmethod
    def starting(cls, valid_from: date) -> Self:
        return cls(valid_from.replace(day=1), valid_from.day == EXTRAORDINARY_DAY)

    @property
    def valid_from(self) -> date:
        return self.month.replace(day=EXTRAORDINARY_DAY if self.extraordinary else ORDINARY_DAY)

    @property
    def last_data_day(self) -> date:
        """Return the last day of the month before or, for an extraordinary edition, the 15th."""
        return self.month.replace(day=TEST_DAY if self.extraordinary else 1) - _DAY

    @property
    def days(self) -> tuple[date, ...]:
        return tuple(DANISH.days_before(self.last_data_day + _DAY, 3))

    @property
    def issue_day(self) -> date:
        return self.last_data_day + _DAY if self.extraordinary else DANISH.add_days(self.last_data_day, 2)


def months(first: date, last: date) -> Iterator[date]:
    """Yield the first day of every month, from the month of `first` to the month of `last`."""
    month = first.replace(day=1)
    while month <= last:
        yield month
        month += relativedelta(months=1)


def next_ordinary(day: date) -> date:
    """Return the first day after this one on which an ordinary edition takes force."""
    this_months = day.replace(day=ORDINARY_DAY)
    return this_months if day < this_months else this_months + relativedelta(months=1)


def out_of_date(valid_from: date, day: date) -> Message | None:
    """Give a warning if a later ordinary edition should have replaced the one of `valid_from` by the day."""
    due = next_ordinary(valid_from) if day > valid_from else None
    if due is None or day < due:
        return None
    return msg(
        "The tables are those of {valid_from:date}. A new edition should have replaced them on {due:date}.",
        code="edition_out_of_date",
        valid_from=valid_from,
        due=due,
    )


@dataclass(frozen=True)
class Trigger:
    """The reference average on the three days before the 16th, against the last ordinary edition's."""

    base_percent: Decimal
    base_days: tuple[date, ...]
    readings: Mapping[date, Decimal]
    limit_points: Decimal

    @property
    def days_over(self) -> int:
        return sum(abs(value - self.base_percent) > self.limit_points for value in self.readings.values())

    @property
    def fired(self) -> bool:
        return self.days_over == len(self.readings)

    @property
    def account(self) -> Message:
        readings = [msg("{value:rate} % on {day:date}", value=v, day=d) for d, v in self.readings.items()]
        return msg(
            "The reference average was {readings}, against {base:rate} % behind the last ordinary edition "
            "({base_days:date}): more than {limit:rate} points away on {over} of the 3 days.",
            base_days=self.base_days,
            readings=readings,
            base=self.base_percent,
            limit=self.limit_points,
            over=self.days_over,
        )


@dataclass(frozen=True)
class EuroTest:
    """The official euro rate on the three days before the 16th, against the band around the central rate."""

    readings: Mapping[date, Decimal]
    low: Decimal
    high: Decimal

    @property
    def days_outside(self) -> int:
        return sum(not self.low <= value <= self.high for value in self.readings.values())

    @property
    def fired(self) -> bool:
        return self.days_outside == len(self.readings)

    @property
    def account(self) -> Message:
        return msg(
            "The official euro rate was {readings}: outside {low:price} to {high:price} on {count} of the 3 "
            "days.",
            readings=[msg("{value:price} on {day:date}", value=v, day=d) for d, v in self.readings.items()],
            low=self.low,
            high=self.high,
            count=self.days_outside,
        )
