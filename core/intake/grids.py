"""What CSV files and worksheets have in common: numbered rows of text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from core.intake.limits import MAX_TITLE_ROWS
from core.intake.text import name_key
from core.intake.units import NOTHING, Stated, split_header

Cells = tuple[int, list[str]]
Comment = tuple[int | None, str]  # the row and the text; a text box has no row

_MAX_HEADER_CHARACTERS = 100


class Heading(NamedTuple):
    """A cell that holds something, as it would be if its row were the header."""

    position: int
    label: str
    key: str
    key_without_unit: str
    unit: Stated = NOTHING


class TopRow:
    """A row that could be the header."""

    def __init__(self, number: int, cells: list[str]) -> None:
        self.number = number
        self.width = len(cells)
        self.headings: list[Heading] = []
        seen = set()
        for position, cell in enumerate(cells):
            if cell and (text := " ".join(cell[:_MAX_HEADER_CHARACTERS].split())):
                # Its letter tells a column from an earlier one with the same header.
                label = f"{text} ({column_letters(position)})" if text in seen else text
                seen.add(text)
                self.headings.append(Heading(position, label, *_keys(text)))
        self.keys = {key for heading in self.headings for key in (heading.key, heading.key_without_unit)}
        self.words = sum(heading.label[0].isalpha() for heading in self.headings)


@lru_cache(maxsize=4096)
def _keys(text: str) -> tuple[str, str, Stated]:
    text = text.replace("‰", " promille")  # or the key would lose it
    name, unit = split_header(text)
    return name_key(text), name_key(name), unit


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
    counts_from_1904: bool = False
    hidden_rows: set[int] = field(default_factory=set, compare=False)  # of those that have been read
    # The same CSV file parted by each other separator that it holds, in case this one gives no header.
    alternatives: Sequence["Grid"] = ()
    hidden_columns: set[int] = field(default_factory=set, compare=False)  # places, from 0
    comments: Callable[[], list[Comment]] = list
    ends_mid_line: bool = False  # a CSV file with no line ending after its last row

    def top(self) -> list[Cells]:
        """Return the rows among which a header can be."""
        return [(number, cells.copy()) for number, cells in self._top]

    @cached_property
    def top_rows(self) -> list[TopRow]:
        rows = (TopRow(number, cells) for number, cells in self._top)
        return [row for row in rows if row.headings]

    @cached_property
    def _top(self) -> list[Cells]:
        # Every kind and every format looks here to see whether the file is theirs.
        return list(islice(self.rows(), MAX_TITLE_ROWS + 1))


def filled_in(cells: Sequence[str]) -> dict[int, str]:
    """Return the trimmed text of each cell that is not empty, by the cell's place."""
    return {at: text for at, cell in enumerate(cells) if (text := cell.strip())}


def column_letters(index: int) -> str:
    """Return a spreadsheet's name for the column at this index from 0: A, B … AA."""
    earlier, last = divmod(index, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)
