"""Reads one field's value, from JSON or from text as people type it, and checks its range."""

import datetime
import functools
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from core.errors import InputError
from core.intake.columns import parse_currency
from core.intake.dates import parse_months, parse_term_months
from core.intake.isins import parse_isin
from core.intake.numbers import parse_amount, parse_bool, parse_rate
from core.intake.text import name_key, quoted, refusal
from core.messages import msg
from valuation.engine.field_types import Field, Type
from valuation.engine.sheet import LONGEST_TERM_MONTHS, MAX_MONTHS
from valuation.engine.typed_terms import parse_sheet_date, too_long
from valuation.engine.vocabulary import Vocabulary

Reader = Callable[[Any], Any]

MAX_AMOUNT = Decimal("999999999999.99")
_MOST_DIGITS = MAX_AMOUNT.adjusted() + 1
MAX_TEXT_LENGTH = 200
MAX_DECIMALS = 6

# The lowest and highest value, and whether the lowest is itself allowed.
RANGES = {
    Type.COUPON: (Decimal(-10), Decimal(100), True),
    Type.PRICE: (Decimal(0), Decimal(1000), False),
    Type.EXCHANGE_RATE: (Decimal(0), Decimal(100000), False),
    Type.YEARS: (Decimal(0), Decimal(100), True),
}

_PLAIN_DECIMAL = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?")
_CONTROL = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")


def shown(value: Any) -> str:
    """Return a faulty value as short, printable text that a message can quote."""
    return quoted(str(value))


def not_text(value: Any) -> InputError:
    return refusal(msg("{value} must be text.", value=shown(value)))


def _string(value: Any) -> str:
    if not isinstance(value, str):
        raise not_text(value)
    return value.strip()


def _text(value: Any) -> str:
    text = _string(value)
    if len(text) > MAX_TEXT_LENGTH:
        raise refusal(msg("The text may have at most {most} characters.", most=MAX_TEXT_LENGTH), "too_long")
    if _CONTROL.search(text):
        raise refusal(msg("The text must be one line, without control characters."))
    return text


def _code(parse: Callable[[str], str]) -> Reader:
    """Make a reader of an ISIN or a currency code. In a sheet, its faults have the code `invalid`."""

    def read(value: Any) -> str:
        try:
            return parse(_string(value))
        except InputError as error:
            raise refusal(error.problems[0].message) from None

    return read


def is_meant_as_identifier(value: Any) -> bool:
    """Return whether the value looks like a program's identifier, such as `bond_loan`, or is not text.

    A program that misspells an identifier is shown the identifiers, and not the words that people use.
    """
    return not isinstance(value, str) or re.fullmatch("[a-z_]*", value) is not None


def not_one_of(value: Any, field: Field) -> InputError:
    reason = msg("“{value}” is not one of: {choices}.", value=shown(value), choices=tuple(field.choices))
    return refusal(reason, "invalid_choice")


def _choice(field: Field, *, typed: bool) -> Reader:
    """Make a reader that knows a choice by its identifier, its label or another spelling, in any case."""
    vocabulary = Vocabulary(field.choices)
    advice = {name_key(word): reason for word, reason in field.advice.items()}

    def read(value: Any) -> str:
        text = str(value) if isinstance(value, str) or type(value) in (int, Decimal) else ""
        if text in field.choices:
            return text
        if name := vocabulary.find(text):
            return name
        if reason := advice.get(name_key(text[:MAX_TEXT_LENGTH])):
            raise refusal(reason, "invalid_choice")
        raise (
            not_one_of(value, field)
            if not typed and is_meant_as_identifier(value)
            else vocabulary.unknown(text)
        )

    return read


def _plain_decimal(value: Any) -> Decimal:
    text = repr(value) if isinstance(value, float) else value
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        exact = Decimal(value)
        text = f"{exact:f}" if exact.is_finite() and abs(exact.adjusted()) < 20 else str(exact)
    if not isinstance(text, str) or not _PLAIN_DECIMAL.fullmatch(text):
        raise refusal(msg("“{value}” is not a plain decimal number such as 1234.50.", value=shown(value)))
    return Decimal(text)


