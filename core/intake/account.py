"""What a file's tables held besides plain rows, so that nothing in it is passed over in silence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from core.errors import Problem
from core.intake.dayorder import DayOrder
from core.intake.grids import Cells
from core.messages import Message, msg

_MAX_NOTICES = 100


@dataclass
class Account:
    """One for a file. It is complete when the last table has been read and `close` has been called.

    A fault or a remark is about a cell of a row that was read all the same, and its `field` is the
    column's name. A remark about any other row, or none, puts the whole table in doubt. A notice is about
    the file.
    """

    faults: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    # By worksheet, the rows where the header is repeated, and the largest power of ten that scaled an amount.
    headers_again: defaultdict[str | None, list[int]] = field(default_factory=lambda: defaultdict(list))
    powers: defaultdict[str | None, int] = field(default_factory=lambda: defaultdict(int))
    # By worksheet, the rows of titles and notes.
    passed_over: defaultdict[str | None, list[Cells]] = field(default_factory=lambda: defaultdict(list))
    day_order: DayOrder = field(default_factory=DayOrder)

    def notice(self, message: Message) -> None:
        if len(self.notices) < _MAX_NOTICES and message not in self.notices:
            self.notices.append(message)

    def close(self) -> None:
        for problem, is_fault in self.day_order.doubts():
            (self.faults if is_fault else self.remarks).append(problem)
        if reading := self.day_order.unproven():
            self.notice(reading)
        self.day_order = DayOrder()


def first_of_each(remarks: Iterable[Problem]) -> Iterator[Problem]:
    """Return one remark of each kind in a column, with a count: a slip is usually made all the way down."""
    alike = defaultdict(list)
    for remark in remarks:
        alike[remark.source, remark.field, remark.code].append(remark)
    for first, *others in alike.values():
        yield replace(first, message=with_count(first.message, len(others)))


def with_count(first: Message, others: int) -> Message:
    return msg("{first} More rows like it: {count:number}.", first=first, count=others) if others else first
