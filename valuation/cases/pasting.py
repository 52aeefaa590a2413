"""Lines pasted from a spreadsheet, as text for the editor.

Without a header the columns are guessed from what they hold. The officer sees the guess, and can
change it, before any line is added.
"""

import csv
import datetime
import io
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from core.errors import InputError
from core.intake.account import Account, first_of_each
from core.intake.csvfiles import csv_grid
from core.intake.grids import Grid
from core.intake.headers import Table, best_table
from core.intake.limits import MAX_TITLE_ROWS
from core.intake.misspellings import near_miss
from core.intake.text import quoted
from core.intake.totals import is_total_label, sum_of
from core.messages import Message, msg
from valuation.batches.declared import declared_columns
from valuation.batches.doubts import doubts_about, total_as_a_line
from valuation.batches.totals import Lines, Total, total_in
from valuation.cases.pasted_cells import column_choices as column_choices
from valuation.cases.pasted_cells import (
    for_editor,
    guessed_columns,
    key_of,
    unused_in,
    with_names_spelled_out,
)
from valuation.display.statement import ALLOWANCE
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.placing import on_line
from valuation.engine.reading import TYPED_READERS, line_so_far
from valuation.engine.sheet import MAX_LINES

MAX_COLUMNS = 60
_MOST_ROWS = MAX_LINES + 2 * MAX_TITLE_ROWS  # with titles and totals


class Cell(NamedTuple):
    text: str
    left_out: bool
    fault: Message | None


class Pasted(NamedTuple):
    """What was read from pasted text. `columns` has each column's field, or "" if it is left out."""

    headers: Sequence[str]
    columns: Sequence[str]
    rows: list[list[Cell]]
    sheet: dict[str, str]
    lines: list[dict[str, str]]
    refusals: list[Message]
    notices: Sequence[Message] = ()


def _grid(text: str) -> Grid:
    if "\t" not in text:
        return csv_grid(text.encode())
    try:
        rows = list(enumerate(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True), 1))
    except csv.Error:
        rows = list(enumerate((row.split("\t") for row in text.splitlines()), 1))
    return Grid(lambda: iter(rows))


def _is_part(cells: Sequence[str]) -> bool:
    """Return whether the row is a safe part, an unsafe part or an allowance, as our reports show them."""
    parts = (msg("Safe part"), msg("Unsafe part"), ALLOWANCE)
    names = {part.render(language) for part in parts for language in ("da", "en")}
    return next(filter(None, cells), "") in names


def _fill(
    pasted: Pasted, written: Sequence[str], cells: Sequence[str], currency: str | None
) -> list[Message]:
    """Add the row and its line to `pasted`, and return the warnings about the line."""
    shown, line = [], {}
    for name, as_written, text in zip(pasted.columns, written, cells, strict=True):
        value, fault = for_editor(name, text) if name and text else ("", None)
        shown.append(Cell(as_written, not name, fault))
        if value and name not in SHEET_FIELDS:
            line[key_of(name)] = value
        elif value and pasted.sheet.setdefault(name, value) != value:
            pasted.refusals.append(
                msg(
                    "The rows differ in “{label}”. Paste one sheet at a time, or leave the column out.",
                    label=SHEET_FIELDS[name].label,
                )
            )
    pasted.rows.append(shown)
    if not line:
        return []
    line |= {"currency": currency} if currency else {}
    pasted.lines.append(with_names_spelled_out(line))
    return [on_line(len(pasted.lines), warning) for warning in unused_in(line)]


def _with_amount_in_place(total: Total, names: Sequence[str]) -> Total:
    """Move a total's amount back to the column of debts.

    A label that spans two columns on a web page pulls the amount to the left when it is copied.
    """
    if "debt" not in names or total.label_at is None or total.cells[names.index("debt")]:
        return total
    cells = total.cells.copy()
    for at in range(total.label_at + 1, names.index("debt")):
        if cells[at] and sum_of([cells[at]]):
            cells = [""] * len(cells)
            cells[names.index("debt")] = total.cells[at]
            return total._replace(cells=cells, label_at=-1)
    return total


