"""What the sheet editor in the browser is built from: its inputs, when each shows, and their first text.

The editor's state is a sheet with every value as typed text, which `read_typed_sheet` reads.
"""

import dataclasses
import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from core import formats
from core.errors import Problem
from core.messages import Message, active_language, msg
from valuation.display.statement import term_text
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, Field, Type
from valuation.engine.loan_names import NAMES
from valuation.engine.needs import LINE_NEEDS, SHEET_NEEDS, Condition, Need
from valuation.engine.products import PRODUCTS, Product
from valuation.engine.results import Result
from valuation.engine.reverse import MORTGAGE_KINDS
from valuation.engine.rules import LINE_KINDS, LineKind
from valuation.engine.rules.own_price import NO_PRICE_CODES
from valuation.engine.sheet import MAX_LINES, PURCHASE, Line, Sheet, given_fields

# Terms are typed in years, so their inputs carry the names of the twin fields.
_INPUT_NAMES = {field: twin for twin, field in TERM_TWINS.items()}
_FIELDS = SHEET_FIELDS | LINE_FIELDS

# Other flags are a choice of yes and no, as an answer that is not given must not pass for no.
_CHECKBOXES = ("terms_not_final", "commercially_let", "extra_collateral")
_NAME_THEIR_FIELD = ("missing", "not_in_register")
# What an input means while it is left empty.
_DEFAULTS = {"purpose": PURCHASE, "rate_type": "fixed", "euro_rate": "previous_day"}

# The form has one list for the kind of line and the product.
LINE_INPUTS = {
    _INPUT_NAMES.get(name, name): field for name, field in LINE_FIELDS.items() if name != "product"
}
LINE_INPUTS["kind"] = dataclasses.replace(LINE_FIELDS["kind"], choices=NAMES.choices)


class Input(NamedTuple):
    """One input of the form. `groups` holds the options of a long list, under titles."""

    name: str
    label: Message
    hint: Message | None
    options: list[tuple[str, Message]]
    checkbox: bool
    numeric: bool
    groups: Sequence[tuple[Message, list[tuple[str, Message]]]] = ()


def input_name(field: str) -> str:
    return _INPUT_NAMES.get(TERM_TWINS.get(field, field), field)


def screen_label(name: str, values: Mapping[str, Any]) -> Message:
    """Return the label that an input has on screen, given the other `values` of its line or its sheet."""
    name, facts = TERM_TWINS.get(name, name), {key: text or None for key, text in values.items()}
    kind = str(facts.get("kind"))
    if product := PRODUCTS.get(kind):
        kind, facts = product.kind, product.usual_terms(facts) | facts | dict(product.terms)
    needs = SHEET_NEEDS if name in SHEET_FIELDS else LINE_NEEDS.get(kind, ())
    own = (need.label for need in needs if need.field == name and need.label and need.applies(facts))
    return next(own, _FIELDS[name].label)


def kind_groups() -> list[tuple[Message, list[tuple[str, Message]]]]:
    """Return every product and kind of line, in the groups in which the form lists them."""
    groups: dict[Message, list[tuple[str, Message]]] = {}
    for name in (*PRODUCTS, *LINE_KINDS):
        kind = LINE_KINDS[PRODUCTS[name].kind if name in PRODUCTS else name]
        groups.setdefault(_group_of(kind), []).append((name, NAMES.choices[name].label))
    return list(groups.items())


def _group_of(kind: LineKind) -> Message:
    if kind.is_new:
        return msg("New mortgage-bank loans")
    if kind.is_split:
        return msg("Private mortgages")
    if any(need.field == "bond_debt" for need in kind.needs):
        return msg("Existing mortgage-bank loans")
    return msg("Cash, and other loans and charges")


def _options(name: str, field: Field) -> list[tuple[str, Message]]:
    if field.type is Type.FLAG:
        return [("", msg("Choose …")), ("yes", msg("Yes")), ("no", msg("No"))]
    if name == "kind":
        return [("", msg("Choose …"))]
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
            kind_groups() if name == "kind" else (),
        )
        for name, field in fields.items()
    ]


