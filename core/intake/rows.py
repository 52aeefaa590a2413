"""Parsed rows from a file with declared columns."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from itertools import compress
from typing import Any, cast

from core.errors import InputError, Problem
from core.intake.account import Account, first_of_each
from core.intake.columns import Column
from core.intake.grids import filled_in
from core.intake.headers import Table, find_tables
from core.intake.packed import PackedRows, places_by, values_in
from core.intake.plausible import Unit
from core.intake.runs import Row, Run, shown
from core.intake.totals import agrees, is_total_label, mismatch
from core.messages import Message, msg

_MAX_KNOWN_TEXTS = 50_000


def read_rows(columns: Sequence[Column], run: Run) -> Iterator[Row]:
    """Yield the valid rows. Each fault in the other rows is noted on the run."""
    tables = find_tables(run.source, columns, chosen=run.chosen, notice=run.notice)
    with accounted_for(run) as account:
        for table in tables:
            yield from _table_rows(table, {column.name: column for column in columns}, run, account)


@contextmanager
def accounted_for(run: Run) -> Iterator[Account]:
    """Yield an account to read a file's tables with. What it holds at the end is noted on the run."""
    account = Account()
    yield account
    account.close()
    for notice in account.notices:
        run.notice(notice)
    for remark in first_of_each(account.remarks):
        if run.needs_all_rows and remark.code.startswith("goes_on_"):
            raise InputError(replace(remark, code="lost_worksheet", source=None))
        run.remark(remark.message, Row(remark.row, {}, remark.source), remark.field)
        if remark.code.startswith("no_header"):
            run.causes.append(replace(remark, code="no_header"))
    refused = {(problem.source, problem.row, problem.message) for problem in run.problems}
    for fault in account.faults:
        if (fault.source, fault.row, fault.message) not in refused:  # the column's parser may have said it
            run.refuse(fault)


def _table_rows(table: Table, columns: dict[str, Column], run: Run, account: Account) -> Iterator[Row]:
    # A column repeats itself a great deal, so each text is parsed once.
    readers: list[tuple[int, str, Column, dict[str, Any]]] = [
        (position, name, columns[name], {}) for name, position in table.positions.items()
    ]
    sheet = table.grid.sheet
    run.headers |= {(sheet, name): table.headers[position] for name, position in table.positions.items()}
    totals = _Totals(table, run, account)
    for number, cells in table.rows(lambda problem, _cells: run.refuse(problem), account):
        values: dict[str, Any] = {}
        row, faults = Row(number, values, sheet), len(run.problems)
        for position, name, column, known in readers:
            text = cells[position]
            if (value := known.get(text)) is None:
                if (column.optional or column.blank) and (not text or text.isspace()):
                    value = column.default
                else:
                    value = run.parse(column.parse, text, row, name)
                    if len(known) < _MAX_KNOWN_TEXTS:
                        known[text] = value
            values[name] = value
        if len(run.problems) == faults:
            totals.add(row)
            yield row
        elif not any(cells[position].strip() for position, *_ in readers):
            del run.problems[faults:]  # all that it holds is in columns that are left out
        else:
            totals.settle(row, cells, faults)


