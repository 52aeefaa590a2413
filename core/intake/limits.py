"""What the readers refuse. docs/files.md states the same figures."""

from core.errors import InputError
from core.intake.text import refusal
from core.messages import msg

MEGABYTE = 1024 * 1024

MAX_FILE_BYTES = 100 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 30_000_000
MAX_ROW_CHARACTERS = 100_000  # in CSV
MAX_CELL_CHARACTERS = 32_767  # in XLSX, as in Excel
MAX_TITLE_ROWS = 50
MAX_DEPTH = 32  # of JSON and XML
MAX_JSON_VALUES = 5_000_000
MAX_XML_ELEMENTS = 5_000_000
MAX_XML_RECORD_ELEMENTS = 1_000_000
MAX_PROBLEMS = 10_000

# CSV and JSON that is read from the disk, as the `value` command reads it.
MAX_LARGE_FILE_BYTES = 2000 * MEGABYTE
MAX_LARGE_ROWS = 10_000_000
MAX_LARGE_CELLS = 500_000_000
MAX_JSON_MEMBER_CHARACTERS = 2_000_000  # in a list that is read member by member

MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_UNPACKING_RATIO = 100  # real workbooks unpack to 5-30 times their size
MAX_WORKBOOK_PARTS = 2_000
MAX_SHEETS = 100
MAX_SHEET_TAGS = 40_000_000  # about ten million cells that hold something
MAX_LOOKUP_PART_BYTES = 100 * MEGABYTE  # texts and styles, which are held in memory


def check_size(size_bytes: int, limit_bytes: int = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise refusal(
            msg("The file is larger than {limit} MB.", limit=limit_bytes // MEGABYTE),
            "file_too_large",
        )


def too_many_cells(rows: int = MAX_ROWS, cells: int = MAX_CELLS) -> InputError:
    message = msg(
        "The file has more than {rows:number} rows, {columns:number} columns or {cells:number} "
        "cells. Split it, or clear what is not data.",
        rows=rows,
        columns=MAX_COLUMNS,
        cells=cells,
    )
    return refusal(message, "too_many_cells")
