"""A risk is the largest loss in the present value of payments in less payments out. Amounts are in kroner."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.messages import Message, msg
from portfolios.cover.engine.book import KRONER
from portfolios.cover.engine.outcomes import whole
from portfolios.cover.engine.positions import Held
from portfolios.cover.engine.shocks import BASE, Shock

EURO = "EUR"
_EUROPEAN = frozenset("EUR BGN CHF CZK EEK HRK HUF ISK LTL LVL NOK PLN RON SEK SKK".split())  # noqa: SIM905
_BRITAIN_LEFT = date(2020, 2, 1)

VALUE_AT_RISK_CURRENCIES = frozenset({"EUR", "USD", "GBP", "CHF", "SEK", "NOK", "JPY", "CAD"})
LEAST_DAILY_CHANGES = 60
_LONGEST_WEEKEND_DAYS = 6  # from the Wednesday before Easter to the Tuesday after
_NORMAL_99 = 2.3263478740408408
_HOLDING_DAYS = 10


class Risk(NamedTuple):
    amount: float
    worst: list[Message]
    explanation: list[Message]


def loss_in(one: Held, shock: Shock) -> float:
    return one.value_in(BASE) - one.value_in(shock.name)


def largest_loss(
    held: Iterable[Held],
    shocks: Sequence[Shock],
    *,
    offset: bool,
    loss: Callable[[Held, Shock], float] = loss_in,
) -> Risk:
    """Return the sum of each currency's loss in its worst shock, in kroner.

    With `offset`, half the smaller of the losses in kroner and in euro is deducted if their worst shocks are
    opposite.
    """
    by_currency = defaultdict(list)
    for one in held:
        by_currency[one.currency].append(one)
    worst: dict[str, tuple[float, Shock]] = {}
    for currency, own in sorted(by_currency.items()):
        losses = [(round(math.fsum(loss(one, shock) for one in own), 2), shock) for shock in shocks]
        if (found := max(losses, key=lambda pair: pair[0]))[0] > 0:
            worst[currency] = found
    total = sum(amount for amount, _ in worst.values())
    names = [
        Message("{shock} ({currency})", shock=shock.label, currency=name)
        for name, (_, shock) in worst.items()
    ]
    steps = [
        msg("{shock} gives a loss of {loss:amount} kr.", shock=name, loss=whole(amount))
        for name, (amount, _) in zip(names, worst.values(), strict=True)
    ]
    if offset and KRONER in worst and EURO in worst and worst[KRONER][1].is_opposite(worst[EURO][1]):
        half = min(worst[KRONER][0], worst[EURO][0]) / 2
        total -= half
        steps.append(
            msg("Kroner and euro lose in opposite shocks, so {half:amount} kr is set off.", half=whole(half))
        )
    return Risk(total, names, steps or [msg("No shock gives a loss.")])


def foreign_positions(held: Iterable[Held]) -> dict[str, float]:
    """Return the net present value in each foreign currency, in kroner."""
    net = defaultdict(list)
    for one in held:
        net[one.currency].append(one.value_in(BASE))
    sums = {currency: round(math.fsum(values), 2) for currency, values in sorted(net.items())}
    return {currency: value for currency, value in sums.items() if currency != KRONER and value}


def told(positions: Mapping[str, float]) -> list[Message]:
    return [
        msg("The net position in {currency} is {value:amount} kr.", currency=currency, value=whole(value))
        for currency, value in positions.items()
    ] or [msg("There is no net position in these currencies.")]


def currency_loss(positions: Mapping[str, float], day: date) -> Risk:
    """Return the loss in kroner when all currencies rise or fall together.

    They move by 10 % in the EU, the EEA and Switzerland, and otherwise by 50 %.
    """

    def move(currency: str) -> float:
        return 0.1 if currency in _EUROPEAN or (currency == "GBP" and day < _BRITAIN_LEFT) else 0.5

    gain = sum(value * move(currency) for currency, value in positions.items())
    worst = msg("Exchange rates down") if gain > 0 else msg("Exchange rates up")
    return Risk(abs(gain), [worst] if gain else [], told(positions))


def value_at_risk(
    positions: Mapping[str, float], history: Mapping[str, Mapping[date, Decimal]]
) -> float | None:
    """Return the ten-day 99 % value at risk in kroner, or None if the history is too short.

    It is worked out from the standard deviation of the daily gains.
    """
    if not positions:
        return 0.0
    days = sorted(set.intersection(*(set(history.get(currency, ())) for currency in positions)))
    gains = [
        sum(
            value * float(history[name][day] / history[name][before] - 1) for name, value in positions.items()
        )
        for before, day in pairwise(days)
        if (day - before).days <= _LONGEST_WEEKEND_DAYS
    ]
    if len(gains) < LEAST_DAILY_CHANGES:
        return None
    return _NORMAL_99 * float(np.std(gains, ddof=1)) * math.sqrt(_HOLDING_DAYS)
