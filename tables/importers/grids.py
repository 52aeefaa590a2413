"""Reading tables laid out as they are printed: a title, a row of terms, then a row for each coupon.

A file may hold several, on sheets of their own or under one another.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from core.errors import InputError, Problem
from core.intake.body import without_header
from core.intake.columns import Column
from core.intake.grids import Grid, column_letters, filled_in
from core.intake.headers import tell_of_left_out
from core.intake.numbers import parse_rate
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import in_marks, name_key, refusal
from core.messages import msg
from tables.engine.catalogue import KINDS, KRONER
from tables.engine.terms import TERM_TABLES
from tables.importers.cells import COUPON, CURRENCY, PRICE, TABLE, TERM, VALID_FROM, is_empty
from tables.importers.titles import EURO_RATE, Titles, parsed

_LEADING = {
    name_key(name): column for column in (VALID_FROM, TABLE, CURRENCY, COUPON) for name in column.spellings
}
_PRICE_HEADS = set(map(name_key, PRICE.spellings))


class _Header(NamedTuple):
    # By position: the coupon, and any of the date, table and currency, where each row gives its own.
    leading: dict[int, Column]
    # By position: what a column's head says about its prices.
    prices: dict[int, dict[str, Any]]
    corner: str = ""


class Unaligned(list[str]):
    """A row whose cells were separated only by spaces, so an empty cell cannot be seen."""


def recognises(source: Source) -> bool:
    return any(_header(cells) for grid in source.grids for _, cells in grid.top())


def read(run: Run) -> Iterator[Row]:
    used = []
    for grid in run.source.grids:
        titles = Titles.from_name(grid.sheet or "") or Titles.from_name(run.source.name) or Titles()
        rows = list(grid_rows(grid, titles, run))
        if rows or titles.table in TERM_TABLES:
            used.append(grid)
        yield from rows
    tell_of_left_out(run.source, used, run.notice)


def grid_rows(grid: Grid, titles: Titles, run: Run) -> Iterator[Row]:
    header: _Header | None = None
    common: dict[str, Any] = {}
    unread = []
    for number, cells in grid.rows():
        try:
            if found := _header(cells):
                if titles.used and all("table" in head for head in found.prices.values()):
                    titles.table, titles.currency = None, KRONER  # the last title was another grid's
                titles.read(found.corner)
                header, titles.used = found, True
                common = {} if titles.table in TERM_TABLES else _common_values(titles, found, run)
            elif not _holds_prices(cells, under_header=titles.used):
                titles.read(text := " ".join(cells).strip())
                if _is_note(text):
                    unread.append(text)
            elif titles.table in TERM_TABLES:
                titles.used = True
            elif header and titles.used:
                yield from _price_rows(cells, header, Row(number, common, grid.sheet), run)
            else:
                raise InputError(msg("There is no header of terms above these prices."))
        except InputError as error:
            run.refuse(error, Row(number, {}, grid.sheet))
            return
    if unread and common:
        message = msg("Left out as notes: {texts}.", texts=in_marks(unread))
        run.notice(Problem(message, source=grid.sheet).as_message())


def _is_note(text: str) -> bool:
    """Return whether the line is a note.

    Titles are not, and nor is the caveat that our exports print on table C.
    """
    alone = Titles()
    alone.read(text)
    caveat = KINDS["C"].caveat
    return alone == Titles() and text not in ("", *(caveat.render(code) for code in ("da", "en") if caveat))


def _header(cells: list[str]) -> _Header | None:
    """Return the row as a header, if it is a corner or known columns, followed by heads of prices alone."""
    filled = filled_in(cells)
    prices = {position: head for position, text in filled.items() if position and (head := price_head(text))}
    before = {position: text for position, text in filled.items() if position not in prices}
    if not prices or (before and max(before) > min(prices)):
        return None
    if not before:
        # One bare number is no row of terms: it may be a price whose coupon is missing.
        if len(prices) == 1 and is_number(filled[min(prices)]):
            return None
        return _Header({min(prices) - 1: COUPON}, prices)
    if len(before) == 1:
        [(position, corner)] = before.items()
        return None if is_number(corner) else _Header({position: COUPON}, prices, corner)
    leading = {
        position: column for position, text in before.items() if (column := _LEADING.get(name_key(text)))
    }
    complete = len({column.name for column in leading.values()}) == len(before) and COUPON in leading.values()
    return _Header(leading, prices) if complete else None


def price_head(text: str) -> dict[str, Any] | None:
    if name_key(text) in _PRICE_HEADS:
        return {"term": None}
    if term := parsed(TERM.parse, text):
        return {"term": term}
    name = parsed(TABLE.parse, text)
    return {"term": None, "table": name} if name and not KINDS[name].by_term else None


def is_number(text: str) -> bool:
    return parsed(parse_rate, text) is not None


def _holds_prices(cells: list[str], under_header: bool) -> bool:
    numbers = [is_number(cell) for cell in cells if not is_empty(cell)]
    if under_header and not EURO_RATE.search(" ".join(cells)):
        return any(numbers)
    return len(numbers) > 1 and all(numbers)


def _common_values(titles: Titles, header: _Header, run: Run) -> dict[str, Any]:
    in_rows = header.leading.values()
    if not (titles.table or TABLE in in_rows or all("table" in head for head in header.prices.values())):
        raise InputError(
            msg("The grid does not say which table it is. Put a title such as “Table A (DKK)” above it.")
        )
    if not (titles.valid_from or run.date or VALID_FROM in in_rows):
        raise refusal(
            msg("The file does not say which date it is for. Give the date (--date)."), "date_required"
        )
    if run.date and titles.valid_from not in (None, run.date):
        run.notice(msg("The file has dates of its own, and they are used rather than the one given."))
    if TABLE not in in_rows:
        for doubt in titles.doubts():
            run.notice(doubt)
    if not (titles.currency or CURRENCY in in_rows):
        run.notice(msg("A grid that names no currency is read as kroner."))
    return {
        "valid_from": titles.valid_from or run.date,
        "table": titles.table,
        "currency": titles.currency or KRONER,
        "euro_rate": titles.euro_rate,
        "made_up": titles.made_up,
    }


def _price_rows(cells: list[str], header: _Header, place: Row, run: Run) -> Iterator[Row]:
    def read_cell(position: int, column: Column) -> Any:
        return run.parse(
            column.parse, "".join(cells[position : position + 1]), place, column_letters(position)
        )

    if isinstance(cells, Unaligned) and len(cells) != 1 + len(header.prices):
        message = msg(
            "The row has {count} prices after its coupon, but the header has {columns} columns. Write a "
            "dash for a cell without a price.",
            count=len(cells) - 1,
            columns=len(header.prices),
        )
        run.refuse(message, place)
        return
    own = {column.name: read_cell(position, column) for position, column in header.leading.items()}
    for position, text in enumerate(cells):
        if position in header.leading or is_empty(text):
            continue
        if position not in header.prices:
            run.refuse(without_header(position, text), place)
            return
        price = read_cell(position, PRICE)
        if price is not None and None not in own.values():
            yield place._replace(values=place.values | own | header.prices[position] | {"price": price})
