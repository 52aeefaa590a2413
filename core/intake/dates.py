"""Dates, months and terms as people type them. The day comes first, unless the year does."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from zoneinfo import ZoneInfo

from core.errors import InputError
from core.intake.numbers import parse_rate
from core.intake.text import quoted, refusal, tidy
from core.messages import msg

FIRST_YEAR, LAST_YEAR = 1800, 2299
MAX_TERM_YEARS = 200

_MONTH_NAMES = (
    "januar februar marts april maj juni juli august september oktober november december",
    "january february march april may june july august september october november december",
)
_MONTHS = {"sept": 9} | {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3])
}
_Y, _M, _D = "(?P<year>[0-9]{4})", "(?P<month>[0-9]{1,2})", "(?P<day>[0-9]{1,2})"
_NAME = rf"(?P<month>{'|'.join(_MONTHS)})\.?"
_DAY_FIRST = re.compile(rf"{_D}(?:[-./] ?| ){_M}(?:[-./] ?| ){_Y}")
_DATE_FORMS = (
    re.compile(rf"{_Y}[-./]{_M}[-./]{_D}"),
    _DAY_FIRST,
    re.compile(rf"{_Y}m{_M}d{_D}"),
    re.compile(rf"{_D}(?:\.|st|nd|rd|th)?[-/ ]?{_NAME},?[-/ ]?{_Y}"),
    re.compile(rf"{_NAME} {_D}(?:st|nd|rd|th)?,? {_Y}"),
    # These two never both fit: no month is numbered 18 to 22.
    re.compile(rf"{_Y}(?P<month>0[1-9]|1[0-2])(?P<day>[0-9]{{2}})"),
    re.compile(rf"(?P<day>[0-9]{{2}})(?P<month>[0-9]{{2}}){_Y}"),
)
_MONTH_FORMS = (
    re.compile(rf"{_Y}[-/m]{_M}"),
    re.compile(rf"{_M}[-./ ]{_Y}"),
    re.compile(rf"{_NAME}[-/ ]?{_Y}"),
    re.compile(rf"{_Y}\.?(?P<month>[0-9]{{2}})"),  # 2009.1 may be 2009.10 without its zero
    # Excel turns a typed 2009-10 into a date, and saves that as okt-09.
    re.compile(rf"{_NAME}-(?P<year>[0-9]{{2}})"),
)
_LEAD_IN = re.compile(
    r"(?:(?:(?:man|tirs|ons|tors|fre|lør|søn)dag|(?:mon|tues|wednes|thurs|fri|satur|sun)day"
    r"|(?:man|tirs?|ons|tors?|fre|lør|søn|ma|ti|on|to|fr|lø|sø|mon|tues?|wed|thu|thurs?|fri|sat|sun)\.?),? )?"
    r"(?:den |d\. ?)?"
)
_TIME = re.compile(
    r"(?:t|,? (?:kl\.? ?)?)(?P<hour>[01]?[0-9]|2[0-3])[:.](?P<minute>[0-5][0-9])"
    r"(?:[:.][0-5][0-9](?:[.,][0-9]+)?)?(?P<half> ?[ap]m)?"
    r"(?: ?(?P<zone>z|utc|gmt|[+-](?:0[0-9]|1[0-4])(?::?[0-5][0-9])?))?$"
)
_TWO_DIGIT_YEAR = re.compile(r"[0-9]{1,2}[-./ ]+(?:[0-9]{1,2}|[a-z]+)[-./ ]+[0-9]{2}")
_TERM = re.compile(
    r"(?:(?P<years>[0-9.,¼½¾/ ]+?) ?(?:år|aar|years?|yrs?|y)\.?)?(?:,| og| and)? ?"
    r"(?:(?P<months>[0-9]+) ?(?:måned(?:er)?|maaned(?:er)?|mdr?|months?|mths?|mos?|m)\.?)?"
)
_BARE_NUMBER = re.compile(r"[0-9.,¼½¾/ ]+")


# A large file holds few different dates and terms, so a cache is the fast path for every form.
@lru_cache(maxsize=16384)
def parse_date(text: str) -> date:
    """Parse `12-10-2009`, `12.10.2009`, `12/10/2009`, `12. oktober 2009` or an ISO date.

    A time is dropped.
    """
    rest = _LEAD_IN.sub("", tidy(text), count=1)
    if time := _TIME.search(rest):
        rest = rest[: time.start()]
    match = next(filter(None, (form.fullmatch(rest) for form in _DATE_FORMS)), None)
    if not match:
        if _TWO_DIGIT_YEAR.fullmatch(rest):
            message = msg("Write the year in “{text}” with four digits.", text=quoted(text))
        else:
            message = msg("“{text}” is not a date. Write it like 31-12-2025.", text=quoted(text))
        raise refusal(message, "not_a_date")
    day = _calendar_day(text, int(match["year"]), match["month"], int(match["day"]))
    if time and _is_in_doubt(day, time, day_first=match.re is _DAY_FIRST):
        raise refusal(
            msg("“{text}” could be either of two days. Give the date alone.", text=quoted(text)),
            "ambiguous_date",
        )
    return day


def parse_file_date(text: str) -> date:
    """Parse a date as `parse_date` does, or the day number left by a date cell that has lost its format."""
    if len(text) == 5 and text.isdigit() and text.isascii() and "32874" <= text <= "73050":
        return date(1899, 12, 30) + timedelta(int(text))  # 1990 to 2099
    return parse_date(text)


def day_from_1904(text: str) -> str:
    """Turn a day number from a workbook that counts from 1904 into an ISO date. Other text stays as it is."""
    if len(text) == 5 and text.isdigit() and text.isascii() and "31412" <= text <= "71588":
        return (date(1904, 1, 1) + timedelta(int(text))).isoformat()  # 1990 to 2099
    return text


@lru_cache(maxsize=4096)
def parse_month(text: str) -> date:
    """Parse `2009-10`, `10/2009`, `oktober 2009` or a date on the 1st, and return the month's first day."""
    tidied = tidy(text)
    for form in _MONTH_FORMS:
        if (match := form.fullmatch(tidied)) and _is_month(match["month"]):
            year = int(match["year"])
            if len(match["year"]) == 2:
                year += 2000 if year < 70 else 1900
            return _calendar_day(text, year, match["month"], 1)
    try:
        day = parse_file_date(text)
    except InputError:
        day = None
    if day is None or day.day != 1:
        raise refusal(
            msg("“{text}” is not a month. Write it like 2025-12.", text=quoted(text)), "not_a_month"
        )
    return day


