"""Numbers and dates as they are shown, in Danish or English. Only `fixed` rounds a `Decimal`."""

import datetime
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

Number = Decimal | int | float | str

MONTH_NAMES = {
    "da": "januar februar marts april maj juni juli august september oktober november december".split(),  # noqa: SIM905
    "en": "January February March April May June July August September October November December".split(),  # noqa: SIM905
}

_DANISH_MARKS = str.maketrans(",.", ".,")


def _with_marks(text: str, language: str) -> str:
    return text.translate(_DANISH_MARKS) if language == "da" else text


def _digits(value: Number) -> tuple[str, str]:
    """Return the whole part with thousands grouped, and the decimals without trailing zeros."""
    # A float's last digits are noise, so six decimals is all that one shows.
    text = f"{value:z,.6f}" if isinstance(value, float) else f"{Decimal(value):z,f}"
    whole, _, decimals = text.partition(".")
    return whole, decimals.rstrip("0")


def fixed(value: Number, decimals: int, language: str) -> str:
    """Format a number with thousands grouped and exactly `decimals` decimals. A half is rounded up."""
    with localcontext(rounding=ROUND_HALF_UP):
        return _with_marks(f"{Decimal(value):z,.{decimals}f}", language)


def number(value: Number, language: str) -> str:
    """Format a number with the decimals that it needs: 6, 7.25, 1,200.5."""
    whole, decimals = _digits(value)
    return _with_marks(f"{whole}.{decimals}" if decimals else whole, language)


def amount(value: Number, language: str) -> str:
    """Format an amount: whole kroner without decimals, and anything else with at least two."""
    whole, decimals = _digits(value)
    return _with_marks(f"{whole}.{decimals:0<2}" if decimals else whole, language)


def price(value: Number, language: str) -> str:
    """Format a price with at least two decimals."""
    whole, decimals = _digits(value)
    return _with_marks(f"{whole}.{decimals:0<2}", language)


def _day(value: datetime.date | str) -> datetime.date:
    return datetime.date.fromisoformat(value[:10]) if isinstance(value, str) else value


def month(value: datetime.date | str, language: str) -> str:
    day = _day(value)
    return f"{MONTH_NAMES[language][day.month - 1]} {day.year}"


def date(value: datetime.date | str, language: str) -> str:
    day = _day(value)
    return f"{day.day}{'.' if language == 'da' else ''} {month(day, language)}"


BY_NAME: dict[str, Callable[[Any, str], str]] = {
    "amount": amount,
    "price": price,
    "rate": number,
    "number": number,
    "date": date,
    "month": month,
}