class _Totals:
    """A row of totals is known by failing as a row of data. Its amounts are held against those above it."""

    def __init__(self, table: Table, run: Run, account: Account) -> None:
        self.table, self.run, self.account = table, run, account
        plausible = {column.name: column.plausible_in({}) for column in table.placed.values()}
        self.summed = [
            n for n, one in plausible.items() if one and one.unit is Unit.AMOUNT and not one.shared
        ]
        self.numbers = array("I")
        self.sums = dict.fromkeys(self.summed, Decimal(0))
        self.since, self.sums_then = (
            0,
            dict(self.sums),
        )  # the rows at the last total, and their sums

    def add(self, row: Row) -> None:
        self.numbers.append(row.number or 0)
        for name in self.summed:
            self.sums[name] += row.values[name] or 0

    def settle(self, row: Row, cells: list[str], faults: int) -> None:
        """If the row is a total, take back the faults from number `faults` on, and check it instead."""
        run, placed = self.run, self.table.placed
        filled = filled_in(cells)
        label_at = next((at for at, text in filled.items() if is_total_label(text)), None)
        others = [placed[at] for at in filled if at in placed and at != label_at]
        if not all(column.plausible or (label_at is not None and column.holds_dates) for column in others):
            return
        stated = {name: row.values[name] for name in self.summed if row.values[name] is not None}
        wrong = self._first_wrong(stated) if self.numbers and not faults else None
        if label_at is None and (wrong or not stated or len(self.numbers) < 2):
            if wrong:
                run.refuse(Problem(wrong[1], code="total"), row, wrong[0])
            return
        del run.problems[faults:]
        self.since, self.sums_then = len(self.numbers), dict(self.sums)
        if wrong:
            run.refuse(Problem(wrong[1], code="total"), row, wrong[0])
            return
        message = (
            msg("The row of totals agrees with the rows above it, and is left out.")
            if stated and self.numbers
            else msg("The row of totals has no amounts to check, and is left out.")
        )
        self.account.remarks.append(Problem(message, message.text, row=row.number, source=row.sheet))

    def _first_wrong(self, stated: dict[str, Decimal]) -> tuple[str, Message] | None:
        """Return the first column whose total is wrong, with a message, or None if all are right.

        A total may add up all the rows above it, or those since the last total.
        """
        end, power = len(self.numbers), self.account.powers[self.table.grid.sheet]
        for name, total in stated.items():
            added = {0: self.sums[name]}
            if self.since < end:
                added[self.since] = self.sums[name] - self.sums_then[name]
            start = min(added, key=lambda start: abs(total - added[start]))
            if not agrees(total, added[start], end - start, power):
                return name, mismatch(total, added[start], (self.numbers[start], self.numbers[-1]))
        return None


def without_duplicates(rows: Iterable[Row], key: Sequence[str], run: Run) -> list[Row]:
    """Return the rows without repeats. Two rows with the same key that disagree are a fault.

    Packed rows stay packed, and can be read as a list can.
    """
    repeats = 0
    if isinstance(rows, PackedRows):
        is_first = bytearray([True]) * len(rows)
        for first_place, place in _same_keys(rows, key) if key else ():
            is_first[place] = False
            repeats += _is_repeat(rows[place], rows[first_place], key, run)
        kept = cast(list[Row], rows if all(is_first) else PackedRows.of(compress(rows, is_first)))
    elif key:
        firsts: dict[tuple[Any, ...], Row] = {}
        for row in rows:
            if (first := firsts.setdefault(tuple(map(row.values.get, key)), row)) is not row:
                repeats += _is_repeat(row, first, key, run)
        kept = list(firsts.values())
    else:
        kept = list(rows)
    if repeats:
        run.notice(msg("Rows that repeat an earlier row and count once: {count:number}.", count=repeats))
    return kept


def _same_keys(rows: PackedRows, key: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Yield the places of the first row and the later row, for each row that repeats a key."""
    columns = [list(values_in(rows, name)) for name in key]
    # The keys of all the rows at once would take more memory than the rows do.
    for places in places_by(columns[0]).values():
        keys = list(zip(*(map(column.__getitem__, places) for column in columns), strict=True))
        if len(set(keys)) < len(keys):
            firsts: dict[tuple[Any, ...], int] = {}
            for place, own in zip(places, keys, strict=True):
                if (first := firsts.setdefault(own, place)) != place:
                    yield first, place


def _is_repeat(row: Row, first: Row, key: Sequence[str], run: Run) -> bool:
    """Return whether two rows with the same key agree. If they do not, the fault is noted."""
    names = first.values | row.values
    name = next((n for n in names if first.values.get(n) != row.values.get(n)), None)
    if name is None:
        return True
    place = msg("row {row}", row=first.number)
    message = msg(
        "{key} is {value} here, but {other} in {place}.",
        key=[shown(row.values[part]) for part in key if row.values.get(part) is not None],
        value=shown(row.values.get(name)),
        other=shown(first.values.get(name)),
        place=place if first.sheet == row.sheet else [first.sheet, place],
    )
    run.refuse(Problem(message, code="conflicting_rows"), row, name)
    return False
