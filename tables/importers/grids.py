"""Reading tables laid out as they are printed: a title, a row of terms, then a row for each coupon.

A file may hold several, on sheets of their own or under one another.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from core.errors import InputError
from core.intake.columns import between, parse_currency
from core.intake.dates import parse_date
from core.intake.grids import Grid, column_letters
from core.intake.numbers import parse_rate
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import name_key
from core.messages import msg
from tables.engine.catalogue import KINDS, KRONER
from tables.engine.terms import TERM_TABLES
from tables.importers.cells import is_empty, parse_coupon, parse_price, parse_table_name, parse_term

_NAMES = "|".join(sorted([*KINDS, *TERM_TABLES], key=len, reverse=True))
# "Tabel C og CL må ikke …" is a footnote, not a title.
_TITLE = re.compile(rf"\btab(?:el|le)[ _-]+({_NAMES})(?![a-zæøå]|-i\b| og | and )", re.I)
_BARE_NAME = re.compile(rf"({_NAMES})(?:[ _(-]+[A-Z]{{3}}\)?)?(?:\.\w+)?$", re.I)
_CURRENCY = re.compile(r"\(([A-Z]{3})\)|(?i:(?<![a-z])(DKK|EUR|SEK|NOK|CHF|GBP|USD|euro)(?![a-z]| rate))")
_DATE = re.compile(
    r"(?:gyldig|gældende|gælder|valid|in force)[ _](?:fra og med|fra|from|pr\.?):? +(.+)", re.I
)
_EURO_RATE = re.compile(r"(?:fixed euro rate|fast eurokurs):? +(\S+)", re.I)
_MADE_UP = re.compile(r"made[ -]up|fiktiv", re.I)
_PRICE_HEADERS = {name_key(name) for name in ("price", "kurs", "omregningskurs")}
_MAX_TITLE_CHARACTERS = 500


@dataclass
class _Block:
    """What the titles and the header have said so far about the rows to come."""

    table: str | None
    currency: str | None
    valid_from: date | None = None
    euro_rate: Decimal | None = None
    made_up: bool = False
    coupon_position: int = 0
    # By position, a column's term, and its table where the header names one.
    columns: dict[int, tuple[int | None, str | None]] = field(default_factory=dict)


def recognises(source: Source) -> bool:
    return any(_header(cells) for grid in source.grids for _, cells in grid.top())


def read(run: Run) -> Iterator[Row]:
    for grid in run.source.grids:
        block = _Block(*_named(grid.sheet or ""))
        if block.table is None:
            block = _Block(*_named(run.source.name))
        rows = list(_grid_rows(grid, block, run))
        if not rows and grid.sheet and block.table not in TERM_TABLES:
            run.notice(msg("The sheet “{sheet}” lacks the columns and is left out.", sheet=grid.sheet))
        yield from rows


def _grid_rows(grid: Grid, block: _Block, run: Run) -> Iterator[Row]:
    for number, cells in grid.rows():
        place = Row(number, {}, grid.sheet)
        if header := _header(cells):
            _read_title(" ".join(cells[: header[0] + 1]), block, place, run)
            block.coupon_position, block.columns = header
            if block.table not in TERM_TABLES:
                _require_names(block, place, run)
        elif not _holds_prices(cells, block):
            _read_title(" ".join(cells), block, place, run)
        elif block.table in TERM_TABLES:
            continue
        elif block.columns:
            yield from _price_rows(cells, block, place, run)
        else:
            run.refuse(msg("There is no header of terms above these prices."), place)
            return


def _header(cells: list[str]) -> tuple[int, dict[int, tuple[int | None, str | None]]] | None:
    """The coupon's position and the price columns, if every cell after the first heads one."""
    filled = [(position, cell.strip()) for position, cell in enumerate(cells) if cell.strip()]
    if filled and (filled[0][0] == 0 or _column(filled[0][1]) is None):
        coupon_position, corner = filled.pop(0)
        if _parsed(parse_rate, corner) is not None:
            return None
    elif filled:
        coupon_position = filled[0][0] - 1
    columns = {position: column for position, text in filled if (column := _column(text))}
    # One bare number is no row of terms: it may be a price whose coupon is missing.
    lone_number = len(filled) == 1 and _parsed(parse_rate, filled[0][1]) is not None
    return (coupon_position, columns) if filled and len(columns) == len(filled) and not lone_number else None


