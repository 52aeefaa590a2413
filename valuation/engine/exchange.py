"""The rate at which a line in foreign currency becomes kroner (II.B, IIX; for prior charges III)."""

import datetime
from decimal import Decimal
from typing import NamedTuple

from core.calendars import DANISH
from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.engine.basis import Basis, Observed
from valuation.engine.sheet import PRIOR_CHARGES, Line, Sheet

# These are rough rates in kroner per 100. They only catch a rate typed per 1, which is 100 times too small.
_ROUGHLY = {"EUR": 746, "USD": 650, "GBP": 900, "CHF": 650, "SEK": 75, "NOK": 80}
_TOLERATED_FACTOR = 5
_UNREMARKED_DEVIATION = Decimal("0.05")


class ExchangeRate(NamedTuple):
    per_100: Decimal
    explanation: Message
    warnings: tuple[Message, ...] = ()


def _refuse(reason: Message, code: str) -> InputError:
    return InputError(Problem(reason, code, field="exchange_rate"))


def _is_fresh(rate: Observed, day: datetime.date) -> bool:
    return rate.date >= DANISH.on_or_before(day)


def _entered(rate: Decimal, currency: str, day: datetime.date, basis: Basis) -> ExchangeRate:
    official = basis.exchange_rates.get(currency)
    usual = official.value if official else _ROUGHLY.get(currency)
    if usual and not usual <= rate * _TOLERATED_FACTOR <= usual * _TOLERATED_FACTOR**2:
        reason = msg(
            "The exchange rate is kroner per 100 {currency}, about {usual:number}, and "
            "cannot be {rate:number}.",
            currency=currency,
            usual=usual,
            rate=rate,
        )
        raise _refuse(reason, "out_of_range")
    explanation = msg(
        "Exchange rate as entered: {rate:price} kr per 100 {currency}.", rate=rate, currency=currency
    )
    if official and _is_fresh(official, day) and abs(rate / official.value - 1) > _UNREMARKED_DEVIATION:
        far_off = msg(
            "The exchange rate entered, {rate:price}, is far from the official {official:price}. Check it.",
            code="unusual_exchange_rate",
            rate=rate,
            official=official.value,
        )
        return ExchangeRate(rate, explanation, (far_off,))
    return ExchangeRate(rate, explanation)


def _official(found: Observed | None, currency: str, day: datetime.date) -> ExchangeRate:
    if found is None:
        reason = msg(
            "No rate for {currency} is loaded for {day:date} or before. Enter the exchange rate.",
            currency=currency,
            day=day,
        )
        raise _refuse(reason, "no_exchange_rate")
    explanation = msg(
        "Official exchange rate of {day:date}: {rate:price} kr per 100 {currency}.",
        day=found.date,
        rate=found.value,
        currency=currency,
    )
    if _is_fresh(found, day):
        return ExchangeRate(found.value, explanation)
    stale = msg(
        "The latest rate for {currency} is from {quoted:date}, and so is not the rate on {day:date}.",
        code="exchange_rate_out_of_date",
        currency=currency,
        quoted=found.date,
        day=day,
    )
    return ExchangeRate(found.value, explanation, (stale,))


def exchange_rate(line: Line, currency: str, sheet: Sheet, basis: Basis) -> ExchangeRate:
    if line.exchange_rate is not None:
        return _entered(line.exchange_rate, currency, sheet.date, basis)
    if currency != "EUR" or sheet.purpose != PRIOR_CHARGES:
        return _official(basis.exchange_rates.get(currency), currency, sheet.date)
    if sheet.euro_rate != "edition":
        return _official(basis.earlier_euro_rate, currency, sheet.date - datetime.timedelta(days=1))
    fixed = basis.edition.euro_rate
    if fixed is None:
        raise _refuse(msg("The edition in force has no fixed euro rate."), "no_exchange_rate")
    return ExchangeRate(fixed, msg("The edition's fixed euro rate: {rate:price} kr per 100 EUR.", rate=fixed))
