"""A table read column by column, which a million rows need. Titles, units and notes are `core.intake`'s."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from core.errors import Problem
from core.intake.account import Account
from core.intake.columns import Column
from core.intake.grids import Cells, filled_in
from core.intake.headers import Table, find_tables
from core.intake.plausible import Unit
from core.intake.rows import accounted_for
from core.intake.runs import Row, Run
from core.intake.totals import agrees, is_total_label, mismatch, sum_of
from core.messages import msg
from portfolios.cover.engine.book import Coded
from portfolios.cover.engine.oere import Ints, kroner

_BLOCK_ROWS = 2_000
_are_plain_amounts = re.compile(r"(?:[0-9]{1,11}(?:\.[0-9]{1,2})?\0)*+").fullmatch
_are_danish_amounts = re.compile(
    r"(?:(?:[0-9]{1,11}|[1-9][0-9]{0,2}(?:\.[0-9]{3}){1,2})(?:,[0-9]{1,2})?\0)*+"
).fullmatch
# What `parse_text` would give back unchanged. Ø and the like are as common in addresses as ASCII.
_are_plain_names = re.compile(r"(?:[0-9A-Za-zÀ-ÿ][ -~À-ÿ]{0,199}+(?<! )\0)*+").fullmatch


class Columns:
    """All rows of a file. A cell that cannot be read is noted on the run, and gets 0, "" or None.

    The columns in `names` are texts that seldom repeat. `summed` is the one that a row of totals is held to.
    """

    def __init__(self, columns: Sequence[Column], run: Run, *, names: Sequence[str], summed: str) -> None:
        self.run, self._columns, self._summed = run, columns, summed
        self._amounts = {column.name for column in columns if column.unit_in({}) is Unit.AMOUNT}
        self.names: dict[str, list[str]] = {name: [] for name in names}
        self.present: set[str] = set()
        self._blocks: dict[str, list[Ints]] = {column.name: [] for column in columns}
        self._values: dict[str, dict[Any, int]] = {column.name: {} for column in columns}
        self._known: dict[str, dict[str, int]] = {column.name: {} for column in columns}
        self._rows: list[Ints] = []
        self._sheets: list[Ints] = []
        tables = find_tables(run.source, columns, chosen=run.chosen, notice=run.notice)
        with accounted_for(run) as account:
            for number, table in enumerate(tables):
                self._read(table, number, account)
        self.rows = _joined(self._rows)
        self.worksheets = Coded(_joined(self._sheets), [table.grid.sheet for table in tables])

    def amounts(self, name: str) -> Ints:
        """In øre."""
        return _joined(self._blocks.pop(name))

    def coded(self, name: str) -> Coded[Any]:
        blocks, values = self._blocks.pop(name), list(self._values[name])
        return Coded(_joined(blocks) if len(values) > 1 else np.broadcast_to(0, len(self.rows)), values)

    def _read(self, table: Table, number: int, account: Account) -> None:
        sheet, positions = table.grid.sheet, table.positions
        self.run.headers |= {(sheet, name): table.headers[at] for name, at in positions.items()}
        self.present |= positions.keys()
        first_block, first_fault, totals = len(self._rows), len(self.run.problems), list[Cells]()
        rows = self._data_rows(table, account, totals)
        while block := list(islice(rows, _BLOCK_ROWS)):
            numbers, lines = zip(*block, strict=True)
            cells = list(zip(*lines, strict=True))
            self._rows.append(np.array(numbers))
            self._sheets.append(np.full(len(block), number))
            for column in self._columns:
                at = positions.get(column.name)
                self._add(column, cells[at] if at is not None else None, numbers, sheet)
        if totals and len(self.run.problems) == first_fault:
            amounts = _joined(self._blocks[self._summed][first_block:])
            self._check_totals(table, totals, _joined(self._rows[first_block:]), amounts, account)

    def _data_rows(self, table: Table, account: Account, totals: list[Cells]) -> Iterator[Cells]:
        """Without totals. A row that does not fit the header stays, so that its property is known."""
        placed, misfits = table.placed, list[Cells]()
        texts = [at for at, column in placed.items() if not (column.plausible or column.holds_dates)]
        # Every loan has a word here, and a row of totals has none or its label.
        probe = next(at for at in texts if placed[at].name not in self.names and not placed[at].optional)

        def on_problem(problem: Problem, cells: list[str]) -> None:
            self.run.refuse(problem)
            misfits.append((problem.row or 0, cells[: len(table.names)]))

        for row in table.rows(on_problem, account):
            if not row[1][probe].strip() or is_total_label(row[1][probe]):
                filled = filled_in(row[1])
                labels = [filled[at] for at in texts if at in filled]
                if not filled.keys() & placed.keys():
                    continue
                if not labels or (len(labels) == 1 and is_total_label(labels[0])):
                    totals.append(row)
                    continue
            yield row
        yield from misfits

    def _check_totals(
        self, table: Table, totals: list[Cells], rows: Ints, amounts: Ints, account: Account
    ) -> None:
        """A total may add up all the rows above it, or those since the last total."""
        sheet, since, running = table.grid.sheet, 0, np.r_[0, np.cumsum(amounts)]
        for number, cells in totals:
            stated, end = sum_of([cells[table.positions[self._summed]]]), int(np.searchsorted(rows, number))
            message = msg("The row of totals has no amounts to check, and is left out.")
            if stated and end:
                added = {start: kroner(running[end] - running[start]) for start in (0, since) if start < end}
                start = min(added, key=lambda start: abs(stated - added[start]))
                if not agrees(stated, added[start], end - start, account.powers[sheet]):
                    wrong = mismatch(stated, added[start], (int(rows[start]), int(rows[end - 1])))
                    self.run.refuse(Problem(wrong, code="total"), Row(number, {}, sheet), self._summed)
                message = msg("The row of totals agrees with the rows above it, and is left out.")
            account.remarks.append(Problem(message, message.text, row=number, source=sheet))
            since = end

    def _add(
        self, column: Column, cells: Sequence[str] | None, numbers: Sequence[int], sheet: str | None
    ) -> None:
        name, known, values = column.name, self._known[column.name], self._values[column.name]

        def parsed(text: str, number: int) -> Any:
            if column.optional and (not text or text.isspace()):
                return column.default
            return self.run.parse(column.parse, text, Row(number, {}, sheet), name)

        def code_of(text: str, number: int) -> int:
            faults = len(self.run.problems)
            code = values.setdefault(parsed(text, number), len(values))
            if len(self.run.problems) == faults:  # a faulty text is reported in each row that has it
                known[text] = code
            return code

        if cells is None:
            missing = 0 if name in self._amounts else values.setdefault(column.default, len(values))
            self._blocks[name].append(np.broadcast_to(missing, len(numbers)))  # which takes no memory
        elif name in self.names:
            is_plain = _are_plain_names("\0".join(cells) + "\0")
            self.names[name] += (
                cells if is_plain else [parsed(*c) or "" for c in zip(cells, numbers, strict=True)]
            )
        elif name in self._amounts:
            amounts = _plain_amounts([text or "0" for text in cells] if column.optional else cells)
            if amounts is None:
                each = (parsed(*cell) or Decimal(0) for cell in zip(cells, numbers, strict=True))
                amounts = np.array([int(amount * 100) for amount in each])
            self._blocks[name].append(amounts)
        else:
            codes = list(map(known.get, cells))
            if None in codes:
                codes = [
                    known[t] if t in known else code_of(t, n) for t, n in zip(cells, numbers, strict=True)
                ]
            self._blocks[name].append(np.array(codes))


def _plain_amounts(cells: Sequence[str]) -> Ints | None:
    """In øre, if every cell is written like 1250000.50 or every one like 1.250.000,50."""
    text = "\0".join(cells) + "\0"
    if text.count("\0") != len(cells):
        return None
    if not _are_plain_amounts(text):
        if not _are_danish_amounts(text):
            return None
        cells = text[:-1].replace(".", "").replace(",", ".").split("\0")
    return np.rint(np.fromiter(map(float, cells), float, len(cells)) * 100).astype(np.int64)


def _joined(blocks: Sequence[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, np.int64), *blocks])
