"""The rows of a loan book that are not loans: totals, subtotals and the lines that end a report."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from core.errors import Problem
from core.intake.account import Account
from core.intake.grids import Cells, filled_in
from core.intake.headers import Table
from core.intake.runs import Row, Run
from core.intake.text import in_marks
from core.intake.totals import agrees, is_total_label, mismatch, sum_of
from core.messages import msg
from portfolios.cover.engine.oere import Ints, kroner


def loan_rows(table: Table, run: Run, account: Account, totals: list[Cells]) -> Iterator[Cells]:
    """Yield the table's rows of loans, and append its rows of totals to `totals`.

    A row that does not fit the header is refused but still yielded, so that its property can be left out.
    """
    misfits, notes = list[Cells](), list[Cells]()
    date_at = table.positions["valued_on"]

    def on_problem(problem: Problem, cells: list[str]) -> None:
        run.refuse(problem)
        misfits.append((problem.row or 0, cells[: len(table.names)]))

    for row in table.rows(on_problem, account):
        if not row[1][date_at][:1].isdigit():
            filled = {name: text for at, text in filled_in(row[1]).items() if (name := table.names[at])}
            if not filled:
                continue
            if _is_total(filled, table):
                totals.append(row)
                continue
            if _is_note(filled):
                notes.append(row)
                continue
        if notes:
            yield from notes  # among the loans, they may be loans that lack most of their cells
            notes.clear()
        yield row
    yield from misfits
    if notes:
        texts = in_marks([" ".join(filled_in(cells).values()) for _, cells in notes])
        run.remark(msg("Left out as notes: {texts}.", texts=texts), Row(notes[0][0], {}, table.grid.sheet))


def _is_total(filled: dict[str, str], table: Table) -> bool:
    """Return whether the row is a total.

    Beside its label, a subtotal may name its group and count its loans.
    """
    numbers = {column.name for column in table.placed.values() if column.plausible}
    texts = {name: text for name, text in filled.items() if name not in numbers}
    others = {name for name, text in texts.items() if not is_total_label(text)}
    return not texts or (len(others) < len(texts) and not {"property_type", "funding"} <= others)


def _is_note(filled: dict[str, str]) -> bool:
    """Return whether the row is a note like “Antal lån: 2”, with its number in the same cell or the next."""
    first = next(iter(filled.values()))
    is_phrase = " " in first and sum(map(str.isalpha, first)) > 3
    return is_phrase and len(filled) <= 2 and "debt" not in filled


def check_totals(
    table: Table, totals: Sequence[Cells], rows: Ints, name: str, debts: Ints, run: Run, account: Account
) -> None:
    """Refuse each row of totals that does not agree with the debts that it adds up in the column `name`.

    A total adds up the debts since the start or since any earlier total, so subtotals may be nested. Where
    the first total stands above all loans, each adds up the debts below it instead.
    """
    sheet, running = table.grid.sheet, np.r_[0, np.cumsum(debts)]
    places = np.searchsorted(rows, [number for number, _ in totals]).tolist()
    bounds = sorted({0, *places, len(rows)})
    sign = 1 if places[0] == 0 else -1  # 1 if a total adds up the rows below it, and -1 for those above
    sums = [kroner(running[bound]) for bound in bounds]
    for (number, cells), place in zip(totals, places, strict=True):
        stated, own = sum_of([cells[table.positions[name]]]), bisect_left(bounds, place)
        message = msg("The row of totals has no amounts to check, and is left out.")
        if stated and len(rows):
            sign = -1 if place == len(rows) else sign
            other = _nearest(sums, sums[own] + sign * stated, own, sign)
            added, (first, end) = abs(sums[other] - sums[own]), sorted((place, bounds[other]))
            if not agrees(stated, added, end - first, account.powers[sheet]):
                wrong = mismatch(stated, added, (int(rows[first]), int(rows[end - 1])))
                run.refuse(Problem(wrong, code="total"), Row(number, {}, sheet), name)
            message = msg("The row of totals agrees with its rows, and is left out.")
        account.remarks.append(Problem(message, message.text, row=number, source=sheet))


def _nearest(sums: list[Decimal], wanted: Decimal, own: int, sign: int) -> int:
    """Return the index of the running sum that is nearest `wanted`.

    Only the sums after index `own` are searched if `sign` is 1, and only those before it if `sign` is -1.
    """
    low, high = (own + 1, len(sums) - 1) if sign > 0 else (0, own - 1)
    above = bisect_left(sums, wanted, low, high)
    return min((max(above - 1, low), above), key=lambda at: abs(sums[at] - wanted))
