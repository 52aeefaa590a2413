"""Dated parameters as plain values, for rules that know nothing of the database."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from core.errors import InputError, Problem
from core.messages import Message, msg


class Unit(StrEnum):
    KRONER = "kroner"
    PER_CENT = "per_cent"
    POINTS = "points"
    TERMS_PER_YEAR = "terms_per_year"
    NUMBER = "number"


@dataclass(frozen=True, slots=True)
class DatedValue:
    """A value that holds from its date until a later one takes over."""

    valid_from: date
    value: Decimal
    source: Message | str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Parameter:
    """A named figure, the values shipped for it, and the values it may take."""

    name: str
    label: Message
    unit: Unit
    shipped: tuple[DatedValue, ...]
    minimum: Decimal | int | None = None
    maximum: Decimal | int | None = None
    step: Decimal | int | None = None
    choices: tuple[Decimal | int, ...] = ()

    def describe(self, value: Decimal) -> Message:
        match self.unit:
            case Unit.KRONER:
                return msg("{value:amount} kr", value=value)
            case Unit.PER_CENT:
                return msg("{value:number} %", value=value)
            case Unit.POINTS:
                return msg("{value:number} percentage points", value=value)
            case Unit.TERMS_PER_YEAR:
                return msg("{value:number} a year", value=value)
            case Unit.NUMBER:
                return msg("{value:number}", value=value)

    def check(self, value: Decimal) -> None:
        """Raise InputError unless the rules can work with this value."""
        if self.choices and value not in self.choices:
            choices = ", ".join(map(str, self.choices))
            reason = msg("The value must be one of {choices}.", choices=choices)
        elif self.minimum is not None and value < self.minimum:
            reason = msg("The value must be at least {minimum:number}.", minimum=self.minimum)
        elif self.maximum is not None and value > self.maximum:
            reason = msg("The value must be at most {maximum:number}.", maximum=self.maximum)
        elif self.step is not None and value % self.step:
            reason = msg("The value must be a multiple of {step:number}.", step=self.step)
        else:
            return
        raise InputError(Problem(reason, code="out_of_range", field="value"))


@dataclass(frozen=True, slots=True, eq=False)
class ParameterValues:
    """The shipped values plus those that administrators had entered at one moment.

    Hashed by identity, so that a snapshot is a cheap cache key.
    """

    entered: Mapping[str, tuple[DatedValue, ...]] = field(default_factory=dict)
    _histories: dict[Parameter, tuple[DatedValue, ...]] = field(default_factory=dict, init=False, repr=False)

    def history(self, parameter: Parameter) -> tuple[DatedValue, ...]:
        """Return every value, oldest first. An entered value replaces a shipped one of its date."""
        history = self._histories.get(parameter)
        if history is None:
            values = (*parameter.shipped, *self.entered.get(parameter.name, ()))
            by_date = {value.valid_from: value for value in values}
            history = self._histories[parameter] = tuple(by_date[day] for day in sorted(by_date))
        return history

    def on(self, parameter: Parameter, day: date) -> DatedValue:
        """Return the value in force on the day."""
        for value in reversed(self.history(parameter)):
            if value.valid_from <= day:
                return value
        reason = msg("The parameter “{label}” has no value on {day:date}.", label=parameter.label, day=day)
        raise InputError(Problem(reason, code="no_parameter_value"))
