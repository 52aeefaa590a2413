"""What valuing a sheet gives. Amounts are in kroner."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from typing import Any, NamedTuple

from core.messages import Message
from core.parameters.dated import DatedValue, Parameter
from tables.engine.edition import EditionTables
from valuation.engine.explaining import Step
from valuation.engine.sheet import Line, Sheet

ZERO = Decimal(0)
PAR = Decimal(100)
_HALF_UP = Context(prec=28, rounding=ROUND_HALF_UP)
_KRONE = Decimal(1)
_OERE = Decimal("0.01")

WHOLE, SAFE, UNSAFE = "whole", "safe", "unsafe"


# `record(Part, values)` is `Part(*values)` in a third of the time. It checks nothing, so all the values must
# be there, in order. It is only for the records that a batch makes for every line.
record = tuple.__new__


def whole_kroner(amount: Decimal) -> Decimal:
    return _HALF_UP.quantize(amount, _KRONE)


def whole_oere(amount: Decimal) -> Decimal:
    return amount.quantize(_OERE, ROUND_HALF_UP)


def cut_at_oere(amount: Decimal) -> Decimal:
    """Cut a quotient at two decimals for an explanation. Rounding would show 0.496 as 0.50, rounded to 0."""
    return amount.quantize(_OERE, ROUND_DOWN)


class Part(NamedTuple):
    """A line's whole amount, or its safe or unsafe part, with its price per 100 and its cash value.

    `price` is None where the amount counts as it stands.
    """

    part: str
    amount: Decimal
    table: str | None
    price: Decimal | None
    cash_value: Decimal


class LineResult(NamedTuple):
    """What one line is worth, and why.

    `filled` holds what the register supplied for the line, and `months` the term that was used.
    `allowance` is the part of a charge to an owners' association that does not count.
    """

    number: int
    line: Line
    section: str
    nominal: Decimal
    cash_value: Decimal
    parts: tuple[Part, ...]
    explanation: Sequence[Step]
    months: int | None
    filled: Mapping[str, Any]
    allowance: Decimal | None = None


class Limit(NamedTuple):
    """The safe limit of a purchase sum, or the lending limit over prior charges."""

    per_cent: Decimal
    of_value: Decimal
    amount: Decimal


class Result(NamedTuple):
    """What a sheet is worth, and why.

    For prior charges `cash_value` is their weight. Under a cash price there is no edition and no line.
    """

    sheet: Sheet
    cash_value: Decimal
    nominal_price: Decimal
    edition: EditionTables | None = None
    lines: Sequence[LineResult] = ()
    limit: Limit | None = None
    room: Decimal | None = None
    explanation: Sequence[Step] = ()
    warnings: Sequence[Message] = ()
    reservations: Sequence[Message] = ()
    parameters: Sequence[tuple[Parameter, DatedValue]] = ()
    max_principal: Decimal | None = None