def typed_text(field: str, value: Any) -> str:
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


def typed_fields(values: Mapping[str, Any]) -> dict[str, str]:
    given = {name: value for name, value in values.items() if name in _FIELDS and value is not None}
    return {input_name(name): typed_text(name, value) for name, value in given.items()}


def _typed_record(record: Sheet | Line) -> dict[str, str]:
    values = given_fields(record)
    if product := values.pop("product", None):
        values = {name: value for name, value in values.items() if name not in PRODUCTS[product].terms}
        values["kind"] = product
    return typed_fields(values)


def state_of(sheet: Sheet) -> dict[str, Any]:
    """Return the sheet as an officer would have typed it, in the active language."""
    return _typed_record(sheet) | {"lines": [_typed_record(line) for line in sheet.lines]}


def blank_state(today: datetime.date | None = None) -> dict[str, Any]:
    """Return the state of an empty sheet.

    The date is left empty whatever `today` is, because a date filled in beforehand would pick the wrong
    tables.
    """
    return {"lines": [{}]}


def _condition(condition: Condition) -> dict[str, list[str]]:
    return {name: [typed_text(name, value) for value in values] for name, values in condition.items()}


def _needs(needs: Iterable[Need]) -> list[dict[str, Any]]:
    return [
        {
            "field": input_name(need.field),
            "when": _condition(need.when),
            "unless": _condition(need.unless),
            "rare": need.rare,
            "only": need.only,
            "label": need.label and str(need.label),
            "hint": need.hint and str(need.hint),
        }
        for need in needs
    ]


def _product(product: Product) -> dict[str, Any]:
    """Describe a product for the editor's script.

    Inputs that the lender's statement does not show for the product are `rare`. Those in `terms` are never
    shown.
    """
    rare: list[str] = []
    if product.kind == "mortgage_loan":
        rare += ["amortisation", "callable"]
        if not product.caution:
            rare.append("rate_type")
    usual = {"rate_type": product.usual_rate_type} if product.usual_rate_type else {}
    return {"kind": product.kind, "terms": dict(product.terms), "usual": usual, "rare": rare}


def context(state: Mapping[str, Any]) -> dict[str, Any]:
    """Return the context for the template `valuation/editor.html`."""
    setup = {
        "state": state,
        "maxLines": MAX_LINES,
        "defaults": _DEFAULTS,
        "sheetNeeds": _needs(SHEET_NEEDS),
        "lineNeeds": {kind: _needs(needs) for kind, needs in LINE_NEEDS.items()},
        "products": {name: _product(product) for name, product in PRODUCTS.items()},
        "splitKinds": MORTGAGE_KINDS,
    }
    return {"sheet_inputs": _inputs(SHEET_FIELDS), "line_inputs": _inputs(LINE_INPUTS), "editor_setup": setup}


def _inputs_at(state: Any, line: int | None) -> Mapping[str, Any]:
    try:
        values = state["lines"][line - 1] if line else state
    except (LookupError, TypeError):
        return {}
    return values if isinstance(values, dict) else {}


def placed(problem: Problem, state: Any = None) -> dict[str, Any]:
    """Return a problem as JSON, with the input to show it at and a sentence for the error summary.

    With the editor's `state`, the sentence names the input by the label that is on screen.
    """
    name = problem.field and input_name(problem.field)
    summary = problem.message
    if name and (name in LINE_INPUTS or name in SHEET_FIELDS) and problem.code not in _NAME_THEIR_FIELD:
        label = screen_label(name, _inputs_at(state, problem.line))
        summary = msg("{label}: {value}", label=label, value=summary)
    if problem.line:
        summary = msg("Line {number}: {remark}", number=problem.line, remark=summary)
    return {
        "line": problem.line,
        "field": name,
        "missing": problem.code == "missing",
        "ownPrice": problem.code in NO_PRICE_CODES,
        "text": str(problem.message),
        "summary": str(summary),
    }


def filled_in(result: Result) -> list[dict[str, str]]:
    """Return, for each line, the text of the fields that the bond register supplied."""
    return [typed_fields(line.filled) for line in result.lines]
