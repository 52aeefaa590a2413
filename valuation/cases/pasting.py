"""Lines pasted from a spreadsheet, as text for the editor.

Without a header the columns are guessed from what they hold. The officer sees the guess, and can
change it, before any line is added.
"""

import csv
import io
import re
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from core.errors import InputError
from core.intake.csvfiles import csv_grid
from core.intake.grids import Grid
from core.intake.headers import best_table
from core.intake.limits import MAX_TITLE_ROWS
from core.intake.numbers import parse_amount, parse_rate
from core.messages import Message, msg
from valuation import editor
from valuation.batches.columns import UNDO_SPREADSHEET, columns
from valuation.display.statement import term_text
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, Type
from valuation.engine.sheet import MAX_LINES
from valuation.engine.values import Reader, typed_reader, typed_term

MAX_COLUMNS = 60

_FIELDS = LINE_FIELDS | SHEET_FIELDS
_READERS: dict[str, Reader] = {name: typed_reader(field) for name, field in _FIELDS.items()}
_READERS |= dict.fromkeys(TERM_TWINS, typed_term)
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


class Cell(NamedTuple):
    text: str
    left_out: bool
    fault: Message | None


class Pasted(NamedTuple):
    """`columns` has the field at each place, or "" for one that is left out."""

    headers: Sequence[str]
    columns: Sequence[str]
    rows: list[list[Cell]]
    sheet: dict[str, str]
    lines: list[dict[str, str]]
    refusals: list[Message]


def column_choices() -> list[tuple[str, Message]]:
    choices = []
    for name, field in _FIELDS.items():
        if field.type is Type.MONTHS:
            choices.append((editor.input_name(name), msg("{label}, years", label=field.label)))
            choices.append((name, msg("{label}, months", label=field.label)))
        else:
            choices.append((name, field.label))
    return choices


def _grid(text: str) -> Grid:
    if "\t" not in text:
        return csv_grid(text.encode())
    try:
        rows = list(enumerate(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True), 1))
    except csv.Error:
        rows = list(enumerate((row.split("\t") for row in text.splitlines()), 1))
    return Grid(lambda: iter(rows))


def _all_read(read: Reader, cells: list[str]) -> list[Any] | None:
    try:
        return [read(cell) for cell in cells]
    except InputError:
        return None


def _candidates(cells: list[str]) -> list[str]:
    """The fields that a column could be, likeliest first."""
    if not cells:
        return []
    if recognised := [name for name in _RECOGNISABLE if _all_read(_READERS[name], cells)]:
        return recognised
    if (amounts := _all_read(parse_amount, cells)) and max(amounts) >= _LEAST_AMOUNT:
        return ["debt", "bond_debt"]
    if any(map(_HAS_UNIT_OF_TIME, cells)) and _all_read(typed_term, cells):
        return ["remaining_term"]
    if _all_read(parse_rate, cells):
        term = "remaining_term" if _all_read(typed_term, cells) else "remaining_months"
        return ["coupon"] if any("%" in cell for cell in cells) else ["coupon", term]
    if found := [name for name in ("currency", "date") if _all_read(_READERS[name], cells)]:
        return found
    return ["kind"] if any(_all_read(_READERS["kind"], [cell]) for cell in cells) else ["label"]


def _guessed(rows: list[list[str]]) -> list[str]:
    names: list[str] = []
    for cells in zip(*rows, strict=True):
        free = [name for name in _candidates(list(filter(None, cells))) if name not in names]
        names.append(free[0] if free else "")
    return names


def _for_editor(name: str, text: str) -> tuple[str, Message | None]:
    """The text for the input. What cannot be read goes in as it is, to be mended there."""
    in_months = name in TERM_TWINS.values()
    try:
        text = UNDO_SPREADSHEET.get(name, str)(text)
        value = _READERS[name](text)
    except InputError as error:
        problem = error.problems[0]
        fault = (
            msg("Not known. Choose it in the form.") if problem.code == "invalid_choice" else problem.message
        )
        return f"{text} m" if in_months else text, fault
    if isinstance(value, bool):
        return "yes" if value else "no", None
    return term_text(value) if in_months else value if isinstance(value, str) else text, None


def _fill(pasted: Pasted, cells: list[str]) -> None:
    shown, line = [], {}
    for name, text in zip(pasted.columns, cells, strict=True):
        value, fault = _for_editor(name, text) if name and text else ("", None)
        shown.append(Cell(text, not name, fault))
        if value and name not in SHEET_FIELDS:
            line[editor.input_name(name)] = value
        elif value and pasted.sheet.setdefault(name, value) != value:
            pasted.refusals.append(
                msg(
                    "The rows differ in “{label}”. Paste one sheet at a time, or leave the column out.",
                    label=SHEET_FIELDS[name].label,
                )
            )
    pasted.rows.append(shown)
    if line:
        pasted.lines.append(line)


def read_pasted(text: str, chosen: Sequence[str] | None = None) -> Pasted:
    """`chosen` overrides the header or the guess. Raises InputError if the text is no table of lines."""
    grid = _grid(text)
    table = best_table(grid, columns(required=()))
    header = table if table and len(table.positions) > 1 else None
    found = (cells for row, cells in grid.rows() if row > (header.header_row if header else 0))
    rows = [[cell.strip() for cell in cells] for cells in islice(found, MAX_LINES + MAX_TITLE_ROWS + 1)]
    rows = [cells for cells in rows if any(cells)]
    if not rows:
        raise InputError(msg("There are no lines in the text."))
    width = max(*map(len, rows), len(header.names) if header else 0)
    if len(rows) > MAX_LINES or width > MAX_COLUMNS or next(found, None):
        reason = msg("Paste at most {rows} rows of {columns} columns.", rows=MAX_LINES, columns=MAX_COLUMNS)
        raise InputError(reason)

    def padded(cells: Sequence[str | None]) -> list[str]:
        return [cell or "" for cell in cells] + [""] * (width - len(cells))

    rows = [padded(cells) for cells in rows]
    if chosen is None or len(chosen) != width or not set(chosen) <= {"", *_READERS}:
        chosen = padded(header.names) if header else _guessed(rows)
    pasted = Pasted(padded(header.headers if header else ()), chosen, [], {}, [], [])
    inputs = [editor.input_name(name) for name in chosen if name]
    if len(set(inputs)) < len(inputs):
        pasted.refusals.append(msg("Two columns are read as the same field. Leave one of them out."))
    for cells in rows:
        _fill(pasted, cells)
    return pasted._replace(refusals=list(dict.fromkeys(pasted.refusals)))