def _column(text: str) -> tuple[int | None, str | None] | None:
    if name_key(text) in _PRICE_HEADERS:
        return None, None
    if term := _parsed(parse_term, text):
        return term, None
    name = _parsed(parse_table_name, text)
    return (None, name) if name and not KINDS[name].by_term else None


def _holds_prices(cells: list[str], block: _Block) -> bool:
    numbers = [_parsed(parse_rate, cell) is not None for cell in cells if not is_empty(cell)]
    if numbers and block.columns and not _EURO_RATE.search(" ".join(cells)):
        return any(numbers)
    return len(numbers) > 1 and all(numbers)


def _price_rows(cells: list[str], block: _Block, place: Row, run: Run) -> Iterator[Row]:
    at = block.coupon_position
    coupon = run.parse(parse_coupon, "".join(cells[at : at + 1]), place, column_letters(at))
    for position, text in enumerate(cells):
        if position == at or is_empty(text):
            continue
        if position not in block.columns:
            run.refuse(msg("The row has more cells than the header."), place)
            return
        term, table = block.columns[position]
        price = run.parse(parse_price, text, place, column_letters(position))
        if coupon is not None and price is not None:
            values = {
                "valid_from": block.valid_from or run.date,
                "table": table or block.table,
                "currency": block.currency or KRONER,
                "coupon": coupon,
                "term": term,
                "price": price,
                "euro_rate": block.euro_rate,
                "made_up": block.made_up,
            }
            yield place._replace(values=values)


def _read_title(text: str, block: _Block, place: Row, run: Run) -> None:
    text = " ".join(text[:_MAX_TITLE_CHARACTERS].split())
    if title := _TITLE.search(text):
        # Under another table, a new title starts afresh; at the top it only adds to the sheet's name.
        block.currency = None if block.columns else block.currency
        block.table, block.columns = title[1].upper(), {}
    if rate := _EURO_RATE.search(text):
        block.euro_rate = run.parse(between(parse_rate, 100, 9999), rate[1].rstrip("."), place, "euro_rate")
    elif not block.columns:
        block.currency = _currency(text) or block.currency
    if day := _DATE.search(text):
        block.valid_from = _leading_date(day[1]) or run.parse(parse_date, day[1], place, "valid_from")
    block.made_up |= _MADE_UP.search(text) is not None


def _require_names(block: _Block, place: Row, run: Run) -> None:
    if block.table is None and not all(table for _, table in block.columns.values()):
        message = msg(
            "The grid does not say which table it is. Put a title such as “Table A (DKK)” above it."
        )
    elif not (block.valid_from or run.date):
        message = msg("The file does not say which date it is for. Give the date (--date).")
    else:
        if block.valid_from and run.date and block.valid_from != run.date:
            run.notice(msg("The file has dates of its own, and they are used rather than the one given."))
        if block.currency is None:
            run.notice(msg("A grid that names no currency is read as kroner."))
        return
    raise InputError(message).at(row=place.number, source=place.sheet)


def _named(text: str) -> tuple[str | None, str | None]:
    """The table and currency in the name of a sheet or a file."""
    found = _TITLE.search(text) or _BARE_NAME.match(text.strip())
    return (found[1].upper(), _currency(text)) if found else (None, None)


def _currency(text: str) -> str | None:
    found = _CURRENCY.search(text)
    return parse_currency(found[1] or found[2]) if found else None


def _leading_date(text: str) -> date | None:
    words = text.split()[:5]
    starts = (" ".join(words[:count]).rstrip(".,;)") for count in range(len(words), 0, -1))
    return next(filter(None, (_parsed(parse_date, start) for start in starts)), None)


def _parsed(parse: Callable[[str], Any], text: str) -> Any:
    try:
        return parse(text)
    except InputError:
        return None
