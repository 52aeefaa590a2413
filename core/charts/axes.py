"""Scales with round ticks, for numbers and for dates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core import formats
from core.messages import active_language

Number = float | int | Decimal
Value = Number | date


def place_of(value: Value) -> float:
    return float(value.toordinal() if isinstance(value, date) else value)


def shown(value: Value) -> str:
    if isinstance(value, date):
        return formats.date(value, active_language())
    return formats.number(round(float(value), 4), active_language())


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def share(self, place: float) -> float:
        return (place - self.low) / (self.high - self.low)


def number_axis(low: float, high: float, most_ticks: int, *, round_ends: bool = True) -> Axis:
    if high - low <= 1e-9 * max(abs(high), 1):
        margin = abs(high) / 100 or 1
        low, high = low - margin, high + margin
    rough = (high - low) / most_ticks
    power = math.floor(math.log10(rough))
    step = next(size * 10.0**power for size in (1, 2, 5, 10) if size * 10.0**power >= rough * (1 - 1e-9))
    first, last = round(low / step, 9), round(high / step, 9)
    if round_ends:
        first, last = math.floor(first), math.ceil(last)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    places = (count * step for count in range(math.ceil(first), math.floor(last) + 1))
    ticks = [(place, formats.fixed(place, decimals, active_language())) for place in places]
    return Axis(first * step, last * step, ticks)


def date_axis(low: float, high: float, most_ticks: int) -> Axis:
    if low == high:
        low, high = low - 2, high + 2
    first, last = date.fromordinal(int(low)), date.fromordinal(int(high))
    language = active_language()
    names = [name[:3] for name in formats.MONTH_NAMES[language]]
    if high - low <= 14 * most_ticks:
        step = next(days for days in (1, 2, 7, 14) if (high - low) / days <= most_ticks)
        days = map(date.fromordinal, range(int(low), int(high) + 1, step))
        dot = "." if language == "da" else ""
        labels = [(day, f"{day.day}{dot} {names[day.month - 1]}") for day in days]
        _, first_label = labels[0]
        labels[0] = first, f"{first_label} {first.year}"
    else:
        steps = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200)
        step = next((months for months in steps if (high - low) / 30.4 / months <= most_ticks), 12000)
        months = range(first.year * 12, (last.year + 1) * 12)
        starts = (date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0)
        labels = [
            (day, str(day.year) if step >= 12 else f"{names[day.month - 1]} {day.year}")
            for day in starts
            if first <= day <= last
        ]
    return Axis(low, high, [(place_of(day), label) for day, label in labels])
