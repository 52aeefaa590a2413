"""Lines that are read by the rules, though the file suggests that something else was meant."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, islice

from core.errors import Problem
from core.intake.headers import Table
from core.intake.misspellings import is_lookalike
from core.intake.text import quoted
from core.intake.totals import sum_of
from core.messages import msg

# By sheet, the number and the joined cells of each of its rows.
Sheets = Mapping[str, Sequence[tuple[int, str]]]

_ROWS_SAMPLED = 200
# A cash loan's bond debt, as a share of its debt.
_LEAST, _MOST = Decimal("0.8"), Decimal("1.6")


def doubts_about(table: Table, sheets: Sheets, joint: str) -> Iterator[Problem]:
    yield from _hidden_lines(table, sheets)
    if "bond_debt" not in table.names and "coupon" in table.names:
        for header in table.unknown:
            if not is_lookalike(header, table) and table.headers.index(header) not in table.unheaded:
                yield from _bond_debts(table, header, sheets, joint)


def _hidden_lines(table: Table, sheets: Sheets) -> Iterator[Problem]:
    """A filter hides whole sheets. One line that is hidden may have been meant to go."""
    hidden = table.grid.hidden_rows
    for rows in sheets.values() if hidden else ():
        if len(own := [number for number, _ in rows if number in hidden]) < len(rows):
            message = msg("The row is hidden, but is counted. Delete it if it is not to be.")
            yield from (Problem(message, "hidden_line", row=row, source=table.grid.sheet) for row in own)


def _bond_debts(table: Table, header: str, sheets: Sheets, joint: str) -> Iterator[Problem]:
    """Under a header that we do not know, a bond debt would be replaced by the debt without a word."""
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
                    "“bond_debt”.",
                    text=quoted(text),
                    header=quoted(header),
                )
                yield Problem(message, f"like_bond_debt_{at}", row=number, source=table.grid.sheet)
