"""What pasted cells mean: the field that a column is likely to be, and the text for its input."""

import datetime
import re
from decimal import Decimal
from typing import Any

from core.errors import InputError, Problem
from core.intake.numbers import parse_amount, parse_rate
from core.messages import Message, msg
from valuation import editor
from valuation.batches.columns import UNDO_SPREADSHEET
from valuation.engine.fields import END_DATE, LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, TERMS_LEFT, Type
from valuation.engine.line_reading import GIVES_THE_TERM, spell_out, with_product_in_place
from valuation.engine.loan_names import LoanName, read_loan_name
from valuation.engine.products import PRODUCTS
from valuation.engine.reading import (
    NAME_FIELDS,
    NOT_A_STAND_IN,
    TYPED_READERS,
    line_so_far,
    stand_in,
)
from valuation.engine.rules import LINE_KINDS
from valuation.engine.typed_terms import read_term
from valuation.engine.unused import set_aside
from valuation.engine.values import Reader

_FIELDS = LINE_FIELDS | SHEET_FIELDS
_RECOGNISABLE = (
    "kind",
    "amortisation",
    "rate_type",
    "property_type",
    "isin",
    "callable",
    "redeemable_at_par",
)
_HAS_UNIT_OF_TIME = re.compile(r"[0-9½] ?(?:år|y|m(?!i)|term|kv)", re.IGNORECASE).search
_IS_A_YEAR = re.compile("20[0-9]{2}").fullmatch
_LEAST_AMOUNT = 1000


def column_choices() -> list[tuple[str, Message]]:
    choices = []
    for name, field in _FIELDS.items():
        if field.type is Type.MONTHS:
            choices.append((editor.input_name(name), field.label))
            choices.append((name, msg("{label}, months", label=field.label)))
        else:
            choices.append((name, field.label))
    return [*choices, (TERMS_LEFT, msg("Terms left")), (END_DATE, msg("End date"))]


def _all_read(read: Reader, cells: list[str]) -> list[Any] | None:
    try:
        return [read(cell) for cell in cells]
    except InputError:
        return None


def _candidates(cells: list[str]) -> list[str]:
    """Return the fields that a column could be, likeliest first."""
    if not cells:
        return []
    if recognised := [name for name in _RECOGNISABLE if _all_read(TYPED_READERS[name], cells)]:
        return recognised
    terms = _all_read(read_term, cells)
    if terms and (any(map(_HAS_UNIT_OF_TIME, cells)) or all(map(_IS_A_YEAR, cells))):
        return ["remaining_term"]
    if (amounts := _all_read(parse_amount, cells)) and max(amounts) >= _LEAST_AMOUNT:
        return ["debt", "bond_debt"]
    if _all_read(parse_rate, cells):
        term = "remaining_term" if terms else "remaining_months"
        return ["coupon"] if any("%" in cell for cell in cells) else ["coupon", term]
    # A sheet has one date, and it has passed. Other dates are those on which the loans end.
    days = _all_read(TYPED_READERS["date"], cells)
    if days and len(set(days)) == 1 and days[0] <= datetime.date.today():
        return ["date", "remaining_term"]
    if terms or _all_read(TYPED_READERS["currency"], cells):
        return ["remaining_term", "next_reset"] if terms else ["currency"]
    return ["kind", "label"] if any(_all_read(read_loan_name, [cell]) for cell in cells) else ["label"]


def guessed_columns(rows: list[list[str]]) -> list[str]:
    names: list[str] = []
    for cells in zip(*rows, strict=True):
        free = [name for name in _candidates(list(filter(None, cells))) if name not in names]
        names.append(free[0] if free else "")
    return names


def for_editor(name: str, text: str) -> tuple[str, Message | None]:
    """Return a cell's text for the editor's input, and its fault if it has one.

    Text that cannot be read is kept, so that the officer can correct it there. A loan's name is kept too, for
    `with_names_spelled_out`.
    """
    in_months = name in TERM_TWINS.values()
    try:
        text = UNDO_SPREADSHEET.get(name, str)(text)
        value = TYPED_READERS[name](text)
    except InputError as error:
        if (meant := stand_in(name, text)) is not NOT_A_STAND_IN:
            return editor.typed_text(name, meant), None
        return f"{text} m" if in_months else text, error.problems[0].message
    if name in TERM_TWINS:
        # A date or a number of terms is kept as written, as its months depend on other inputs.
        return value.text, None
    is_kept = isinstance(value, Decimal | LoanName) or with_product_in_place({"rate_type": text}).get(
        "product"
    )
    return text if is_kept else editor.typed_text(name, value), None


def key_of(name: str) -> str:
    """Return the key of a column's text in a line, until `with_names_spelled_out` has seen the whole line."""
    return name if name == END_DATE else editor.input_name(name)


def unused_in(line: dict[str, str]) -> list[Message]:
    """Return warnings about cells that the line's kind has no input for, as the form cannot warn of them."""
    read = line_so_far(line, datetime.date.today())
    if read is None:
        return []
    warnings = [note.message for note in read.notes if note.warns and note.field != "remaining_months"]
    try:
        set_aside(read, [], warnings)
    except InputError as error:
        warnings += (problem.message for problem in error.problems)
    return warnings


def with_names_spelled_out(line: dict[str, str]) -> dict[str, str]:
    """Return the line with one of the form's own choices as its kind, and the terms that its name gave."""
    if "rate_type" in line:
        line = with_product_in_place(line)
    if END_DATE in line:
        line = {"remaining_term": line[END_DATE]} | line
    written = {name: line[name] for name in NAME_FIELDS if name in line}
    line = {name: text for name, text in line.items() if text and name not in (*written, END_DATE)}
    problems: list[Problem] = []
    names = _all_read(read_loan_name, list(written.values()))
    found: dict[str, Any] = dict(zip(written, names or (), strict=False))
    spell_out(found, problems, [])
    if problems or not names:
        return line | {"kind": " ".join(written.values())} if written else line

    kind, product, year = found.pop("kind"), found.pop("product", None), found.pop("remaining_term", None)
    implied = PRODUCTS[product].terms if product else {}
    for name, value in found.items():
        text = editor.typed_text(name, value)
        if name not in implied and _all_read(TYPED_READERS[name], [line.setdefault(name, text)]) != [value]:
            # Both are put in the input, which the form then refuses until the officer has chosen.
            line[name] = f"{line[name]} / {text}"
    if year and line.get("rate_type") != "adjustable" and line.keys().isdisjoint(GIVES_THE_TERM):
        line["remaining_term"] = year.text
    if not product and names[0].written and LINE_KINDS[kind].is_new:
        line.setdefault("label", names[0].written)
    return line | {"kind": product or kind}
