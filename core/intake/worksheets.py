"""One worksheet's XML as rows of text. Only cells that hold something cost memory."""

import re
from collections.abc import Iterable

from core.intake import limits
from core.intake.grids import Cells, column_letters
from core.intake.xlsxcells import NOT_CALCULATED, CellContext, Dressed, cell_text, number_text
from core.intake.xmlfiles import new_parser, too_intricate

_COLUMN_INDEX = {column_letters(index): index for index in range(limits.MAX_COLUMNS)}
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})["']""")
_is_zero = re.compile(r"\s*(?:[-+]?0*\.?0+\.?(?:e[-+]?[0-9]+)?|false|none|nan)\s*", re.IGNORECASE).fullmatch
_MAX_MERGES = 1_000_000
_MAX_KNOWN_NUMBERS = 50_000


def merged_ranges(chunks: Iterable[bytes]) -> dict[tuple[int, int], int]:
    """Return the last row of each cell that is merged downwards, by its first row and its column.

    They are listed after the cells, so they take a pass of their own, on the bytes alone. It is
    also the quick way to find a sheet that would take minutes to parse.
    """
    ranges: dict[tuple[int, int], int] = {}
    tail, tags = b"", 0
    for chunk in chunks:
        tags += chunk.count(b"<")
        for letters, first, last in _MERGE.findall(tail + chunk):
            if int(last) > int(first) and letters.decode() in _COLUMN_INDEX:
                ranges[int(first), _COLUMN_INDEX[letters.decode()]] = int(last)
        if len(ranges) > _MAX_MERGES or tags > limits.MAX_SHEET_TAGS:
            raise too_intricate()
        tail = chunk[-64:]
    return ranges


class SheetReader:
    """Handlers for `parser` that add each finished row to `rows`."""

    def __init__(self, context: CellContext, merges: dict[tuple[int, int], int]) -> None:
        self.context = context
        self.merges = merges
        self.parser = new_parser()
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.rows: list[Cells] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.is_hidden = False
        self.cells: list[str] = []
        self.cell: dict[str, str] = {}
        self.texts: list[str] = []
        self.merged: dict[int, tuple[int, Dressed]] = {}
        self.known_numbers: dict[tuple[str, str], str] = {}
        self.number = self.column = self.depth = self.cell_count = 0
        self.in_value = self.in_pronunciation = self.has_formula = self.has_value = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "c":
            self.cell = attributes
            self.has_formula = self.has_value = False
            self.texts.clear()
        elif name in ("v", "t"):
            # Some writers give a cell both a value and inline text. Its type says which one counts.
            is_inline = self.cell.get("t") == "inlineStr"
            if name == "v":
                self.in_value, self.has_value = not (is_inline and self.texts), True
            else:
                self.in_value = not self.in_pronunciation and (is_inline or not self.has_value)
                if is_inline and self.has_value:
                    self.texts.clear()
                    self.has_value = False
        elif name == "row":
            self.number = int(attributes.get("r") or self.number + 1)
            self.cells, self.column = [], -1
            self.is_hidden = attributes.get("hidden") in ("1", "true")
        elif name == "f":
            self.has_formula = True
        elif name == "rPh":
            self.in_pronunciation = True
        elif name == "col" and attributes.get("hidden") in ("1", "true"):
            first, last = (min(int(attributes.get(end, 1)), limits.MAX_COLUMNS) for end in ("min", "max"))
            self.hidden_columns.update(range(max(first, 1) - 1, last))
        if self.depth > limits.MAX_DEPTH:
            raise too_intricate()

    def characters(self, text: str) -> None:
        if self.in_value:
            self.texts.append(text)
            if len(self.texts) > limits.MAX_CELL_CHARACTERS:
                raise too_intricate()

    def end(self, name: str) -> None:
        self.depth -= 1
        self.in_value = False
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "c":
            self.end_cell()
        elif name == "row" and self.cells:
            self.end_row()
        elif name == "rPh":
            self.in_pronunciation = False

    def end_cell(self) -> None:
        if place := self.cell.get("r"):
            self.column = _COLUMN_INDEX.get(place.rstrip("0123456789"), limits.MAX_COLUMNS)
        else:
            self.column += 1
        if text := self.text():
            if self.column == len(self.cells) < limits.MAX_COLUMNS:
                self.cells.append(text)
            else:
                self.put(self.column, text)
            if self.merges and (last := self.merges.get((self.number, self.column))):
                self.merged[self.column] = last, Dressed.of(text, merged_from=self.number)

    def end_row(self) -> None:
        # A cell merged down over several rows shows its value beside each of them.
        for column, (last, text) in list(self.merged.items()):
            if self.number > last:
                del self.merged[column]
            elif self.number != text.merged_from:
                own = "".join(self.cells[column : column + 1])
                self.put(column, Dressed.of(text, covers=own) if own and own != text else text)
        self.cell_count += len(self.cells)
        if not 0 < self.number <= limits.MAX_ROWS:
            raise limits.too_many_cells()
        self.rows.append((self.number, self.cells))
        if self.is_hidden:
            self.hidden_rows.add(self.number)
        self.cells = []

    def put(self, column: int, text: str) -> None:
        if column >= limits.MAX_COLUMNS:
            raise limits.too_many_cells()
        self.cells.extend([""] * (column + 1 - len(self.cells)))
        self.cells[column] = text

    def text(self) -> str:
        stored, kind = "".join(self.texts), self.cell.get("t", "n")
        if self.has_formula and self.lacks_result(stored, kind):
            return NOT_CALCULATED
        if not stored:
            return ""
        if kind == "s":
            if (index := int(stored)) < 0:
                raise IndexError(index)
            return self.context.strings[index]
        if kind == "n":
            return self.number_text(stored)
        if kind == "b":
            return "TRUE" if stored in ("1", "true") else "FALSE"
        return cell_text(stored)

    def lacks_result(self, stored: str, kind: str) -> bool:
        """Return whether a formula's cell lacks a calculated result.

        A program that cannot calculate writes no result, an empty one, or some spelling of zero.
        """
        no_result = self.context.no_result
        if stored.strip():
            return kind != "s" and "0" in no_result and _is_zero(stored) is not None
        # Empty text is a true result, as of =IF(A1="","",A1), if a spreadsheet has calculated it.
        return kind == "n" or "0" in no_result or not self.has_value

    def number_text(self, stored: str) -> str:
        style = self.cell.get("s", "0")
        key = stored, style
        if (text := self.known_numbers.get(key)) is None:
            kind = self.context.number_kinds.get(style, "")
            text = number_text(stored, kind, counts_from_1904=self.context.counts_from_1904)
            if not kind and style in self.context.dresses:
                text = Dressed.of(text, **self.context.dresses[style])
            if len(self.known_numbers) < _MAX_KNOWN_NUMBERS and len(stored) < 32:
                self.known_numbers[key] = text
        return text