def _take_rows(pasted: Pasted, table: Table, written: dict[int, list[str]]) -> list[Message]:
    """Add the rows and the lines to `pasted`, read as those of a file are, and return notices about them."""
    account, names = Account(), pasted.columns
    found = table.rows(lambda problem, _cells: pasted.refusals.append(problem.as_message()), account)
    rows = {number: [cell.strip() for cell in cells] for number, cells in found}
    account.close()
    currencies: dict[int | None, str] = {}
    for fault in account.faults:
        # "400.000 EUR" is how our own reports show a loan in euro.
        if fault.code == "currency" and "currency" not in names and fault.field not in SHEET_FIELDS:
            stated = fault.message.values["stated"]
            if currencies.setdefault(fault.row, stated) == stated:
                continue
        pasted.refusals.append(replace(fault, field=None).as_message())
    totals = {number: total for number, cells in rows.items() if (total := total_in(number, cells, names))}
    own = {n: cells for n, cells in rows.items() if n not in totals and not _is_part(cells)}
    lines = Lines(own.items(), names, account.powers[None])
    lines.has_foreign |= bool(currencies)
    if "debt" in names:
        joined = {"": [(number, "\0".join(cells)) for number, cells in own.items()]}
        account.remarks += doubts_about(table, joined, "\0", account.passed_over[None])
    said = [*account.notices, *(replace(r, field=None).as_message() for r in first_of_each(account.remarks))]
    since = 0
    for number, cells in rows.items():
        if number in totals:
            verdict = lines.judge(_with_amount_in_place(totals[number], names), since)
            if totals[number].label_at is None and (verdict.doubt or verdict.lines < 2):
                own[number] = cells  # it may as well be a line that lacks its kind
            else:
                since = number
                said += filter(None, [verdict.doubt])
        if number in own:
            said += _fill(pasted, written[number], cells, currencies.get(number))
        else:
            pasted.rows.append([Cell(text, True, None) for text in written[number]])
    if len(pasted.lines) - len(set(map(str, pasted.lines))) > 1:
        said.append(msg("The lines repeat each other. Is the sheet there twice?"))
    read = (line_so_far(line, datetime.date.today()) for line in pasted.lines)
    return [*said, *filter(None, [total_as_a_line([line for line in read if line])])]


def read_pasted(text: str, chosen: Sequence[str] | None = None) -> Pasted:
    """Read pasted text as lines. Raises InputError if the text is not a table of lines.

    `chosen` has the field of each column, and overrides the header or the guess.
    """
    grid = _grid(text)
    table = best_table(grid, declared_columns(required=()))
    header = table if table and len(table.positions) > 1 else None
    header_row = header.header_row if header else 0
    found = (header.grid if header else grid).rows()
    stripped = ((n, [cell.strip() for cell in cells]) for n, cells in islice(found, _MOST_ROWS))
    written = {number: cells for number, cells in stripped if any(cells)}
    if max(written, default=0) <= header_row:
        raise InputError(msg("There are no lines in the text."))
    width = max(len(cells) for number, cells in written.items() if number >= header_row)
    too_much = msg("Paste at most {rows} rows of {columns} columns.", rows=MAX_LINES, columns=MAX_COLUMNS)
    if width > MAX_COLUMNS or next(found, None):
        raise InputError(too_much)

    def padded(cells: Sequence[str | None]) -> list[str]:
        return [cell or "" for cell in cells] + [""] * (width - len(cells))

    written = {number: padded(cells) for number, cells in written.items()}
    if chosen is None or len(chosen) != width or not set(chosen) <= {"", *TYPED_READERS}:
        lines = [row for row in written.values() if not (_is_part(row) or any(map(is_total_label, row)))]
        chosen = padded(header.names) if header else padded(guessed_columns(lines))
    pasted = Pasted(padded(header.headers if header else ()), chosen, [], {}, [], [])
    inputs = [key_of(name) for name in chosen if name]
    if len(set(inputs)) < len(inputs):
        pasted.refusals.append(msg("Two columns are read as the same field. Leave one of them out."))
    as_chosen = Table(
        Grid(lambda: ((number, cells.copy()) for number, cells in written.items())),
        header_row,
        tuple(pasted.headers),
        tuple(name or None for name in chosen),
        unknown=tuple(
            name for name, column in zip(pasted.headers, chosen, strict=True) if name and not column
        ),
        missing=(),
        written_width=width,
        columns=declared_columns(required=("kind", "debt")),
        unheaded=[at for at in range(width) if header and not (written[header_row][at] or chosen[at])],
    )
    notices = _take_rows(pasted, as_chosen, written)
    for name, column in zip(pasted.headers, chosen, strict=True):
        if header and name in header.unknown and not column and (guess := near_miss(name, header)):
            notices.append(
                msg(
                    "The column “{name}” is left out. If it is “{guess}”, choose that.",
                    name=quoted(name),
                    guess=guess,
                )
            )
    if len(pasted.lines) > MAX_LINES:
        raise InputError(too_much)
    return pasted._replace(refusals=list(dict.fromkeys(pasted.refusals)), notices=notices)
