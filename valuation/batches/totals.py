"""Rows of totals among a table's lines. A total is not valued, but must agree with the lines it adds up."""

import bisect
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.intake.columns import spreadsheet_fault
from core.intake.grids import Cells, filled_in
from core.intake.totals import agrees, is_total_label, mismatch, sum_of
from core.messages import Message, msg
from valuation.batches.declared import LINE_AMOUNTS
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.sheet import KRONER

Names = Sequence[str | None]


class Total(NamedTuple):
    """A row of totals. `label_at` is the column of its label, or None if the row has only amounts."""

    number: int
    cells: list[str]
    label_at: int | None


class Verdict(NamedTuple):
    """The result of checking a total. `doubt` is None if it agrees, and `distance` is how far off it is."""

    doubt: Message | None = None
    is_wrong: bool = False
    distance: Decimal = Decimal(0)
    lines: int = 0


def total_in(number: int, cells: list[str], names: Names) -> Total | None:
    """Return the row as a total if it has no kind of line and looks like a total. Otherwise return None."""
    filled = filled_in(cells)
    kind_at = names.index("kind") if "kind" in names else None
    if kind_at in filled:
        return Total(number, cells, kind_at) if is_total_label(filled[kind_at]) else None
    if (label_at := next((at for at, text in filled.items() if is_total_label(text)), None)) is not None:
        return Total(number, cells, label_at)
    of_line = [name for at in filled if (name := names[at]) and name not in SHEET_FIELDS]
    is_bare = kind_at is not None and of_line and set(of_line) <= set(LINE_AMOUNTS)
    is_words = any(
        names[at] in LINE_AMOUNTS and text.replace(" ", "").isalpha() for at, text in filled.items()
    )
    return Total(number, cells, None) if is_bare and not is_words else None


class Lines:
    """Lines in the file's order, with running sums, so that any stretch of them is added up at once.

    `totals_at` are the numbers of the rows of totals, in order. With them, sums are kept only for stretches
    between such rows, which saves memory when the lines are those of a whole file.
    """

    def __init__(
        self, rows: Iterable[Cells], names: Names, power: int = 0, totals_at: Sequence[int] | None = None
    ) -> None:
        self.amounts_at = [at for at, name in enumerate(names) if name in LINE_AMOUNTS]
        currency_at = names.index("currency") if "currency" in names else None
        self.power, self.has_foreign, self.has_faulty = power, False, False
        self.numbers = array("I")
        zeros = [Decimal(0)] * len(self.amounts_at)
        stretches: dict[int, list[Decimal]] = {}
        counts = Counter[int]()
        for number, cells in rows:
            amounts = [sum_of([cells[at]]) for at in self.amounts_at]
            self.has_faulty |= None in amounts
            self.has_foreign |= currency_at is not None and cells[currency_at].upper() not in ("", KRONER)
            if any(amounts):
                self.numbers.append(number)
                stretch = number if totals_at is None else bisect.bisect_left(totals_at, number)
                so_far = zip(stretches.get(stretch, zeros), amounts, strict=True)
                stretches[stretch] = [added + (amount or 0) for added, amount in so_far]
                counts[stretch] += 1
        if any(earlier > later for earlier, later in pairwise(self.numbers)):
            self.numbers = array("I", sorted(self.numbers))
        # For each column of amounts, this maps a number of lines from the top to the sum of those lines.
        self.sums = [{0: zero} for zero in zeros]
        above = 0
        for stretch in sorted(stretches):
            for sums, added in zip(self.sums, stretches[stretch], strict=True):
                sums[above + counts[stretch]] = sums[above] + added
            above += counts[stretch]

    def judge(self, total: Total, since: int = 0) -> Verdict:
        """Check a total. It may be the sum of the lines since row `since`, of all above it, or of all."""
        cells = ["" if at == total.label_at else total.cells[at] for at in self.amounts_at]
        stated = {place: sum_of([cell]) for place, cell in enumerate(cells) if cell.strip()}
        if self.has_faulty or not stated:
            return Verdict()
        if None in stated.values() and self.numbers and total.label_at is not None:
            causes = filter(None, (spreadsheet_fault(cell.strip()) for cell in cells))
            cause = next(causes, msg("It is not an amount."))
            return Verdict(msg("The total is not checked. {cause}", cause=cause))
        if None in stated.values() or not self.numbers:
            return Verdict(msg("The total cannot be held against any lines."), True, Decimal("Infinity"))
        start, end = (bisect.bisect(self.numbers, row) for row in (since, total.number))
        spans = [span for span in ((start, end), (0, end), (0, len(self.numbers))) if span[0] < span[1]]
        best = min((self._compare(stated.get, *span) for span in spans), key=lambda one: one.distance)
        if best.is_wrong and self.has_foreign:
            return Verdict(msg("The total is not checked, as the lines are in more than one currency."))
        return best

    def _compare(self, stated: Callable[[int], Decimal | None], start: int, end: int) -> Verdict:
        for place, sums in enumerate(self.sums):
            total, added = stated(place), sums[end] - sums[start]
            if total is not None and not agrees(total, added, end - start, self.power):
                rows = self.numbers[start], self.numbers[end - 1]
                return Verdict(mismatch(total, added, rows), True, abs(total - added), end - start)
        return Verdict(lines=end - start)
