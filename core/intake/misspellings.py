"""Telling a misspelt header from that of a column which is simply not ours."""

import difflib
import re
from typing import TYPE_CHECKING

from core.intake.text import name_key
from core.intake.units import split_header

if TYPE_CHECKING:
    from core.intake.headers import Table

# How alike two headers must be. A column that the table already has is less likely to be meant.
_LIKE_ABSENT, _LIKE_PRESENT = 0.75, 0.88
_is_number = re.compile(r"(?:kr\.? ?)?-?[0-9][0-9., ]*(?:%|kr\.?|,-)?").fullmatch


def is_lookalike(header: str, table: "Table") -> bool:
    """Return whether the header is known to mean something else than one of the table's columns."""
    key = name_key(split_header(header)[0])
    return any(key in map(name_key, (*column.vague, *column.lookalikes)) for column in table.columns)


def near_miss(header: str, table: "Table") -> str | None:
    """Return the spelling of a known column that this unknown header was probably meant to be."""
    if is_lookalike(header, table):
        return None
    key = name_key(split_header(header)[0])
    absent = [column for column in table.columns if column.name not in table.names]
    present = [column for column in table.columns if column.name in table.names]
    for columns, cutoff in ((absent, _LIKE_ABSENT), (present, _LIKE_PRESENT)):
        spellings = {name_key(s): s for column in columns for s in reversed(column.spellings)}
        if close := difflib.get_close_matches(key, spellings, n=1, cutoff=cutoff):
            return spellings[close[0]]
    # "Obligationsrestgæld pr. 1/10" over numbers is that column, but "Vurdering udført af" is not.
    words = [name_key(word) for word in header.split()]
    runs = {"".join(words[start:end]) for start in range(len(words)) for end in range(start, len(words) + 1)}
    named = [s for column in absent if column.plausible for s in column.spellings if name_key(s) in runs]
    return max(named, key=len) if named and _holds_numbers(table, table.headers.index(header)) else None


def _holds_numbers(table: "Table", at: int) -> bool:
    rows = (cells for number, cells in table.grid.top() if number > table.header_row and at < len(cells))
    texts = [text for cells in rows if (text := cells[at].strip())]
    return bool(texts) and all(map(_is_number, texts))
