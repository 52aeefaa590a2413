"""What a workbook says about a cell: its calendar, a unit, a hidden value, lost digits."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from core.errors import Problem
from core.intake.columns import Column
from core.intake.dates import day_from_1904
from core.intake.plausible import Unit
from core.intake.text import quoted
from core.intake.titles import accepts
from core.intake.xlsxcells import Dressed
from core.messages import msg

if TYPE_CHECKING:
    from core.intake.headers import Table


def with_suffix(column: Column, number: str, suffix: str) -> str:
    """Return the number as if its unit were typed in the cell.

    A unit of years is left out if the column cannot read it.
    """
    text = f"{number} {suffix}"
    return text if suffix not in ("år", "y", "years") or accepts(column, text) else number


def undress(table: "Table", row: int, cells: list[str]) -> Iterator[Problem]:
    """Rewrite all but the amounts as the text that they stand for, and give the remarks."""
    sheet = table.grid.sheet
    if table.grid.counts_from_1904:
        for at, column in table.placed.items():
            if column.holds_dates:
                cells[at] = day_from_1904(cells[at])
    for at, column in table.placed.items() if Dressed in map(type, cells) else ():
        if not isinstance(cell := cells[at], Dressed):
            continue
        if cell.covers:
            message = msg(
                "The merged cell shows “{text}” and hides “{hidden}”, which is left out.",
                text=quoted(cell),
                hidden=quoted(cell.covers),
            )
            yield Problem(message, "covered", column.name, row=row, source=sheet)
        if cell.is_struck:
            message = msg("“{text}” is struck through, but is read all the same.", text=quoted(cell))
            yield Problem(message, "struck", column.name, row=row, source=sheet)
        if cell.merged_from and column.unit_in({}) is Unit.PER_100:
            message = msg(
                "One price is merged over rows {first} and {row}, and is read for each of them.",
                first=cell.merged_from,
                row=row,
            )
            yield Problem(message, "merged_price", column.name, row=row, source=sheet)
        if cell.suffix and column.unit_in({}) not in (None, Unit.AMOUNT):
            cells[at] = with_suffix(column, cell, cell.suffix)
        elif cell.may_lack_digits and not column.plausible:
            message = msg(
                "“{text}” is stored as a number, of which a spreadsheet keeps 15 digits. Its last "
                "digits may be lost. Format the column as text, and enter it again.",
                text=quoted(cell),
            )
            yield Problem(message, "lost_digits", column.name, row=row, source=sheet)
