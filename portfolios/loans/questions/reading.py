"""Reads a calculation's inputs with the sheet's own readers, from JSON or from text as people type it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.engine import values
from valuation.engine.field_types import Field, Type
from valuation.engine.placing import Placed
from valuation.engine.typed_terms import TypedTerm, read_term

_MOST_FIELDS = 50
_USUAL_PRICES = (20, 200)
# A spreadsheet keeps 4 % as 0.04.
_LARGEST_FRACTION, _HIGHEST_USUAL_RATE = Decimal("0.15"), 25


@dataclass
class Given:
    """The inputs that were given, and what is to be said about them. `row` numbers a bond of a basket."""

    fields: Mapping[str, Field]
    row: int | None = None
    values: dict[str, Any] = field(default_factory=dict)
    explanation: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __getitem__(self, name: str) -> Any:
        self.require(name)
        return self.values[name]

    def get(self, name: str, default: Any = None) -> Any:
        return self.values.get(name, default)

    def require(self, *names: str) -> None:
        if lacking := [self.fields[name].missing(name) for name in names if name not in self]:
            raise InputError(*lacking).at(row=self.row)

    def fault(self, name: str, reason: Message, code: str = "invalid") -> InputError:
        return InputError(Problem(reason, code=code, field=name, row=self.row))

    def above_zero(self, name: str) -> Any:
        if not self[name]:
            raise self.fault(name, msg("It must be more than 0."), "out_of_range")
        return self[name]

    def count_months(self, name: str, day: datetime.date | None) -> None:
        """Turn a typed term into months. One that is typed as a date is counted from `day`."""
        term = self.get(name)
        if not isinstance(term, TypedTerm):
            return
        if term.ends and day is None:
            raise InputError(self.fields["date"].missing("date"))
        try:
            self.values[name] = term.months(day or datetime.date.min, self.get("terms_per_year"))
        except InputError as error:
            raise error.at(field=name) from None
        if note := term.note(name, self.values[name]):
            if note.warns:
                self.warn(name, self.about(name, note.message))
            else:
                self.explanation.append(self.about(name, note.message))

    def warn(self, name: str, warning: Message) -> None:
        self.warnings.append(Placed(warning, name if self.row is None else "bonds"))

    def about(self, name: str, remark: Message) -> Message:
        code = remark.values.get("code") if isinstance(remark, Message) else None
        return msg("{label}: {value}", label=self.fields[name].label, value=remark, code=code)


def _doubt(declared: Field, value: Any) -> Message | None:
    if declared.type is Type.PRICE and not _USUAL_PRICES[0] <= value <= _USUAL_PRICES[1]:
        return msg(
            "“{label}” is {price:number}, which is unusual for a price per 100 of debt. Check it.",
            label=declared.label,
            price=value,
            code="unusual_price",
        )
    if declared.type is Type.COUPON and (0 < value <= _LARGEST_FRACTION or value > _HIGHEST_USUAL_RATE):
        return msg(
            "“{label}” is {rate:rate}, which is unusual for a rate in per cent a year. Check it.",
            label=declared.label,
            rate=value,
            code="unusual_rate",
        )
    return None


def _read_value(declared: Field, value: Any, typed: bool) -> Any:
    if not typed:
        return values.json_reader(declared)(value)
    if not isinstance(value, str):
        raise values.not_text(value)
    return read_term(value) if declared.type is Type.MONTHS else values.typed_reader(declared)(value)


def read(data: Any, fields: Mapping[str, Field], *, typed: bool, row: int | None = None) -> Given:
    """Read every field, or raise InputError with the faults of them all."""
    if not isinstance(data, dict) or len(data) > _MOST_FIELDS:
        raise InputError(Problem(msg("Expected an object with named fields."), code="invalid_shape", row=row))
    given = Given(fields, row)
    problems: list[Problem] = []
    for name, value in data.items():
        if name not in fields:
            unknown = msg("There is no field called “{name}”.", name=values.shown(name))
            problems.append(Problem(unknown, code="unknown_field", field=values.shown(name)))
        elif value is not None and not (typed and value == ""):
            try:
                given.values[name] = _read_value(fields[name], value, typed)
            except InputError as error:
                problems += error.at(field=name).problems
    if problems:
        raise InputError(*problems).at(row=row)
    for name, value in given.values.items():
        if doubt := _doubt(fields[name], value):
            given.warn(name, doubt)
    return given
