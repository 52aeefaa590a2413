"""What pasted cells mean: the field that a column is likely to be, and the text for its input."""

import re
from typing import Any

from core.errors import InputError
from core.intake.numbers import parse_amount, parse_rate
from core.messages import Message, msg
from valuation import editor
from valuation.batches.columns import UNDO_SPREADSHEET
from valuation.display.statement import term_text
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, Type
from valuation.engine.values import Reader, typed_reader, typed_term

_FIELDS = LINE_FIELDS | SHEET_FIELDS
READERS: dict[str, Reader] = {name: typed_reader(field) for name, field in _FIELDS.items()}
READERS |= dict.fromkeys(TERM_TWINS, typed_term)
_RECOGNISABLE = (
    "kind",
    "amortisation",
    "rate_type",
    "property_type",
    "isin",
    "callable",
    "redeemable_at_par",
)
_HAS_UNIT_OF_TIME = re.compile(r"[0-9½] ?(?:år|y|m)", re.IGNORECASE).search
_LEAST_AMOUNT = 1000


def column_choices() -> list[tuple[str, Message]]:
    choices = []
    for name, field in _FIELDS.items():
        if field.type is Type.MONTHS:
            choices.append((editor.input_name(name), msg("{label}, years", label=field.label)))
            choices.append((name, msg("{label}, months", label=field.label)))
        else:
            choices.append((name, field.label))
    return choices


def _all_read(read: Reader, cells: list[str]) -> list[Any] | None:
    try:
        return [read(cell) for cell in cells]
    except InputError:
        return None


def _candidates(cells: list[str]) -> list[str]:
    """The fields that a column could be, likeliest first."""
    if not cells:
        return []
    if recognised := [name for name in _RECOGNISABLE if _all_read(READERS[name], cells)]:
        return recognised
    if (amounts := _all_read(parse_amount, cells)) and max(amounts) >= _LEAST_AMOUNT:
        return ["debt", "bond_debt"]
    if any(map(_HAS_UNIT_OF_TIME, cells)) and _all_read(typed_term, cells):
        return ["remaining_term"]
    if _all_read(parse_rate, cells):
        term = "remaining_term" if _all_read(typed_term, cells) else "remaining_months"
        return ["coupon"] if any("%" in cell for cell in cells) else ["coupon", term]
    if found := [name for name in ("currency", "date") if _all_read(READERS[name], cells)]:
        return found
    return ["kind"] if any(_all_read(READERS["kind"], [cell]) for cell in cells) else ["label"]


def guessed_columns(rows: list[list[str]]) -> list[str]:
    names: list[str] = []
    for cells in zip(*rows, strict=True):
        free = [name for name in _candidates(list(filter(None, cells))) if name not in names]
        names.append(free[0] if free else "")
    return names


def for_editor(name: str, text: str) -> tuple[str, Message | None]:
    """The text for the input. What cannot be read goes in as it is, to be mended there."""
    in_months = name in TERM_TWINS.values()
    try:
        text = UNDO_SPREADSHEET.get(name, str)(text)
        value = READERS[name](text)
    except InputError as error:
        problem = error.problems[0]
        fault = (
            msg("Not known. Choose it in the form.") if problem.code == "invalid_choice" else problem.message
        )
        return f"{text} m" if in_months else text, fault
    if isinstance(value, bool):
        return "yes" if value else "no", None
    return term_text(value) if in_months else value if isinstance(value, str) else text, None
