"""Reading a loan book column by column, to be quick on a million rows.

`core.intake` reads titles and units.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from core.errors import InputError, Problem
from core.intake.account import Account
from core.intake.columns import Column
from core.intake.grids import Cells
from core.intake.headers import Table, find_tables
from core.intake.plausible import Unit
from core.intake.rows import accounted_for
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import name_key, quoted
from core.messages import Message, msg
from portfolios.cover.engine.book import Coded
from portfolios.cover.engine.oere import Ints
from portfolios.cover.files.loan_columns import COLUMNS, FOR_PAYMENTS_ONLY
from portfolios.cover.files.totals import check_totals, loan_rows
from portfolios.cover.files.words import EMPTY, NO_NAME

_BLOCK_ROWS = 2_000
_AMOUNTS = {column.name for column in COLUMNS if column.unit_in({}) is Unit.AMOUNT}
_are_plain_amounts = re.compile(r"(?:[0-9]{1,11}(?:\.[0-9]{1,2})?\0)*+").fullmatch
_are_danish_amounts = re.compile(
    r"(?:(?:[0-9]{1,11}|[1-9][0-9]{0,2}(?:\.[0-9]{3}){1,2})(?:,[0-9]{1,2})?\0)*+"
).fullmatch
# Matches names that `parse_name` would not change. Ø and the like are as common in addresses as ASCII.
_are_plain_names = re.compile(r"(?:[0-9A-Za-zÀ-ÿ][ -~À-ÿ]{0,199}+(?<! )\0)*+").fullmatch


class Columns:
    """All rows of a file. A cell that cannot be read is noted on the run, and gets 0, "" or None.

    `names` holds the two columns whose texts seldom repeat.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.names: dict[str, list[str]] = {"loan": [], "property": []}
        self.present: set[str] = set()
        self._blocks: dict[str, list[Ints]] = {column.name: [] for column in COLUMNS}
        self._values: dict[str, dict[Any, int]] = {column.name: {} for column in COLUMNS}
        self._known: dict[str, dict[str, int]] = {column.name: {} for column in COLUMNS}
        self._doubted: set[str] = set()
        self._rows: list[Ints] = []
        self._sheets: list[Ints] = []
        tables = tables_in(run.source, run.notice)
        with accounted_for(run) as account:
            for number, table in enumerate(tables):
                self._read(table, number, account)
            _refuse_other_currencies(account)
        self.rows = _joined(self._rows)
        self.worksheets = Coded(_joined(self._sheets), [table.grid.sheet for table in tables])

    def amounts(self, name: str) -> Ints:
        """Return the column's amounts in øre. Each column can be taken only once."""
        return _joined(self._blocks.pop(name))

    def coded(self, name: str) -> Coded[Any]:
        blocks, values = self._blocks.pop(name), list(self._values[name])
        return Coded(_joined(blocks) if len(values) > 1 else np.broadcast_to(0, len(self.rows)), values)

    def _read(self, table: Table, number: int, account: Account) -> None:
        sheet, positions = table.grid.sheet, table.positions
        self.run.headers |= {(sheet, name): table.headers[at] for name, at in positions.items()}
        self.present |= positions.keys()
        first_block, first_fault, totals = len(self._rows), len(self.run.problems), list[Cells]()
        rows = loan_rows(table, self.run, account, totals)
        while block := list(islice(rows, _BLOCK_ROWS)):
            numbers, lines = zip(*block, strict=True)
            cells = list(zip(*lines, strict=True))
            self._rows.append(np.array(numbers))
            self._sheets.append(np.full(len(block), number))
            for column in COLUMNS:
                at = positions.get(column.name)
                self._add(column, cells[at] if at is not None else None, numbers, sheet)
        if totals and len(self.run.problems) == first_fault:
            present = (name for name in ("debt", "bond_debt") if name in positions)
            summed = [name for name in present if any(cells[positions[name]].strip() for _, cells in totals)]
            for name in summed or ["debt"]:
                debts = _joined(self._blocks[name][first_block:])
                check_totals(table, totals, _joined(self._rows[first_block:]), name, debts, self.run, account)

    def _parsed_if_possible(self, column: Column, text: str, row: Row) -> Any:
        try:
            return column.parse(text)
        except InputError as error:
            if column.name not in self._doubted:
                self._doubted.add(column.name)
                message = msg(
                    "{first} Cells like it count as empty. Only the balance principle uses the column.",
                    first=error.problems[0].message,
                )
                self.run.remark(message, row, column.name)
            return column.default

    def _add(
        self, column: Column, cells: Sequence[str] | None, numbers: Sequence[int], sheet: str | None
    ) -> None:
        name, known, values = column.name, self._known[column.name], self._values[column.name]

        def parsed(text: str, number: int) -> Any:
            if column.optional and (not (bare := text.strip()) or bare in EMPTY):
                return column.default
            if name in FOR_PAYMENTS_ONLY:
                return self._parsed_if_possible(column, text, Row(number, {}, sheet))
            return self.run.parse(column.parse, text, Row(number, {}, sheet), name)

        def code_of(text: str, number: int) -> int:
            faults = len(self.run.problems)
            code = values.setdefault(parsed(text, number), len(values))
            if len(self.run.problems) == faults:  # a faulty text is reported in each row that has it
                known[text] = code
            return code

        if cells is None:
            missing = 0 if name in _AMOUNTS else values.setdefault(column.default, len(values))
            self._blocks[name].append(np.broadcast_to(missing, len(numbers)))  # which takes no memory
        elif name in self.names:
            joined = "\0".join(cells) + "\0"
            is_plain = _are_plain_names(joined) and "E+" not in joined and NO_NAME.isdisjoint(cells)
            self.names[name] += (
                cells if is_plain else [parsed(*c) or "" for c in zip(cells, numbers, strict=True)]
            )
        elif name in _AMOUNTS:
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


def tables_in(source: Source, notice: Callable[[Message], None] = lambda _message: None) -> list[Table]:
    """Return the file's tables of loans.

    An unknown header that looks like prior charges refuses the file, as every LTV would be too low without
    them.
    """
    tables = find_tables(source, COLUMNS, notice=notice)
    for table in (table for table in tables if "prior_charges" not in table.names):
        for header in table.unknown:
            if any(word in name_key(header) for word in ("foranst", "priorcharge", "priorlien")):
                message = msg(
                    "The column “{name}” is not known. Is it “{guess}”?",
                    name=quoted(header),
                    guess="prior_charges / foranstående",
                )
                raise InputError(
                    Problem(message, "unknown_column", row=table.header_row, source=table.grid.sheet)
                )
    return tables


def _refuse_other_currencies(account: Account) -> None:
    """Turn each remark about a currency into a fault. A euro loan given in kroner would count 7.5 times."""
    account.faults += (remark for remark in account.remarks if remark.code == "currency")
    account.remarks = [remark for remark in account.remarks if remark.code != "currency"]
    for at, fault in enumerate(account.faults):
        if (fault.code, fault.field) == ("currency", "debt"):
            advice = msg("{first} Give each debt in its loan's own currency.", first=fault.message)
            account.faults[at] = replace(fault, message=advice)


def _plain_amounts(cells: Sequence[str]) -> Ints | None:
    """Return the amounts in øre if all cells are like 1250000.50 or all like 1.250.000,50, and else None."""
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
