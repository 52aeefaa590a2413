"""What the sheet editor in the browser is built from: its inputs, when each shows, and their first text.

The editor's state is a sheet with every value as typed text, which `read_typed_sheet` reads.
"""

import dataclasses
import datetime
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from core import formats
from core.errors import Problem
from core.messages import Message, active_language, msg
from valuation.display.statement import term_text
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, Field, Type
from valuation.engine.needs import LINE_NEEDS, SHEET_NEEDS, Condition, Need
from valuation.engine.results import Result
from valuation.engine.sheet import MAX_LINES, PRIOR_CHARGES, PURCHASE, Line, Sheet

# Terms are typed in years, so their inputs carry the names of the twin fields.
_INPUT_NAMES = {field: twin for twin, field in TERM_TWINS.items()}
_FIELDS = SHEET_FIELDS | LINE_FIELDS

# Other flags are a choice of yes and no, as an answer that is not given must not pass for no.
_CHECKBOXES = ("terms_not_final", "commercially_let", "extra_collateral")
# What an input means while it is left empty.
_DEFAULTS = {"purpose": PURCHASE, "rate_type": "fixed", "euro_rate": "previous_day"}

_NEW = ("down_payment", "new_cash_loan", "new_bond_loan", "new_index_loan")
_ON_BONDS = ("mortgage_loan", "perpetual_loan")
# Labels that say more in their setting. The last that fits is used.
_LABELS: list[tuple[str, Condition, Message]] = [
    ("date", {}, msg("Buyer signed on")),
    ("date", {"purpose": (PRIOR_CHARGES,)}, msg("Date of the offer")),
    ("debt", {"kind": _NEW}, msg("Amount")),
    ("debt", {"kind": ("owners_mortgage", "association_charge")}, msg("Registered principal")),
    ("debt", {"kind": ("index_loan", "private_index_mortgage")}, msg("Indexed debt")),
    ("coupon", {"kind": _ON_BONDS}, msg("The bonds' coupon, %")),
    ("coupon", {"kind": _ON_BONDS, "rate_type": ("adjustable",)}, msg("Weighted coupon, %")),
    ("remaining_term", {"rate_type": ("adjustable",)}, msg("The bonds' weighted term")),
]


class Input(NamedTuple):
    name: str
    label: Message
    hint: Message | None
    options: list[tuple[str, Message]]
    checkbox: bool
    numeric: bool


def input_name(field: str) -> str:
    return _INPUT_NAMES.get(field, field)


def _options(name: str, field: Field) -> list[tuple[str, Message]]:
    if field.type is Type.FLAG:
        return [("", msg("Choose …")), ("yes", msg("Yes")), ("no", msg("No"))]
    options = [(value, choice.label) for value, choice in field.choices.items()]
    if name in _DEFAULTS:
        # A series may be on fixed-rate bonds or not, so leaving this empty differs from choosing it.
        return [("", field.choices[_DEFAULTS[name]].label), *options]
    return [("", msg("Choose …")), *options] if options else []


def _inputs(fields: Mapping[str, Field]) -> list[Input]:
    numeric = (Type.AMOUNT, Type.PRICE, Type.EXCHANGE_RATE, Type.YEARS)
    return [
        Input(
            input_name(name),
            field.label,
            field.hint,
            _options(name, field),
            name in _CHECKBOXES,
            field.type in numeric,
        )
        for name, field in fields.items()
    ]


def _typed(field: str, value: Any) -> str:
    language = active_language()
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.date):
        return f"{value:%d-%m-%Y}"
    if isinstance(value, int):
        return term_text(value)
    if not isinstance(value, Decimal):
        return str(value)
    if _FIELDS[field].type is Type.AMOUNT:
        return formats.amount(value, language)
    return f"{value.normalize():f}".replace(".", "," if language == "da" else ".")


def _typed_fields(values: Mapping[str, Any]) -> dict[str, str]:
    given = {name: value for name, value in values.items() if name in _FIELDS and value is not None}
    return {input_name(name): _typed(name, value) for name, value in given.items()}


def _typed_record(record: Sheet | Line) -> dict[str, str]:
    return _typed_fields(record._asdict())


def state_of(sheet: Sheet) -> dict[str, Any]:
    """The sheet as an officer would have typed it, in the active language."""
    return _typed_record(sheet) | {"lines": [_typed_record(line) for line in sheet.lines]}


def blank_state(today: datetime.date) -> dict[str, Any]:
    return {"date": _typed("date", today), "lines": [{}]}


def _condition(condition: Condition) -> dict[str, list[str]]:
    return {name: [_typed(name, value) for value in values] for name, values in condition.items()}


def _needs(needs: Iterable[Need]) -> list[dict[str, Any]]:
    return [
        dataclasses.asdict(need)
        | {"field": input_name(need.field), "when": _condition(need.when), "unless": _condition(need.unless)}
        for need in needs
    ]


def context(state: Mapping[str, Any]) -> dict[str, Any]:
    """For `valuation/editor.html`."""
    setup = {
        "state": state,
        "maxLines": MAX_LINES,
        "defaults": _DEFAULTS,
        "sheetNeeds": _needs(SHEET_NEEDS),
        "lineNeeds": {kind: _needs(needs) for kind, needs in LINE_NEEDS.items()},
        "labels": [
            {"field": name, "when": _condition(when), "text": str(text)} for name, when, text in _LABELS
        ],
    }
    return {"sheet_inputs": _inputs(SHEET_FIELDS), "line_inputs": _inputs(LINE_FIELDS), "editor_setup": setup}


def placed(problem: Problem) -> dict[str, Any]:
    """A problem with the input that it belongs by, and a sentence for the summary."""
    field = _FIELDS.get(TERM_TWINS.get(problem.field or "", problem.field or ""))
    summary = problem.message
    if field and problem.code not in ("missing", "not_in_register"):
        summary = msg("{label}: {value}", label=field.label, value=summary)
    if problem.line:
        summary = msg("Line {number}: {remark}", number=problem.line, remark=summary)
    return {
        "line": problem.line,
        "field": problem.field and input_name(problem.field),
        "missing": problem.code == "missing",
        "text": str(problem.message),
        "summary": str(summary),
    }


def filled_in(result: Result) -> list[dict[str, str]]:
    """For each line, what the bond register supplied."""
    return [_typed_fields(line.filled) for line in result.lines]
