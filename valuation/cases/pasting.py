"""Lines pasted from a spreadsheet, as text for the editor.

Without a header the columns are guessed from what they hold. The officer sees the guess, and can
change it, before any line is added.
"""

import csv
import io
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from core.errors import InputError
from core.intake.csvfiles import csv_grid
from core.intake.grids import Grid
from core.intake.headers import best_table
from core.intake.limits import MAX_TITLE_ROWS
from core.messages import Message, msg
from valuation import editor
from valuation.batches.columns import columns
from valuation.cases.pasted_cells import READERS, for_editor, guessed_columns
from valuation.cases.pasted_cells import column_choices as column_choices
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.sheet import MAX_LINES

MAX_COLUMNS = 60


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


def _grid(text: str) -> Grid:
    if "\t" not in text:
        return csv_grid(text.encode())
    try:
        rows = list(enumerate(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True), 1))
    except csv.Error:
        rows = list(enumerate((row.split("\t") for row in text.splitlines()), 1))
    return Grid(lambda: iter(rows))


def _fill(pasted: Pasted, cells: list[str]) -> None:
    shown, line = [], {}
    for name, text in zip(pasted.columns, cells, strict=True):
        value, fault = for_editor(name, text) if name and text else ("", None)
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
    if chosen is None or len(chosen) != width or not set(chosen) <= {"", *READERS}:
        chosen = padded(header.names) if header else guessed_columns(rows)
    pasted = Pasted(padded(header.headers if header else ()), chosen, [], {}, [], [])
    inputs = [editor.input_name(name) for name in chosen if name]
    if len(set(inputs)) < len(inputs):
        pasted.refusals.append(msg("Two columns are read as the same field. Leave one of them out."))
    for cells in rows:
        _fill(pasted, cells)
    return pasted._replace(refusals=list(dict.fromkeys(pasted.refusals)))
