"""Gathers a table's rows into sheets by their references.

A row that lands in the wrong sheet gives two wrong totals, so whatever could be read in two ways
is a fault in the sheets that it touches.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from core.errors import Problem
from core.intake.headers import Table
from core.intake.text import quoted
from core.messages import Message, msg
from valuation.batches.entries import TableEntry, layout_of
from valuation.engine.sheet import MAX_LINES

# All rows are held until the last is read. Joined, they take a quarter of the memory.
_JOINT = "\0"
_ROUNDED_BY_EXCEL = re.compile(r"[0-9](?:[.,][0-9]+)?e\+[0-9]+").fullmatch
_MOST_ROWS_NAMED = 10
_WHOSE_ROW = msg(
    "The row has the sheet's own fields but no reference, so it may belong to this sheet or begin another."
)


def _key(reference: str) -> str:
    """References that differ by a slip of the hand meet in one sheet, where they are seen to disagree."""
    if not (reference.isascii() and reference.isprintable()):
        visible = (sign for sign in reference if sign.isprintable() or sign.isspace())
        reference = unicodedata.normalize("NFC", "".join(visible))
    return " ".join(reference.casefold().split()).lstrip("'")


class Groups:
    """The sheets of one table, in the order of their first rows."""

    def __init__(self, table: Table) -> None:
        self.layout = layout_of(table.names, table.grid.sheet)
        self.rows: dict[str, list[tuple[int, str]]] = {}
        self.problems: defaultdict[str, list[Problem]] = defaultdict(list)
        self._scattered: set[str] = set()
        self._reference_at = table.positions.get("reference")
        self._key: str | None = None
        self._gather(table)
        if "" in self.rows and len(self.rows) > 1:
            reason = msg("The row has no reference, and no sheet stands above it.")
            self.problems[""].append(Problem(reason, code="missing", field="reference"))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[TableEntry]:
        layout, width = self.layout, len(self.layout.names)
        for key, joined in self.rows.items():
            numbers, texts = zip(*joined[: MAX_LINES + 1], strict=True)
            rows = [text.split(_JOINT) for text in texts]
            entry = TableEntry(layout, numbers, rows, self.problems.get(key, ()))
            if len(joined) > len(rows):
                reason = msg(
                    "A sheet may have at most {most} lines; this has {count}.",
                    most=MAX_LINES,
                    count=len(joined),
                )
                yield _refused(entry, Problem(reason, code="too_many_lines"))
            elif max(map(len, rows)) > width:
                yield _refused(entry, Problem(msg("A cell holds a character that is not text.")))
            else:
                yield self._from_scattered(entry) if key in self._scattered else entry

    def _gather(self, table: Table) -> None:
        at, written = self._reference_at, None
        group: list[tuple[int, str]] = []

        def too_wide(problem: Problem, cells: list[str]) -> None:
            nonlocal written, group
            self._blame_others(problem, cells)
            reference = "" if at is None else cells[at]
            if reference.strip() or self._key is None:
                written, group = reference, self._turn_to(reference)
            kept = [cell.strip() if place == at else "" for place, cell in enumerate(cells)]
            group.append((problem.row or 0, _JOINT.join(kept[: len(table.names)])))
            self._blame(self._key or "", problem)

        for number, cells in table.rows(too_wide):
            reference = "" if at is None else cells[at]
            if reference != written:
                if reference.strip() or self._key is None:
                    written, group = reference, self._turn_to(reference)
                elif self._key and any(map(str.strip, self.layout.sheet_cells(cells))):
                    self._blame(self._key, Problem(_WHOSE_ROW, "missing", "reference", row=number))
            group.append((number, _JOINT.join(map(str.strip, cells))))

    def _turn_to(self, reference: str) -> list[tuple[int, str]]:
        key = _key(reference)
        group = self.rows.get(key)
        if group is None:
            group = self.rows[key] = []
            if "+" in key and _ROUNDED_BY_EXCEL(key):
                reason = msg(
                    "The spreadsheet has rounded the reference to “{text}”. Format the column as text.",
                    text=quoted(reference),
                )
                self.problems[key].append(Problem(reason, field="reference"))
        elif key != self._key:
            self._scattered.add(key)
        self._key = key
        return group

    def _blame(self, key: str, problem: Problem) -> None:
        if problem not in self.problems[key][-1:]:
            self.problems[key].append(problem)

    def _blame_others(self, problem: Problem, cells: list[str]) -> None:
        """In a row that is too wide, a cell that was split may have pushed the reference to the right."""
        if at := self._reference_at:
            for suspect in cells[at + 1 : at + 1 + len(cells) - len(self.layout.names)]:
                self._blame(_key(suspect) or self._key or "", problem)

    def _from_scattered(self, entry: TableEntry) -> TableEntry:
        first_with: dict[tuple[str, ...], int] = {}
        for number, cells in zip(entry.numbers, entry.rows, strict=True):
            earlier = first_with.setdefault(self.layout.line_cells(cells), number)
            if earlier != number:
                reason = msg(
                    "The row repeats row {row}, and other sheets lie between this sheet's rows. Is the "
                    "sheet in the file twice?",
                    row=earlier,
                )
                return entry._replace(problems=[*entry.problems, Problem(reason, "repeated", row=number)])
        return entry._replace(warnings=[_not_adjacent(entry)])


def _refused(entry: TableEntry, problem: Problem) -> TableEntry:
    """A sheet that is not worth reading for further faults."""
    return entry._replace(problems=[problem], readable=False)


def _not_adjacent(entry: TableEntry) -> Message:
    named = [*entry.numbers[:_MOST_ROWS_NAMED], *(["…"] if len(entry.numbers) > _MOST_ROWS_NAMED else [])]
    return msg(
        "Other sheets lie between this sheet's rows ({rows}). They are valued as one sheet, with the "
        "priorities in the file's order.",
        rows=named,
    )