@lru_cache(maxsize=4096)
def parse_term_months(text: str) -> int:
    """Parse a term, and return it in months. A bare number is years.

    `27½`, `27,5`, `27 år 6 mdr` and `330 mdr` are all 330.
    """
    years, months = _years_and_months(text)
    exact = years * 12
    whole = int(exact.to_integral_value())
    # 27,33 is the only way to write 27 years and 4 months as a decimal; 27,3 is no such thing.
    if abs(exact - whole) > Decimal("0.045"):
        raise refusal(
            msg(
                "“{text}” is not a whole number of months. Write it like 27 år 4 mdr.",
                text=quoted(text),
            ),
            "not_a_term",
        )
    return whole + months


@lru_cache(maxsize=4096)
def parse_months(text: str) -> int:
    """Parse a term as `parse_term_months` does, but read a bare number as months."""
    tidied = tidy(text)
    if not _BARE_NUMBER.fullmatch(tidied):
        return parse_term_months(text)
    match = re.fullmatch(r"([0-9]{1,4})(?:[.,]00?)?", tidied)
    if not match or int(match[1]) > 12 * MAX_TERM_YEARS:
        raise refusal(
            msg(
                "“{text}” is not a number of months. Write it like 330 or 27 år 6 mdr.",
                text=quoted(text),
            ),
            "not_a_term",
        )
    return int(match[1])


def parse_years(text: str) -> Decimal:
    """Parse a term, and return it in years. It need not be whole months: `0,1`, `3 mdr`, `10 år` or `10Y`."""
    years, months = _years_and_months(text)
    return years + Decimal(months) / 12


def _years_and_months(text: str) -> tuple[Decimal, int]:
    tidied = tidy(text)
    not_a_term = refusal(
        msg("“{text}” is not a term. Write it like 27½ or 27 år 6 mdr.", text=quoted(text)),
        "not_a_term",
    )
    if _BARE_NUMBER.fullmatch(tidied):
        years_text, months = tidied, 0
    elif (match := _TERM.fullmatch(tidied)) and (match["years"] or match["months"]):
        years_text, months = match["years"], int(match["months"] or 0)
    else:
        raise not_a_term
    try:
        years = parse_rate(years_text or "0")
    except InputError:
        raise not_a_term from None
    if years and months and (months > 11 or years % 1):
        raise not_a_term
    if years * 12 + months > MAX_TERM_YEARS * 12:
        raise refusal(
            msg(
                "The term “{text}” is over {limit} years. For months, write it like 330 mdr.",
                text=quoted(text),
                limit=MAX_TERM_YEARS,
            ),
            "term_too_long",
        )
    return years, months


def _is_month(text: str) -> bool:
    return text in _MONTHS or (text.isdigit() and 1 <= int(text) <= 12)


def _calendar_day(text: str, year: int, month: str, day: int) -> date:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise refusal(msg("The year in “{text}” cannot be right.", text=quoted(text)), "not_a_date")
    try:
        return date(year, _MONTHS.get(month) or int(month), day)
    except ValueError:
        raise refusal(
            msg("“{text}” is not in the calendar. The day comes first.", text=quoted(text)),
            "not_a_date",
        ) from None


def _is_in_doubt(day: date, time: re.Match[str], *, day_first: bool) -> bool:
    """Return whether the time of day hints that another date than the written one is meant."""
    if time["half"]:
        # AM and PM come with American settings, which put the month first.
        return day_first and day.day <= 12 and day.day != day.month
    if not time["zone"]:
        return False
    zone = time["zone"] if time["zone"][0] in "+-" else "Z"
    moment = datetime.fromisoformat(f"{day}T{time['hour']:0>2}:{time['minute']}{zone}")
    return moment.astimezone(ZoneInfo("Europe/Copenhagen")).date() != day
