"""Warnings for when a file can be read, but its contents suggest that something else was meant."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache, partial
from itertools import chain, islice

from core.errors import Problem
from core.intake.columns import Column
from core.intake.grids import Cells, filled_in
from core.intake.headers import Table
from core.intake.misspellings import is_lookalike
from core.intake.text import quoted
from core.intake.titles import accepts
from core.intake.totals import is_total_label, sum_of
from core.messages import Message, msg
from valuation.engine.fields import LINE_FIELDS
from valuation.engine.loan_names import read_loan_name
from valuation.engine.sheet import Line

# For each sheet, this has the number and the joined cells of each of its rows.
Sheets = Mapping[str, Sequence[tuple[int, str]]]

_is_kind = lru_cache(maxsize=1024)(partial(accepts, Column("kind", read_loan_name)))
_AMOUNT = re.compile(r"(?<![\w./-])(?:[0-9]{1,3}(?:[. ][0-9]{3})+|[0-9]{5,9})(?![\w/-]|\.[0-9])")
_AMOUNT_OR_MARK = re.compile(rf"{_AMOUNT.pattern}|[\t,;:|]|\bkr\b\.?")
_MOST_NAMES = 30
_ROWS_SAMPLED = 200
# A cash loan's bond debt usually lies between these shares of its debt.
_LEAST, _MOST = Decimal("0.8"), Decimal("1.6")


def doubts_about(table: Table, sheets: Sheets, joint: str, passed_over: Sequence[Cells]) -> Iterator[Problem]:
    """Yield warnings about hidden lines, lines that were left out, and columns that look like bond debts.

    `passed_over` are the rows that were left out as titles and notes.
    """
    yield from _hidden_lines(table, sheets)
    yield from _lines_left_out(table, sheets, joint, passed_over)
    if "bond_debt" not in table.names and "coupon" in table.names:
        for header in table.unknown:
            if not is_lookalike(header, table) and table.headers.index(header) not in table.unheaded:
                yield from _bond_debts(table, header, sheets, joint)


def total_as_a_line(lines: Sequence[Line]) -> Message | None:
    """Return a warning if the last line looks like the total of the others.

    That happens when the kind of line is filled down a column into the row of totals. Round amounts can add
    up by chance, so they get the warning only if the line is labelled as a total.
    """
    if len(lines) < 3 or (debt := lines[-1].debt) <= lines[0].debt:
        return None
    *others, last = lines
    if debt != sum([line.debt for line in others]) or not (debt % 1000 or is_total_label(last.label or "")):
        return None
    return msg("The last line is the sum of the others. If it is their total, delete its kind of line.")


def _hidden_lines(table: Table, sheets: Sheets) -> Iterator[Problem]:
    """Warn of hidden rows in a sheet that is partly visible, as the user may have meant to delete them.

    A sheet that is wholly hidden gets no warning, because that is what a filter does.
    """
    hidden = table.grid.hidden_rows
    for rows in sheets.values() if hidden else ():
        if len(own := [number for number, _ in rows if number in hidden]) < len(rows):
            message = msg("The row is hidden, but is counted. Delete it if it is not to be.")
            yield from (Problem(message, "hidden_line", row=row, source=table.grid.sheet) for row in own)


def _lines_left_out(table: Table, sheets: Sheets, joint: str, rows: Sequence[Cells]) -> Iterator[Problem]:
    """Warn of a title or a note that has a kind of line or a reference, and an amount that no line has."""
    debt_at, debts = table.names.index("debt"), None
    for number, cells in rows:
        text = " ".join(filled_in(cells).values())
        names = _AMOUNT_OR_MARK.split("\t".join(cells))[:_MOST_NAMES]
        if not (amounts := _AMOUNT.findall(text)) or any(map(is_total_label, names)):
            continue
        has_reference = len(filled_in(cells)) > 1 and (cells[0].strip().casefold() or None) in sheets
        if has_reference or any(_is_kind(name.strip()) for name in names if name.strip()):
            debts = debts or {
                sum_of([row.split(joint)[debt_at]]) for own in sheets.values() for _, row in own
            }
            if debts.isdisjoint(sum_of([amount]) for amount in amounts):
                message = msg(
                    "“{text}” looks like a line, but is left out. If it is one, put it in the columns under "
                    "the header.",
                    text=quoted(text, 80),
                )
                yield Problem(message, "line_left_out", row=number, source=table.grid.sheet)


def _bond_debts(table: Table, header: str, sheets: Sheets, joint: str) -> Iterator[Problem]:
    """Warn if a column with an unknown header seems to hold bond debts.

    Otherwise the debt would silently be used in place of the bond debt.
    """
    at, debt_at, coupon_at = table.headers.index(header), *map(table.names.index, ("debt", "coupon"))

    def differing(limit: int | None) -> Iterator[tuple[int, str, bool]]:
        for number, text in islice(chain.from_iterable(sheets.values()), limit):
            cells = text.split(joint)
            if cells[at] and (amount := sum_of([cells[at]])) != (debt := sum_of([cells[debt_at]])):
                is_near = amount and debt and _LEAST * debt < amount < _MOST * debt
                yield number, cells[at], bool(is_near and cells[coupon_at])

    if all(is_like for *_, is_like in differing(_ROWS_SAMPLED)):
        for number, text, is_like in differing(None):
            if is_like:
                message = msg(
                    "“{text}” under “{header}” is left out. If it is the bond debt, call the column "
                    "“{label}”.",
                    label=LINE_FIELDS["bond_debt"].label,
                    text=quoted(text),
                    header=quoted(header),
                )
                yield Problem(message, f"like_bond_debt_{at}", row=number, source=table.grid.sheet)
