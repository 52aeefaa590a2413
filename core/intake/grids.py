"""What CSV files and worksheets have in common: numbered rows of text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from core.intake.limits import MAX_TITLE_ROWS

Cells = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    """A CSV file or one sheet of a workbook.

    `rows()` starts from the top each time and yields the row's number, as a spreadsheet shows
    it, with its cells. Empty rows are left out; cells are not trimmed, and rows differ in length.
    """

    rows: Callable[[], Iterator[Cells]]
    sheet: str | None = None
    delimiter: str | None = None
    hidden: bool = False

    def top(self) -> list[Cells]:
        """The rows among which a header can be."""
        return [(number, cells.copy()) for number, cells in self._top]

    @cached_property
    def _top(self) -> list[Cells]:
        # Every kind and every format looks here to see whether the file is theirs.
        return list(islice(self.rows(), MAX_TITLE_ROWS + 1))


def column_letters(index: int) -> str:
    """A spreadsheet's name for the column at this index from 0: A, B … AA."""
    earlier, last = divmod(index, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)
