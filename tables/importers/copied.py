"""Grids as they come when copied from a web page or a PDF.

Their cells are parted by tabs, by spaces or by line breaks, the corner of the header may be missing, and
page numbers stand among the rows. Here they are put back into rows of cells, for `grids` to read.
"""

import re
from collections.abc import Iterator
from itertools import groupby, islice
from typing import NamedTuple

from core.intake.encodings import detect_encoding
from core.intake.grids import Cells, Grid
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import name_key
from tables.engine.catalogue import TERMS_YEARS
from tables.importers import grids
from tables.importers.cells import COUPON, PRICE, is_empty
from tables.importers.columnwise import in_rows
from tables.importers.titles import Titles

# A whole edition in ten currencies, with a line for each cell, is well under this.
_MAX_BYTES = 1_000_000
_MAX_WORDS = 120
_MAX_CELL_CHARACTERS = 12
_MAX_HEADER_WORDS = 16
_UNIT = re.compile(r"(?<=[0-9½]) (?=(?:%|½|pct\b|år\b|years?\b))", re.I)
_FOOTNOTE_MARK = re.compile(r"[*†¹²³]\)?")
_ENDS_LIKE_A_HEAD = re.compile(r"\s(?:[1-3][05] ?(?:år|years?)?|[a-z-]{1,15})[\s*]*$", re.I)
# In a header, as in "Rente Tabel C Tabel CL".
_TABLE_WORD = re.compile(r"(?<=\s)tab(?:el|le) (?=(?:C|CL|C-I|U)\b)", re.I)
_LIKE_A_PRICE = re.compile("[0-9]+[.,][0-9]{2}")
_CELLS_BY_SPACES = re.compile("[0-9] [0-9]")
_COUPON_WORDS = set(map(name_key, (*COUPON.spellings, "pct", "pantebrevsrente", "rate")))
_PRICE_WORDS = set(map(name_key, PRICE.spellings))
# Fewer lone numbers in a row than this are page numbers and the like.
_LEAST_RUN = 4

_Line = tuple[int, str]  # The line's number and its text.


class _Header(NamedTuple):
    # The text over the coupons, and the head of each column of prices.
    corner: str
    heads: list[str]


def recognises(source: Source) -> bool:
    """Return whether the file is copied text with a header that its separators do not divide into cells."""
    if source.format != "csv" or len(source.data) > _MAX_BYTES:
        return False
    lines = _lines(source)
    if in_rows(lines) != lines:
        return True
    has_price_head = any(text.lower() in _PRICE_WORDS for _, text in lines)
    for is_lone, run in groupby(lines, key=_is_lone_cell):
        texts = [text for _, text in run]
        if is_lone and len(texts) >= _LEAST_RUN:
            if has_price_head or _leading_terms(texts) > 1:
                return True
        elif any(map(_loose_header, texts)):
            return True
    return False


def read(run: Run) -> Iterator[Row]:
    rows = list(_rows(in_rows(_lines(run.source))))
    return grids.grid_rows(Grid(lambda: iter(rows)), Titles.from_name(run.source.name) or Titles(), run)


def _lines(source: Source) -> list[_Line]:
    text = source.data.decode(detect_encoding(source.data), "replace").lstrip("\ufeff")
    lines = enumerate(re.split(r"\r\n|[\r\n]", text), 1)
    return [(number, re.sub(r"[^\S\t]+", " ", line).strip(" ")) for number, line in lines if line.strip()]


def _words(text: str) -> list[str]:
    """Split the text into words, keeping a number with its unit: `5 år` and `5,5 %` are one word each."""
    return _UNIT.sub("", " ".join(_FOOTNOTE_MARK.sub("", text).split()[:_MAX_WORDS])).split()


def _is_cell(word: str) -> bool:
    return is_empty(word) or grids.is_number(word) or _term(word) is not None


def _is_lone_cell(line: _Line) -> bool:
    _, text = line
    is_short = len(text) <= _MAX_CELL_CHARACTERS and "\t" not in text
    return is_short and len(words := _words(text)) == 1 and _is_cell(words[0])


def _is_row(words: list[str]) -> bool:
    """Return whether the words are a coupon and its prices.

    It is enough that half of them look like cells, so that a mistyped row is refused and not read as a title.
    """
    is_cell = _is_cell if words and grids.is_number(words[0]) else _LIKE_A_PRICE.fullmatch
    return bool(words) and 2 * sum(bool(is_cell(word)) for word in words) >= len(words)


def _term(word: str) -> int | None:
    return (grids.price_head(word) or {}).get("term")


def _leading_terms(words: list[str]) -> int:
    """Return how many of the first words are the terms 5, 10, 15 and so on."""
    matches = [_term(word) == term for word, term in zip(words, TERMS_YEARS, strict=False)]
    return [*matches, False].index(False)


def _price_columns(text: str) -> int:
    return sum(name_key(word) in _PRICE_WORDS for word in _words(text))


def _heads(text: str) -> _Header | None:
    """Return the line as a header, or None if it is not one."""
    # Every uploaded file is looked through for headers, so most lines must be ruled out quickly.
    if ";" in text or "|" in text or not _ENDS_LIKE_A_HEAD.search(text[-24:]):
        return None
    words = _words(_TABLE_WORD.sub("", text))
    start = len(words)
    while start and grids.price_head(words[start - 1]):
        start -= 1
    corner, heads = words[:start], words[start:]
    if terms := [term for head in heads if (term := _term(head))]:
        is_header = len(terms) == len(heads) > 1 and terms == sorted(set(terms)) and not _is_row(corner)
    else:
        names_coupon = not _COUPON_WORDS.isdisjoint(map(name_key, corner))
        is_header = bool(heads) and names_coupon and len(words) <= _MAX_HEADER_WORDS
    return _Header(" ".join(corner), heads) if is_header else None


def _loose_header(text: str) -> _Header | None:
    """Return the line's header as `_heads` does, but None if tabs already put each head over its column."""
    if (header := _heads(text)) and "\t" in text and _term(text.split("\t")[0]) is None:
        return header if _price_columns(text) > 1 else None
    return header


def _rows(lines: list[_Line]) -> Iterator[Cells]:
    width, side_by_side = 0, False
    for is_lone, found in groupby(lines, key=_is_lone_cell):
        run = list(found)
        if is_lone and len(run) >= _LEAST_RUN:
            if (terms := _leading_terms([text for _, text in run])) > 1:
                yield run[0][0], [COUPON.name, *(text for _, text in run[:terms])]
                run, width = run[terms:], terms
            cells = iter(run)
            while row := list(islice(cells, 1 + width)):
                yield row[0][0], grids.Unaligned(_words(text)[0] for _, text in row)
            continue
        for number, text in run:
            words = _words(text)
            if is_lone and words[0].isdigit():
                continue  # a page number
            if header := (_Header("", [text]) if name_key(text) in _PRICE_WORDS else _heads(text)):
                width, side_by_side = len(header.heads), _price_columns(text) > 1
                is_aligned = "\t" in text and not _loose_header(text)
                yield (
                    number,
                    text.split("\t") if is_aligned else [header.corner or COUPON.name, *header.heads],
                )
            elif side_by_side and _is_row(words):
                # A table of one column may be printed in several.
                yield from ((number, grids.Unaligned(words[at : at + 2])) for at in range(0, len(words), 2))
            elif "\t" in text and not (_is_row(words) and _CELLS_BY_SPACES.search(text)):
                yield number, text.split("\t")
            else:
                yield number, grids.Unaligned(words) if _is_row(words) else [text]
