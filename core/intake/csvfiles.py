"""CSV as people save it: any common encoding, separator and line ending."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from core.errors import InputError, Problem
from core.intake import limits
from core.intake.encodings import detect_encoding
from core.intake.grids import Cells, Grid
from core.intake.text import refusal
from core.messages import msg

# Commas count half, because they are also decimal marks. On a tie the earlier one wins.
_DELIMITER_WEIGHTS = {"\t": 2, ";": 2, ",": 1, "|": 1}
_SAMPLE_CHARACTERS = 65_536
_EXCEL_HINT = re.compile(r'"?sep=([\t;,|])"?[\t;,]*[\r\n]', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


def csv_grid(data: bytes) -> Grid:
    encoding = detect_encoding(data)
    with _text(data, encoding) as text:
        delimiter = _delimiter(text.read(_SAMPLE_CHARACTERS))
    _check_extent(data, delimiter)
    return Grid(partial(_rows, data, encoding, delimiter), delimiter=delimiter)


def _text(data: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), encoding=encoding, newline="")


def _delimiter(sample: str) -> str:
    if hint := _EXCEL_HINT.match(sample):
        return hint[1]
    # Padding for the eye, as in "a,<tab>b", does not make the tab a separator.
    unquoted = re.sub(r"(?<=[,;]) *\t+", "", _QUOTED.sub("", sample))
    return max(_DELIMITER_WEIGHTS, key=lambda mark: unquoted.count(mark) * _DELIMITER_WEIGHTS[mark])


def _check_extent(data: bytes, delimiter: str) -> None:
    """Refuse from counts alone, before the csv module builds a row of any length it is given."""
    lines = max(data.count(b"\n"), data.count(b"\r"))
    if lines > limits.MAX_ROWS or data.count(delimiter.encode()) > limits.MAX_CELLS:
        raise limits.too_many_cells()
    step = limits.MAX_LINE_CHARACTERS
    for end in range(step, len(data), step):
        if data.find(b"\n", end - step, end) < 0 and data.find(b"\r", end - step, end) < 0:
            raise refusal(msg("The file has a line that is too long for CSV."), "line_too_long")


def _rows(data: bytes, encoding: str, delimiter: str) -> Iterator[Cells]:
    number, max_columns = 0, limits.MAX_COLUMNS
    with _text(data, encoding) as text:
        # Without strict, a quote that is never closed would swallow the rest of the file.
        reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for number, cells in enumerate(reader, 1):
                if len(cells) > max_columns and any(cells[max_columns:]):
                    raise limits.too_many_cells()
                if any(cells):
                    yield number, cells
        except csv.Error:
            message = msg("A quotation mark is misplaced or never closed, or a cell is too long.")
            raise InputError(Problem(message, code="bad_csv", row=number + 1)) from None
