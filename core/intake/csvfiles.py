"""CSV as people save it: any common encoding, separator and line ending."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from core.errors import InputError, Problem
from core.intake import limits
from core.intake.diskbytes import Content, stream_of
from core.intake.encodings import detect_encoding
from core.intake.grids import Cells, Grid
from core.messages import msg

# Commas count half, because they are also decimal marks. On a tie the earlier one wins.
_DELIMITER_WEIGHTS = {"\t": 2, ";": 2, ",": 1, "|": 1}
_SAMPLE_CHARACTERS = 65_536
_EXCEL_HINT = re.compile(r'"?sep=([\t;,|])"?[\t;,]*[\r\n]', re.IGNORECASE)
_BLOCK_CHARACTERS = 8192
_QUOTED = re.compile(r'"[^"]*"')


def csv_grid(data: Content, max_rows: int = limits.MAX_ROWS, max_cells: int = limits.MAX_CELLS) -> Grid:
    encoding = detect_encoding(data)
    with _text(data, encoding) as text:
        delimiter, *others = _delimiters(text.read(_SAMPLE_CHARACTERS))
    lines = max(data.count(b"\n"), data.count(b"\r"))
    if lines > max_rows or data.count(delimiter.encode()) > max_cells:
        raise limits.too_many_cells(max_rows, max_cells)
    grid = partial(Grid, ends_mid_line=not data[-4:].rstrip(b"\0").endswith((b"\n", b"\r")))
    alternatives = [
        grid(partial(_rows, data, encoding, other), delimiter=other)
        for other in others
        if data.count(other.encode()) <= max_cells
    ]
    return grid(partial(_rows, data, encoding, delimiter), delimiter=delimiter, alternatives=alternatives)


def _text(data: Content, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(stream_of(data), encoding=encoding, newline="")


def _delimiters(sample: str) -> list[str]:
    """Return the separators that the text holds, the likeliest first."""
    if hint := _EXCEL_HINT.match(sample):
        return [hint[1]]
    # Padding for the eye, as in "a,<tab>b", does not make the tab a separator.
    unquoted = re.sub(r"(?<=[,;]) *\t+", "", _QUOTED.sub("", sample))
    marks = sorted(_DELIMITER_WEIGHTS, key=lambda mark: -unquoted.count(mark) * _DELIMITER_WEIGHTS[mark])
    return [mark for mark in marks if mark in unquoted] or marks[:1]


def _rows(data: Content, encoding: str, delimiter: str) -> Iterator[Cells]:
    number = row_characters = 0

    def counted(lines: Iterable[str]) -> Iterator[str]:
        # The csv module would build a row of any length, and quotes let one run over many lines.
        nonlocal row_characters
        for line in lines:
            row_characters += len(line)
            if row_characters > limits.MAX_ROW_CHARACTERS:
                raise csv.Error
            yield line

    def blocks_of_lines(text: io.TextIOWrapper) -> Iterator[Iterable[str]]:
        while block := text.read(_BLOCK_CHARACTERS) + text.readline(limits.MAX_ROW_CHARACTERS + 1):
            lines = io.StringIO(block, newline="")
            may_have_long_row = row_characters or '"' in block or len(block) > limits.MAX_ROW_CHARACTERS
            yield counted(lines) if may_have_long_row else lines

    with _text(data, encoding) as text:
        # Without strict, a quote that is never closed would swallow the rest of the file.
        lines = chain.from_iterable(blocks_of_lines(text))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for number, cells in enumerate(reader, 1):
                row_characters = 0
                if len(cells) > limits.MAX_COLUMNS:
                    if any(cells[limits.MAX_COLUMNS :]):
                        raise limits.too_many_cells()
                    del cells[limits.MAX_COLUMNS :]
                if any(cells):
                    yield number, cells
        except csv.Error:
            message = msg("A quotation mark is misplaced or never closed, or the row is too long.")
            raise InputError(Problem(message, code="bad_csv", row=number + 1)) from None