def _plain_amount(value: Any) -> Decimal:
    amount = _plain_decimal(value)
    # Zeros count too: "200.000" is a Dane's two hundred thousand, and must not pass as 200.
    if len(f"{amount:f}".partition(".")[2]) > 2:
        raise refusal(msg("The amount {value} has more than two decimals.", value=shown(value)))
    return amount


def _plain_months(value: Any) -> int:
    months = _plain_decimal(value)
    if months != int(months):
        raise refusal(msg("{value} is not a whole number of months.", value=shown(value)))
    return int(months)


def _plain_flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise refusal(msg("“{value}” must be true or false.", value=shown(value)))
    return value


def _date(value: Any) -> datetime.date:
    day = value if type(value) is datetime.date else parse_sheet_date(_string(value))
    if not 1950 <= day.year <= 2200:
        raise refusal(msg("The year {year} cannot be right.", year=day.year), "out_of_range")
    return day


def _amount(parse: Reader) -> Reader:
    def read(value: Any) -> Decimal:
        amount: Decimal = parse(value)
        if not 0 < amount <= MAX_AMOUNT:
            if amount < 0:
                raise refusal(msg("An amount cannot be negative."), "negative")
            if amount:
                raise refusal(msg("An amount may be at most {most:amount}.", most=MAX_AMOUNT), "out_of_range")
            return Decimal(0)
        return amount

    return read


_any_typed_amount = _amount(parse_amount)


def _typed_amount(text: str) -> Decimal:
    is_whole_kroner = len(text) <= _MOST_DIGITS and text.isdigit() and text.isascii()
    return Decimal(text) if is_whole_kroner else _any_typed_amount(text)


def check_term(months: int) -> None:
    """Refuse a term that the tables do not reach."""
    if months > MAX_MONTHS:
        reason = msg("A term of {months} months is over 35 years, where the tables end.", months=months)
        raise refusal(reason, "term_too_long")


def _months(parse: Reader) -> Reader:
    def read(value: Any) -> int:
        months: int = parse(value)
        if months < 0:
            raise refusal(msg("A term cannot be negative."), "negative")
        if months > LONGEST_TERM_MONTHS:
            raise too_long(months)
        return months

    return read


def _in_range(parse: Reader, kind: Type) -> Reader:
    lowest, highest, lowest_allowed = RANGES[kind]

    def read(value: Any) -> Decimal:
        number: Decimal = parse(value)
        if number == lowest and not lowest_allowed:
            raise refusal(msg("It cannot be 0. If there is none, leave it out."), "out_of_range")
        if not lowest <= number <= highest:
            reason = msg(
                "{value:number} must lie between {lowest:number} and {highest:number}.",
                value=number,
                lowest=lowest,
                highest=highest,
            )
            raise refusal(reason, "out_of_range")
        if number != round(number, MAX_DECIMALS):
            raise refusal(msg("{value:number} has more than six decimals.", value=number))
        return number

    return read


def json_reader(field: Field) -> Reader:
    if field.type in RANGES:
        return _in_range(_plain_decimal, field.type)
    readers: dict[Type, Reader] = {
        Type.TEXT: _text,
        Type.DATE: _date,
        Type.CHOICE: _choice(field, typed=False),
        Type.FLAG: _plain_flag,
        Type.AMOUNT: _amount(_plain_amount),
        Type.MONTHS: _months(_plain_months),
        Type.ISIN: _code(parse_isin),
        Type.CURRENCY: _code(parse_currency),
    }
    return readers[field.type]


def typed_reader(field: Field) -> Reader:
    """Return the function that reads the field from typed text.

    Amounts and free text differ from line to line. All other values repeat, so their readers are cached.
    """
    if field.type is Type.AMOUNT:
        return _typed_amount
    if field.type is Type.TEXT:
        return _text
    readers: dict[Type, Reader] = {
        Type.CHOICE: _choice(field, typed=True),
        Type.FLAG: parse_bool,
        Type.MONTHS: _months(parse_months),
        **{kind: _in_range(parse_rate, kind) for kind in RANGES},
    }
    return functools.lru_cache(maxsize=4096)(readers.get(field.type) or json_reader(field))


typed_term: Reader = functools.lru_cache(maxsize=4096)(_months(parse_term_months))
