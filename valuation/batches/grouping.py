"""Gathers a table's rows into sheets by their references.

A row that lands in the wrong sheet gives two wrong totals, so whatever could be read in two ways
is a fault in the sheets that it touches.
"""

import bisect
import functools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from operator import itemgetter

from core.errors import Problem
from core.intake.account import Account, first_of_each
from core.intake.headers import Table
from core.intake.text import quoted
from core.messages import Message, msg
from valuation.batches.doubts import doubts_about
from valuation.batches.entries import TableEntry, layout_of
from valuation.batches.repeats import with_repeats_told
from valuation.batches.spool import JoinedRow, SheetRows
from valuation.batches.totals import Lines, Total, Verdict, total_in
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.sheet import MAX_LINES

# All rows are kept until the last is read, each as one text.
_JOINT = "\0"
_MOST_KINDS_KNOWN = _RUNS_A_CHECK = 10_000
_ROUNDED_BY_EXCEL = re.compile(r"[0-9](?:[.,][0-9]+)?e\+[0-9]+").fullmatch
_WHOSE_ROW = msg(
    "The row has the sheet's own fields but no reference, so it may belong to this sheet or begin another."
)


def _key(reference: str) -> str:
    """Return the reference without the differences that careless typing makes, such as case and spaces.

    Rows whose references differ only in that way then land in one sheet, where the difference is reported.
    """
    if not (reference.isascii() and reference.isprintable()):
        visible = (sign for sign in reference if sign.isprintable() or sign.isspace())
        reference = unicodedata.normalize("NFC", "".join(visible))
    return " ".join(reference.casefold().split()).lstrip("'")


