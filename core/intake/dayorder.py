"""Evidence that a file's dates have the month first. The readers put the day first, so they must say so."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, MutableSequence
from contextlib import suppress
from datetime import date, datetime

from core.errors import Problem
from core.intake.text import quoted
from core.messages import Message, msg

_YEAR_LAST = re.compile(r"(?<![\w./-])([0-9]{1,2})([-./])([0-9]{1,2})\2(?:19|20)?[0-9]{2}(?![\w/-]|\.[0-9])")
_PATTERN = re.compile(r"\bmm?([-./])dd?\1(?:yy|åå)", re.IGNORECASE)
_DATE_CELL = re.compile(r"([0-9]{4})-(0[1-9]|1[0-2])-(0[1-9]|1[0-2])(?: |$)")
_AMERICAN = "/"
_MAX_KNOWN_TEXTS = 20_000

# worksheet, column and text
_Cell = tuple[str | None, str, str]


class DayOrder:
    """Collects every text that may hold a date, and then says which dates may have the month first."""

    def __init__(self) -> None:
        # By the mark between the numbers: the first text that has the month first, and where it stands.
        self._month_first: dict[str, tuple[str, int, str | None]] = {}
        self._day_first: set[str] = set()
        self._either: defaultdict[str, dict[_Cell, MutableSequence[int]]] = defaultdict(dict)
        # Worksheets with month-first text in a column of dates, and every date cell that could be turned.
        self._mixed_sheets: dict[str | None, str] = {}
        self._date_cells: dict[_Cell, MutableSequence[int]] = {}
        self._known: dict[_Cell, MutableSequence[int] | None] = {}

    def see_text(self, text: str, row: int, sheet: str | None) -> None:
        """Look for month-first dates in a title, a header or a cell of a column that is left out."""
        if pattern := _PATTERN.search(text):
            self._month_first.setdefault(pattern[1], (text, row, sheet))
        for found in _YEAR_LAST.finditer(text):
            # Numbers with points or hyphens between them may be anything, such as an account.
            if found[2] == _AMERICAN and 0 < int(found[1]) <= 12 < int(found[3]) <= 31:
                self._month_first.setdefault(found[2], (found[0], row, sheet))

    def see_date(self, text: str, row: int, sheet: str | None, column: str) -> None:
        cell = sheet, column, text
        if cell in self._known:
            rows = self._known[cell]
        else:
            rows = self._rows_in_doubt(cell, row)
            if len(self._known) < _MAX_KNOWN_TEXTS:
                self._known[cell] = rows
        if rows is not None:
            rows.append(row)

    def _rows_in_doubt(self, cell: _Cell, row: int) -> MutableSequence[int] | None:
        sheet, _, text = cell
        if not (found := _YEAR_LAST.search(text)):
            turnable = sheet is not None and (iso := _DATE_CELL.match(text)) and iso[2] != iso[3]
            return self._date_cells.setdefault(cell, array("I")) if turnable else None
        first, mark, second = int(found[1]), found[2], int(found[3])
        if first <= 12 < second <= 31:
            self._month_first.setdefault(mark, (text, row, sheet))
            self._mixed_sheets.setdefault(sheet, mark)
        elif first > 12:
            self._day_first.add(mark)
        elif first != second and second <= 12:
            return self._either[mark].setdefault(cell, array("I"))
        return None

    def unproven(self) -> Message | None:
        """Return a notice of how dates with slashes are read, if nothing in the file proves their order.

        American settings write slashes with the month first, which shows only on a day over 12.
        """
        if _AMERICAN in self._day_first or _AMERICAN in self._month_first:
            return None
        for _, _, text in self._either[_AMERICAN]:
            for written in (found[0] for found in _YEAR_LAST.finditer(text)):
                with suppress(ValueError):
                    day = datetime.strptime(written, "%d/%m/%y" if written[-3] == "/" else "%d/%m/%Y").date()
                    return msg(
                        "The day is read first, so “{text}” is {day:date}.", text=quoted(text), day=day
                    )
        return None

    def doubts(self) -> Iterator[tuple[Problem, bool]]:
        """Yield each date whose day and month may have been swapped, and whether that is nearly certain."""
        for mark, (evidence, row, worksheet) in self._month_first.items():
            is_mixed = mark in self._day_first
            if is_mixed and mark != _AMERICAN:
                continue  # a typing error, which is a fault of its own row
            # A Danish spreadsheet makes date cells of what it can of American dates, and leaves the rest.
            turned = {c: rows for c, rows in self._date_cells.items() if self._mixed_sheets.get(c[0]) == mark}
            place = [*filter(None, [worksheet]), msg("row {row}", row=row)]
            for (sheet, column, text), rows in (self._either[mark] | turned).items():
                is_cell = (sheet, column, text) in turned
                message = msg(
                    "“{text}” may have the month first, as “{evidence}” has ({place}). Dates are read with "
                    "the day first. Write them like 31-12-2025 or 2025-12-31.",
                    text=f"{date.fromisoformat(text[:10]):%d-%m-%Y}" if is_cell else quoted(text),
                    evidence=quoted(evidence),
                    place=place,
                )
                for number in rows:
                    problem = Problem(message, "month_first", column, row=number, source=sheet)
                    yield problem, mark == _AMERICAN and not is_mixed and not is_cell
