"""What is declared about a field of a sheet or a line, and about when it is needed."""

import dataclasses
import enum
from collections.abc import Mapping
from typing import Any

from core.errors import Problem
from core.messages import Message, msg
from valuation.engine.vocabulary import Choice


class Type(enum.StrEnum):
    TEXT = "text"
    DATE = "date"
    CHOICE = "choice"
    FLAG = "flag"
    AMOUNT = "amount"
    COUPON = "coupon"
    PRICE = "price"
    EXCHANGE_RATE = "exchange_rate"
    MONTHS = "months"
    YEARS = "years"
    ISIN = "isin"
    CURRENCY = "currency"


@dataclasses.dataclass(frozen=True, slots=True)
class Field:
    """The declaration of one field of a sheet or a line.

    `danish` has the field's headers in files, and the first is the one that we write. `advice` has words that
    are known but do not say enough, each with what to write instead. `stand_ins` has words that are typed in
    place of a value, with that value, or None if they say nothing.
    """

    type: Type
    label: Message
    danish: tuple[str, ...] = ()
    hint: Message | None = None
    choices: Mapping[str, Choice] = dataclasses.field(default_factory=dict)
    advice: Mapping[str, Message] = dataclasses.field(default_factory=dict)
    stand_ins: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    def missing(self, name: str, label: Message | None = None) -> Problem:
        return Problem(msg("“{label}” is missing.", label=label or self.label), code="missing", field=name)

    def describe(self, value: Any) -> Message:
        """Return the field's label with the value, for use in an explanation."""
        text: Any = value
        if self.choices:
            text = self.choices[value].label
        elif self.type is Type.FLAG:
            text = msg("yes") if value else msg("no")
        elif self.type is Type.MONTHS:
            text = msg("{months} months", months=value)
        elif self.type in (Type.COUPON, Type.PRICE):
            text = msg("{value:number}", value=value)
        return msg("{label}: {value}", label=self.label, value=text)


# A condition lists values by field. None stands for "not given".
Condition = Mapping[str, tuple[Any, ...]]


@dataclasses.dataclass(frozen=True, slots=True)
class Need:
    """A field that a sheet or a line uses when all of `when` holds and nothing of `unless` does.

    A `required` field may be left out if one of `waived_by` is given. The page keeps a `rare` field
    behind "More fields". `only` narrows a field's choices. `label` and `hint` replace the field's own.
    """

    field: str
    when: Condition = dataclasses.field(default_factory=dict)
    unless: Condition = dataclasses.field(default_factory=dict)
    required: bool = False
    waived_by: tuple[str, ...] = ()
    rare: bool = False
    only: tuple[str, ...] = ()
    label: Message | None = None
    hint: Message | None = None

    def applies(self, values: Mapping[str, Any]) -> bool:
        return all(values.get(name) in wanted for name, wanted in self.when.items()) and not any(
            values.get(name) in unwanted for name, unwanted in self.unless.items()
        )
