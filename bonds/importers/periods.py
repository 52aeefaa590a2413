"""Weeks, months and quarters as the dates of rates."""

import re
from datetime import date

from dateutil.relativedelta import relativedelta

from core.intake.dates import FIRST_YEAR, LAST_YEAR, parse_file_date
from core.intake.text import quoted, refusal, tidy
from core.messages import msg

_YEAR, _NUMBER = "(?P<year>[0-9]{4})", "(?P<number>[0-9]{1,2})"
_FORMS = (
    re.compile(rf"{_YEAR},?[ -]?(?P<unit>[kqmuw]|uge|week) ?{_NUMBER}"),
    re.compile(rf"(?P<unit>[kquw]|uge|week) ?{_NUMBER},?[ /-]{_YEAR}"),
    re.compile(rf"{_NUMBER}\. ?(?P<unit>kvt|kvartal)\.? {_YEAR}"),
)
_FRIDAY = 5


def parse_period_end(text: str) -> date:
    """Read a date or a period. `2009M09` and `2003K1` give their last day, and `2022U38` its Friday."""
    if not (match := _period(text)):
        return parse_file_date(text)
    year, number, unit = int(match["year"]), int(match["number"]), match["unit"][0]
    if unit in "uw":
        return friday_of(year, number)
    month = number if unit == "m" else 3 * number
    if not (1 <= month <= 12 and FIRST_YEAR <= year <= LAST_YEAR):
        raise refusal(msg("“{text}” is not a month or a quarter.", text=quoted(text)), "not_a_date")
    return date(year, month, 1) + relativedelta(day=31)


def is_period(text: str) -> bool:
    return _period(text) is not None


def friday_of(year: int, week: int) -> date:
    """Return the Friday of a week. Weeks are numbered as in Denmark, which follows ISO 8601."""
    try:
        return date.fromisocalendar(year, week, _FRIDAY)
    except ValueError:
        raise refusal(msg("{year} has no week {week}.", year=str(year), week=week), "not_a_date") from None


def quarter_end(day: date) -> date:
    return day + relativedelta(month=(day.month + 2) // 3 * 3, day=31)


def _period(text: str) -> re.Match[str] | None:
    tidied = tidy(text)
    return next(filter(None, (form.fullmatch(tidied) for form in _FORMS)), None)
