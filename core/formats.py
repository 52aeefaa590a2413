"""Numbers and dates as they are shown, in Danish or English. Nothing here rounds a `Decimal`."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from typing import Any

Number = Decimal | int | float | str

MONTH_NAMES = {
    "da": "januar februar marts april maj juni juli august september oktober november december".split(),  # noqa: SIM905
    "en": "January February March April May June July August September October November December".split(),  # noqa: SIM905
}

_DANISH_MARKS = str.maketrans(",.", ".,")


def _decimal(value: Number) -> Decimal:
    # A float's last digits are noise, so six decimals is all that one shows.
    return Decimal(f"{value:.6f}").normalize() if isinstance(value, float) else Decimal(value)


def _decimals_needed(value: Decimal) -> int:
    return len(f"{value:f}".partition(".")[2].rstrip("0"))


def fixed(value: Number, decimals: int, language: str) -> str:
    """With thousands grouped and exactly so many decimals."""
    text = f"{Decimal(value):z,.{decimals}f}"
    return text.translate(_DANISH_MARKS) if language == "da" else text


def number(value: Number, language: str) -> str:
    """With the decimals that it needs: 6, 7.25, 1,200.5."""
    exact = _decimal(value)
    return fixed(exact, _decimals_needed(exact), language)


def amount(value: Number, language: str) -> str:
    """Whole kroner without decimals, anything else with at least two."""
    exact = _decimal(value)
    needed = _decimals_needed(exact)
    return fixed(exact, max(needed, 2) if needed else 0, language)


def price(value: Number, language: str) -> str:
    """With at least two decimals."""
    exact = _decimal(value)
    return fixed(exact, max(_decimals_needed(exact), 2), language)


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
