"""The sheets in a CSV, XLSX or JSON file."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from core.errors import InputError, Problem
from core.intake import jsonfiles
from core.intake.account import Account
from core.intake.headers import Table, find_tables
from core.intake.sources import Source
from core.intake.text import listed, refusal
from core.messages import Message, msg
from valuation.batches.declared import declared_columns
from valuation.batches.entries import Entry, JsonEntry
from valuation.batches.grouping import Groups
from valuation.batches.spool import Spool

MAX_SHEETS = 1_000_000

# A function that yields the entries from a start position, counted from 0, up to a stop position.
Between = Callable[[int, int], Iterator[Entry]]


class SheetFile(NamedTuple):
    """The sheets of an opened file.

    `single` is true for JSON that is one sheet and not a list. `entries` can be iterated only once.
    """

    entries: Iterator[Entry]
    size: int
    single: bool = False
    notices: Iterable[Message] = ()
    has_loan_price: bool = False
    between: Between = lambda _start, _stop: iter(())


def open_sheets(source: Source) -> SheetFile:
    """Open a file of sheets, or raise InputError if it cannot be read. A sheet's own faults come later."""
    return _from_json(source) if source.format == "json" else _from_tables(source)


def _check_number(sheets: int) -> None:
    if sheets > MAX_SHEETS:
        reason = msg("A file may hold at most {most:number} sheets. Split it.", most=MAX_SHEETS)
        raise refusal(reason, "too_many_sheets")


def tables_in(source: Source, notice: Callable[[Message], None] = lambda _message: None) -> list[Table]:
    """Find the file's tables of sheets. Raises InputError if a header lacks a column or misspells one."""
    return find_tables(source, declared_columns(), keep_unknown=True, notice=notice)


def _from_json(source: Source) -> SheetFile:
    if not jsonfiles.is_list(source.data):
        data = source.json()
        return _sheet_file(lambda _start, _stop: iter([JsonEntry(data, None)]), 1)._replace(
            single=True, has_loan_price=_has_loan_price(data)
        )
    texts, has_loan_price = Spool(), False
    for sheet, text in jsonfiles.read_members(source.data):
        _check_number(texts.append(text) + 1)
        has_loan_price = has_loan_price or _has_loan_price(sheet)
    if not texts:
        raise _no_sheets()

    def between(start: int, stop: int) -> Iterator[Entry]:
        return (JsonEntry(jsonfiles.read_member(texts[at]), at + 1) for at in range(len(texts))[start:stop])

    return _sheet_file(between, len(texts))._replace(has_loan_price=has_loan_price)


def _sheet_file(between: Between, size: int) -> SheetFile:
    return SheetFile(between(0, size), size, between=between)


def _has_loan_price(sheet: object) -> bool:
    return isinstance(sheet, dict) and sheet.get("new_loan_price") is not None


def _from_tables(source: Source) -> SheetFile:
    account = Account()
    notices, found = account.notices, tables_in(source, account.notice)
    if extra := list(dict.fromkeys(header for table in found for header in table.unknown)):
        message = msg(
            "These columns play no part in the valuation, and are carried through to the results: {names}.",
            names=listed(extra),
        )
        notices.append(message)
    tables = [Groups(table, account, extra, _check_number) for table in found]
    _check_number(sum(map(len, tables)))
    account.close()
    for groups in tables:
        groups.take_findings()
    if totals := sum(groups.agreeing_totals for groups in tables):
        notices.append(msg("Rows of totals that agree with their lines: {count:number}.", count=totals))
    if len(tables) > 1:
        _refuse_shared_references(tables)
    if not any(tables):
        raise _no_sheets()
    if any(len(groups) == 1 and len(groups.rows.get("", ())) > 1 for groups in tables):
        notices.append(msg("The rows have no reference, so they are valued together as one sheet."))
    has_loan_price = any("new_loan_price" in table.names for table in found)

    def between(start: int, stop: int) -> Iterator[Entry]:
        for groups in tables:
            yield from groups.between(max(0, start), max(0, stop))
            start, stop = start - len(groups), stop - len(groups)

    return _sheet_file(between, sum(map(len, tables)))._replace(
        notices=notices, has_loan_price=has_loan_price
    )


def _refuse_shared_references(tables: list[Groups]) -> None:
    uses = Counter(key for groups in tables for key in groups.rows if key)
    reason = msg("The reference is also on another of the workbook's sheets. Keep its rows on one.")
    for groups in tables:
        for key in groups.rows:
            if uses[key] > 1:
                groups.problems[key].append(Problem(reason, code="repeated", field="reference"))


def _no_sheets() -> InputError:
    return refusal(msg("The file holds no sales sheets."), "empty_file")
