"""Reads the attributes of a statement's elements, and names the place of one that is faulty."""

import datetime
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from core.errors import InputError, Problem
from core.intake.columns import parse_currency
from core.intake.dates import parse_date
from core.intake.text import quoted
from core.messages import msg

T = TypeVar("T")
# An element as `core.intake.xmlfiles` gives it, with its `line`.
Element = Any

_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,15}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})")
# The schema allows any three characters, so ISO 4217's numbers are read too.
_CURRENCY_NUMBERS = {"208": "DKK", "978": "EUR"}


def _decimal(text: str) -> Decimal:
    if not _DECIMAL.fullmatch(text):
        raise InputError(msg("“{value}” is not a plain decimal number such as 1234.50.", value=quoted(text)))
    return Decimal(f"{Decimal(text).normalize():f}")


def _read(element: Element, name: str, parse: Callable[[str], T]) -> T | None:
    text = "" if element is None else element.get(name, "").strip()
    try:
        return parse(text) if text else None
    except InputError as error:
        raise error.at(row=element.line, field=f"{element.tag} {name}") from None


def code(element: Element, name: str) -> str:
    return _read(element, name, str) or ""


def number(element: Element, name: str) -> Decimal | None:
    return _read(element, name, _decimal)


def day(element: Element, name: str) -> datetime.date | None:
    return _read(element, name, parse_date)


def currency(element: Element, name: str) -> str | None:
    return _read(element, name, lambda text: _CURRENCY_NUMBERS.get(text) or parse_currency(text))


def required(element: Element, name: str, read: Callable[[Element, str], T | None]) -> T:
    if (value := read(element, name)) is None:
        reason = msg("“{label}” is missing.", label=name)
        raise InputError(Problem(reason, code="missing", row=element.line, field=element.tag))
    return value