class Groups:
    """The sheets of one table, in the order of their first rows.

    `account` collects the faults and remarks of the whole file. `extra` has the headers of the columns that
    all its sheets carry to their results.
    `check_number` is told now and then how many sheets there are so far, and may refuse the file.
    """

    def __init__(
        self,
        table: Table,
        account: Account | None = None,
        extra: Sequence[str] = (),
        check_number: Callable[[int], None] = lambda _sheets: None,
    ) -> None:
        places = tuple((name, table.headers.index(name) if name in table.unknown else None) for name in extra)
        self.layout = layout_of(table.names, table.grid.sheet, places, table.headers)
        self.agreeing_totals = 0
        self._account = account or Account()
        self._totals: list[tuple[Total, str, bool]] = []
        self._warnings: defaultdict[str, list[Message]] = defaultdict(list)
        self._warnings_for_all: list[Message] = []
        self.rows = SheetRows()
        self._run: list[JoinedRow] = []  # the rows of the sheet that is being read
        self._check_number = check_number
        self.problems: defaultdict[str, list[Problem]] = defaultdict(list)
        self._reference_at = table.positions.get("reference")
        self._key: str | None = None
        self._gather(table)
        self._check_totals()
        self._last_runs = self.rows.last_runs()
        self._account.remarks += doubts_about(
            table, self.rows, _JOINT, self._account.passed_over[table.grid.sheet]
        )
        if account is None:
            self._account.close()
            self.take_findings()
        if "" in self.rows and len(self.rows) > 1:
            reason = msg("The row has no reference, and no sheet stands above it.")
            self.problems[""].append(Problem(reason, code="missing", field="reference"))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[TableEntry]:
        return self.between(0, len(self))

    def between(self, start: int, stop: int) -> Iterator[TableEntry]:
        """Yield the sheets from position `start`, counted from 0, up to `stop`."""
        layout, width = self.layout, len(self.layout.names)
        headers = self._account.headers_again[layout.worksheet]
        debt_of = itemgetter(layout.names.index("debt"))
        for key, joined, is_scattered in map(self.rows.gathered, self._last_runs[start:stop]):
            numbers, rows = [], []
            for number, text in joined[: MAX_LINES + 1]:
                numbers.append(number)
                rows.append(text.split(_JOINT))
            entry = TableEntry(layout, numbers, rows, self.problems.get(key, ()), self._warnings.get(key, ()))
            if self._warnings_for_all:
                entry = entry._replace(warnings=[*entry.warnings, *self._warnings_for_all])
            if len(joined) > len(rows):
                reason = msg(
                    "A sheet may have at most {most} lines; this has {count}.",
                    most=MAX_LINES,
                    count=len(joined),
                )
                yield _refused(entry, Problem(reason, code="too_many_lines"))
            elif max(map(len, rows)) > width:
                yield _refused(entry, Problem(msg("A cell holds a character that is not text.")))
            elif is_scattered or headers or len(set(map(debt_of, rows))) < len(rows):
                between = headers[bisect.bisect(headers, numbers[0]) : bisect.bisect(headers, numbers[-1])]
                yield with_repeats_told(entry, is_scattered=is_scattered, headers=between)
            else:
                yield entry

    def _gather(self, table: Table) -> None:
        at, written, run = self._reference_at, None, self._run

        def too_wide(problem: Problem, cells: list[str]) -> None:
            nonlocal written
            self._blame_others(problem, cells)
            reference = "" if at is None else cells[at]
            if reference.strip() or self._key is None:
                self._turn_to(written := reference)
            is_in_place = table.grid.sheet is not None  # in CSV, the cells may have been pushed along
            kept = [cell.strip() if place == at or is_in_place else "" for place, cell in enumerate(cells)]
            run.append((problem.row or 0, _JOINT.join(kept[: len(table.names)])))
            self._blame(self._key or "", problem)

        kind_at, kinds = table.positions["kind"], set[str]()
        for number, cells in table.rows(too_wide, self._account):
            if cells[kind_at] not in kinds:
                if total := total_in(number, cells, table.names):
                    self._take_total(total)
                    written = None
                    continue
                if cells[kind_at].strip() and len(kinds) < _MOST_KINDS_KNOWN:
                    kinds.add(cells[kind_at])
            reference = "" if at is None else cells[at]
            if reference != written:
                if reference.strip() or self._key is None:
                    self._turn_to(written := reference)
                elif self._key and any(map(str.strip, self.layout.sheet_cells(cells))):
                    self._blame(self._key, Problem(_WHOSE_ROW, "missing", "reference", row=number))
            text = _JOINT.join(cells)
            run.append((number, _JOINT.join(map(str.strip, cells)) if text.split() != [text] else text))
        self._end_run()

    def _turn_to(self, reference: str) -> None:
        key = _key(reference)
        if key == self._key:
            return
        self._end_run()
        self._key = key
        if "+" in key and _ROUNDED_BY_EXCEL(key) and key not in self.rows:
            reason = msg(
                "The spreadsheet has rounded the reference to “{text}”. Format the column as text.",
                text=quoted(reference),
            )
            self.problems[key].append(Problem(reason, field="reference"))

    def _end_run(self) -> None:
        if self._key is not None:
            if self.rows.add_run(self._key, self._run) % _RUNS_A_CHECK == 0:
                self._check_number(len(self.rows) - len(self._totals))
            self._run.clear()

    def _blame(self, key: str, problem: Problem) -> None:
        if problem not in self.problems[key][-1:]:
            self.problems[key].append(problem)

    def _blame_others(self, problem: Problem, cells: list[str]) -> None:
        """Add the problem of a row that is too wide to the other sheets that the row may belong to.

        A cell that was split may have pushed the reference to the right.
        """
        if at := self._reference_at:
            for suspect in cells[at + 1 : at + 1 + len(cells) - len(self.layout.names)]:
                self._blame(_key(suspect) or self._key or "", problem)

    def _lines(self, keys: Iterable[str], totals_at: Sequence[int] | None = None) -> Lines:
        rows = ((number, text.split(_JOINT)) for key in keys for number, text in self.rows[key])
        return Lines(rows, self.layout.names, self._account.powers[self.layout.worksheet], totals_at)

    def _take_total(self, total: Total) -> None:
        """Keep a total for checking later, and leave in its row only the fields of the sheet."""
        cells, at = total.cells, self._reference_at
        has_own_reference = at is not None and at != total.label_at and bool(cells[at].strip())
        if has_own_reference or self._key is None:
            self._turn_to(cells[at] if at is not None and has_own_reference else "")
        key = self._key or ""
        self._totals.append((total, key, has_own_reference))
        if has_own_reference or at is None:
            names = enumerate(self.layout.names)
            kept = [
                cells[n].strip() if name in SHEET_FIELDS and n != total.label_at else "" for n, name in names
            ]
            if any(text for n, text in enumerate(kept) if n != at):
                self._run.append((total.number, _JOINT.join(kept)))

    def _check_totals(self) -> None:
        for key in {key for _, key, _ in self._totals if not self.rows[key]}:
            del self.rows[key]  # "All cases" in the column of references is no sheet
        totals_at = sorted(total.number for total, _, _ in self._totals)
        whole = functools.cache(lambda: self._lines(self.rows, totals_at))
        of_sheet = functools.lru_cache(maxsize=16)(lambda key: self._lines([key]))
        since: dict[str | None, int] = {}
        for total, key, has_own_reference in self._totals:
            owner: str | None = key
            verdict = of_sheet(key).judge(total, since.get(key, 0)) if key in self.rows else None
            if verdict is None or (verdict.is_wrong and not has_own_reference and len(self.rows) > 1):
                grand = whole().judge(total, since.get(None, 0))
                if verdict is None or grand.distance < verdict.distance:
                    owner, verdict = None, grand
            since[owner] = total.number
            self._tell_of_total(total, key, verdict, of_file=owner is None)

    def _tell_of_total(self, total: Total, key: str, verdict: Verdict, *, of_file: bool) -> None:
        doubt, is_bare = verdict.doubt, total.label_at is None
        if doubt is None and is_bare and verdict.lines < 2:
            doubt = msg("The row has only an amount, and is taken for a total.")
        if doubt is None:
            self.agreeing_totals += 1
            return
        problem = Problem(doubt, "total", row=total.number, source=self.layout.worksheet)
        if verdict.is_wrong and is_bare:
            # Then it may as well be a line that lacks its kind.
            self.rows.insert(key, (total.number, _JOINT.join(map(str.strip, total.cells))))
        if of_file:
            self._account.notice(problem.as_message())
            self._warnings_for_all[:] = self._warnings_for_all or [problem.as_message()]
        elif verdict.is_wrong:
            self.problems[key].append(problem)
        else:
            self._warnings[key].append(problem.as_message())

    def take_findings(self) -> None:
        """Give each fault and remark to the sheet whose row it is about. The account must be closed."""
        account, worksheet = self._account, self.layout.worksheet
        faults, remarks = (
            [p for p in ps if p.source == worksheet] for ps in (account.faults, account.remarks)
        )
        rows = {problem.row for problem in (*faults, *remarks)}
        owners = {n: key for key, own in self.rows.items() for n, _ in own if n in rows} if rows else {}
        owners |= {total.number: key for total, key, _ in self._totals}
        for fault in faults:
            self.problems[owners[fault.row or 0]].append(fault)
        by_sheet = defaultdict[str | None, list[Problem]](list)
        remarks = [replace(remark, field=self.layout.header_of.get(remark.field or "")) for remark in remarks]
        for remark in remarks:
            by_sheet[owners.get(remark.row or 0)].append(remark)
        for key, own in by_sheet.items():
            warnings = self._warnings_for_all if key is None else self._warnings[key]
            warnings += (remark.as_message() for remark in first_of_each(own))
        for remark in first_of_each(remarks):
            account.notice(remark.as_message())


def _refused(entry: TableEntry, problem: Problem) -> TableEntry:
    """Mark the sheet as unreadable with this one problem, so that no further faults are looked for."""
    return entry._replace(problems=[problem], readable=False)
