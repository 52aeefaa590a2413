"""What a file holds beside a table: comments, text boxes, hidden rows and worksheets that are left out.

None of it changes a figure. Where it shows that the figures may be misread, it gives a warning.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from core.errors import Problem
from core.intake.grids import Grid, filled_in
from core.intake.text import in_marks, listed
from core.messages import Message, msg

if TYPE_CHECKING:
    from core.intake.headers import Table
    from core.intake.titles import Titles

_MOST_MISSING = 0.3  # of the needed columns; a worksheet that lacks more is about something else
_speaks_of_amounts = re.compile(r"\b(?:beløb|beløbene|tal|tallene|amounts|figures)\b", re.IGNORECASE).search


def account_for_asides(titles: "Titles") -> None:
    """Add the comments, hidden rows and left-out worksheets to the account.

    Call it after the table's rows have been read, as only then is it known which are hidden.
    """
    table, account = titles.table, titles.account
    comments = table.grid.comments()
    for notice in _notices(titles, [text for _, text in comments]):
        account.notice(Problem(notice, source=titles.sheet).as_message())
    for row, text in comments:
        titles.doubt_unit(text, row if row and row > table.header_row else None)
    for grid in table.left_out:
        _see_worksheet(grid, titles)


def _notices(titles: "Titles", comments: list[str]) -> Iterator[Message]:
    table = titles.table
    if rows := sorted(row for row in table.grid.hidden_rows if row > table.header_row):
        yield msg("Hidden rows are read like the others: {rows}.", rows=listed(list(map(str, rows))))
    if columns := [table.headers[at] for at in table.grid.hidden_columns & {*table.placed}]:
        yield msg("Hidden columns are read like the others: {names}.", names=listed(sorted(columns)))
    if comments:
        yield msg("Comments and text boxes are left out: {texts}.", texts=in_marks(comments))


def _see_worksheet(grid: Grid, titles: "Titles") -> None:
    """Check a worksheet that lacks the columns, which may continue the table or hold notes about it."""
    rows = [filled_in(cells) for _, cells in grid.top()]
    if any(map(titles.is_data, rows)) or _has_most_columns(grid, titles.table):
        message = msg(
            "The worksheet “{sheet}” seems to go on with the rows, but lacks the header and is left out. "
            "Give it the same header.",
            sheet=grid.sheet,
        )
        titles.account.remarks.append(Problem(message, f"goes_on_{grid.sheet}", source=titles.sheet))
        return
    texts = [text for row in rows for text in row.values()]
    if not any(text.replace(".", "").isdigit() for text in texts):  # or its notes are about its own figures
        for text in filter(_speaks_of_amounts, texts):
            titles.doubt_unit(text)


def _has_most_columns(grid: Grid, table: "Table") -> bool:
    most_missing = sum(not column.optional for column in table.columns) * _MOST_MISSING
    others = (table.with_header(number, cells) for number, cells in grid.top())
    return any(other is not None and len(other.missing) <= most_missing for other in others)
