"""One import under way: its options, and the faults, notices and changes that it has found."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from core.errors import InputError, Problem
from core.intake.columns import spreadsheet_fault
from core.intake.headers import Chosen
from core.intake.limits import MAX_PROBLEMS
from core.intake.sources import Source
from core.intake.text import quoted
from core.messages import Message, msg

if TYPE_CHECKING:
    from core.intake.staging import Staged

T = TypeVar("T")

MAX_EXAMPLES = 50
MAX_NOTICES = 100
_SHOWN_ITEMS = 4


class Row(NamedTuple):
    """Parsed values by column name, and where in the file they stood (the line, in XML)."""

    number: int | None
    values: dict[str, Any]
    sheet: str | None = None


class TooManyProblemsError(InputError):
    """Ends the reading when there are too many faults. It is not a fault of the row that was being read."""


@dataclass
class Changes:
    """Counts of records, and the first of the new and the changed ones for the preview."""

    new: int = 0
    changed: int = 0
    unchanged: int = 0
    examples: list[dict[str, Any]] = field(default_factory=list)

    def add_new(self, key: Sequence[object], values: dict[str, Any]) -> None:
        self.new += 1
        if self.new <= MAX_EXAMPLES:
            self._show("new", key, {n: (None, v) for n, v in values.items() if v not in (None, "")})

    def add_changed(self, key: Sequence[object], old_and_new: dict[str, tuple[Any, Any]]) -> None:
        self.changed += 1
        if self.changed <= MAX_EXAMPLES:
            self._show("changed", key, {name: _where_they_part(*pair) for name, pair in old_and_new.items()})

    def _show(self, state: str, key: Sequence[object], pairs: dict[str, tuple[Any, Any]]) -> None:
        fields = [[name, shown(old).to_json(), shown(new).to_json()] for name, (old, new) in pairs.items()]
        parts = [shown(part).to_json() for part in key if part is not None]
        self.examples.append({"state": state, "key": parts, "fields": fields})


@dataclass
class Run:
    source: Source
    date: datetime.date | None = None
    publish: bool = False
    dry_run: bool = False
    actor: Any = None  # a user, None for the operator at the command line, or a name such as a feed's
    chosen: Chosen = field(default_factory=dict)
    changes: Changes = field(default_factory=Changes)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    # By sheet and column, the header as the file has it, which is how a fault names its column.
    headers: dict[tuple[str | None, str | None], str] = field(default_factory=dict)
    # Where to see what was imported: a path, or a page's name, which spares a command from loading the URLs.
    link: str = ""
    create_series: bool = False  # register the series whose terms a price list gives
    offers_series: bool = False  # the file gives the terms of series that are not registered
    may_be_empty: bool = False  # the file says that there is nothing new, which is no fault
    # Remarks that may be the cause of faults, and are listed with them: a column that has lost its header.
    causes: list[Problem] = field(default_factory=list)
    first_rows: dict[str, Any] = field(default_factory=dict)  # see core.intake.previews
    staged: "Staged | None" = None  # the rows, made ready to store by `Importer.stage`
    needs_all_rows: bool = False  # totals are made of the rows, so a worksheet that is lost is a fault

    def notice(self, message: Message) -> None:
        """Tell of something that does not stop the import."""
        if len(self.notices) < MAX_NOTICES and message not in self.notices:
            self.notices.append(message)

    def remark(self, message: Message, row: Row, column: str | None = None) -> None:
        """Add a notice that begins with its place in the file."""
        header = self.headers.get((row.sheet, column), column)
        self.notice(Problem(message, field=header, row=row.number, source=row.sheet).as_message())

    def refuse(
        self, fault: Message | Problem | InputError, row: Row | None = None, column: str | None = None
    ) -> None:
        """Note a fault and go on looking for more. Nothing will be stored."""
        if isinstance(fault, TooManyProblemsError):
            raise fault
        place = {"row": row.number, "source": row.sheet} if row else {}
        error = fault if isinstance(fault, InputError) else InputError(fault)
        for problem in error.at(field=column, **place).problems:
            header = self.headers.get((problem.source, problem.field), problem.field)
            self.problems.append(replace(problem, field=header))
        if len(self.problems) >= MAX_PROBLEMS:
            stop = msg("Reading stopped after {limit:number} faults.", limit=MAX_PROBLEMS)
            raise TooManyProblemsError(*self.problems, stop)

    def parse(self, parse: Callable[[str], T], text: str | None, row: Row, column: str) -> T | None:
        """Return the parsed value. If the text is missing or faulty, note the fault and return None."""
        if not text or text.isspace():
            self.refuse(Problem(msg("A value is needed."), code="required"), row, column)
            return None
        try:
            return parse(text)
        except InputError as error:
            fault = spreadsheet_fault(text.strip())
            self.refuse(Problem(fault, code="formula_error") if fault else error, row, column)
            return None

    def stop_if_refused(self) -> None:
        if self.problems:
            problems = [*self.causes, *self.problems]
            raise InputError(*sorted(problems, key=lambda p: (p.source or "", p.row or 0)))


def _where_they_part(old: Any, new: Any) -> tuple[Any, Any]:
    """Return the two values for display.

    Long lists begin at their first difference, as only the start is shown.
    """
    if isinstance(old, list) and isinstance(new, list):
        same = next(
            (n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new))
        )
        if same >= _SHOWN_ITEMS and not isinstance(old[0], list | dict):
            return ["…", *old[same:]], ["…", *new[same:]]
    return old, new


def shown(value: Any) -> Message:
    """Return a parsed value as a message, so that it is shown in the reader's language."""
    if isinstance(value, Message):
        return value
    if value is None or value == "":
        return msg("(empty)")
    if isinstance(value, bool):
        return msg("yes") if value else msg("no")
    if isinstance(value, datetime.date):
        return Message("{value:date}", value=value)
    if isinstance(value, Decimal | float):
        return Message("{value:number}", value=Decimal(str(value)))
    if isinstance(value, list | tuple | dict):
        if isinstance(value, dict) or any(isinstance(item, list | tuple | dict) for item in value):
            return msg("a list of {count:number}", count=len(value))
        first = [shown(item) for item in value[:_SHOWN_ITEMS]] + ["…"] * (len(value) > _SHOWN_ITEMS)
        # Commas between the items would run together with decimal commas.
        names = [f"item{place}" for place in range(len(first))]
        return Message("; ".join(f"{{{name}}}" for name in names), **dict(zip(names, first, strict=True)))
    return Message("{value}", value=quoted(str(value), 80))
