"""Finds a sheet that is in a file twice, and a line that is in a sheet twice."""

from collections import Counter
from collections.abc import Sequence

from core.errors import Problem
from core.messages import Message, msg
from valuation.batches.entries import TableEntry

_MOST_ROWS_NAMED = 10


def with_repeats_told(entry: TableEntry, *, is_scattered: bool, headers: Sequence[int]) -> TableEntry:
    """Return the entry with a warning or a problem if its rows are repeated or are not adjacent.

    `headers` are the numbers of the rows, between the sheet's own, where the header is repeated.
    """
    lines = [
        (number, line, cells)
        for number, cells in zip(entry.numbers, entry.rows, strict=True)
        if any(line := entry.layout.line_cells(cells))
    ]
    first_with: dict[tuple[str, ...], int] = {}
    repeats = [
        (n, first, cells) for n, line, cells in lines if (first := first_with.setdefault(line, n)) != n
    ]
    if not repeats:
        if is_scattered:
            return _warned(entry, _not_adjacent(entry))
        kind_at = entry.layout.names.index("kind")
        after = next((cells for number, _, cells in lines if headers and number > headers[0]), None)
        if after and len(lines) > 2 and after is not lines[0][2] and after[kind_at] == lines[0][2][kind_at]:
            message = msg(
                "The header is repeated in row {row}, and the sheet seems to begin again. All its rows are "
                "counted.",
                row=headers[0],
            )
            return _warned(entry, message)
        return entry
    number, earlier, cells = repeats[0]
    counts = Counter(line for _, line, _ in lines)
    if is_scattered:
        reason = msg(
            "The row repeats row {row}, and other sheets lie between this sheet's rows. Is the "
            "sheet in the file twice?",
            row=earlier,
        )
    elif any(earlier < row < number for row in headers) or (len(counts) > 1 and min(counts.values()) > 1):
        reason = msg("The row repeats row {row}. Is the sheet in the file twice?", row=earlier)
    else:
        # Two sellers may well hold two mortgages that are alike. A column such as a loan number shows it.
        twin = entry.rows[entry.numbers.index(earlier)]
        if any(at is not None and twin[at] != cells[at] and cells[at] for _, at in entry.layout.extra):
            return entry
        return _warned(
            entry, msg("Row {row} repeats row {earlier}. Both are counted.", row=number, earlier=earlier)
        )
    return entry._replace(problems=[*entry.problems, Problem(reason, "repeated", row=number)])


def _warned(entry: TableEntry, warning: Message) -> TableEntry:
    return entry._replace(warnings=[*entry.warnings, warning])


def _not_adjacent(entry: TableEntry) -> Message:
    named = [*entry.numbers[:_MOST_ROWS_NAMED], *(["…"] if len(entry.numbers) > _MOST_ROWS_NAMED else [])]
    return msg(
        "Other sheets lie between this sheet's rows ({rows}). They are valued as one sheet, with the "
        "priorities in the file's order.",
        rows=named,
    )
