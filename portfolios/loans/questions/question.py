"""What is declared about a calculation, and the fields that several of them have."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from core.errors import InputError, Problem
from core.messages import Message, msg
from portfolios.loans.questions.reading import Given, read
from portfolios.loans.questions.register import LookUp
from valuation.engine.field_types import Field, Type
from valuation.engine.loan_fields import LOAN_FIELDS

MOST_BONDS = 11

DATE = Field(Type.DATE, msg("Date"), hint=msg("The sheet's date"))
COUPON = Field(Type.COUPON, msg("The bonds' coupon, %"))
ISIN = LOAN_FIELDS["isin"]
TERMS_PER_YEAR = dataclasses.replace(LOAN_FIELDS["terms_per_year"], hint=msg("Quarterly unless stated"))


class Answer(NamedTuple):
    """A calculation's figures, and the line of a sheet that they fill in.

    `line` uses the names that the fields have in JSON. `is_new` says that the figures are those of a loan
    that is made at the given prices.
    """

    figures: Any
    line: dict[str, Any]
    explanation: Sequence[Message]
    warnings: Sequence[Message]
    is_new: bool = False


class Group(NamedTuple):
    """Inputs that the form shows together."""

    title: Message
    fields: Mapping[str, Field]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Question:
    """One calculation: its inputs, and the function that works out the answer.

    `from_line` maps each input to the input of an existing loan's line that it is first copied from.
    `from_new_line` does so for a new loan. With `bond_fields`, the inputs also hold a list of `bonds`.
    """

    name: str
    title: Message
    purpose: Message
    groups: Sequence[Group]
    work_out: Callable[[Given, list[Given], LookUp], Answer]
    from_line: Mapping[str, str]
    from_new_line: Mapping[str, str]
    bond_fields: Mapping[str, Field] = dataclasses.field(default_factory=dict)

    @property
    def fields(self) -> dict[str, Field]:
        return {name: field for group in self.groups for name, field in group.fields.items()}

    def answer(self, data: Any, look_up: LookUp, *, typed: bool = False) -> Answer:
        """Read the inputs and work them out, or raise InputError."""
        rows = None
        if self.bond_fields and isinstance(data, dict):
            data = dict(data)
            rows = data.pop("bonds", None)
        if rows is not None and not (isinstance(rows, list) and len(rows) <= MOST_BONDS):
            reason = msg("The bonds must be a list of at most {most}.", most=MOST_BONDS)
            raise InputError(Problem(reason, code="invalid_shape", field="bonds"))
        given = read(data, self.fields, typed=typed)
        bonds = [read(row, self.bond_fields, typed=typed, row=n) for n, row in enumerate(rows or (), 1)]
        answer = self.work_out(given, bonds, look_up)
        inputs = (given, *bonds)
        return answer._replace(
            line={name: value for name, value in answer.line.items() if value is not None},
            explanation=[*(step for one in inputs for step in one.explanation), *answer.explanation],
            warnings=[*(warning for one in inputs for warning in one.warnings), *answer.warnings],
        )
