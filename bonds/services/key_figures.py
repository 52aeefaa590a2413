"""Yield, duration and the other figures that follow from a series' price and scheduled payments."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from typing import NamedTuple

from bonds import extensions
from bonds.catalogue import SCHEDULED
from bonds.conventions.yields import yield_figures
from bonds.services import indexed, register
from bonds.services.quotes import no_yield
from bonds.services.register import Position
from core.messages import Message, msg

OLDEST_USABLE_PRICE = timedelta(days=366)
COLUMNS = (
    *("isin", "name", "currency", "kind", "coupon", "price_date", "price", "settlement", "accrued", "yield"),
    *("duration", "modified_duration", "convexity", "average_life", "ex_drawing", "cash_flow"),
    *("oas_bp", "oabpv", "oac"),
)


@dataclass(frozen=True, slots=True)
class KeyFigures:
    """A series' figures on a day. One that cannot be worked out is None, and `notes` says why."""

    position: Position
    notes: list[Message]
    yield_pct: float | None = None
    duration_years: float | None = None
    modified_duration: float | None = None
    convexity: float | None = None


class _Solved(NamedTuple):
    yield_pct: float
    duration_years: float
    modified_duration: float
    convexity: float


def key_figures(positions: Sequence[Position], trade_date: date) -> list[KeyFigures]:
    priced = [(p.terms.isin, p.flow, float(p.quote.price)) for p in positions if p.flow and p.quote]
    solved = yield_figures([flow for _, flow, _ in priced], [price for _, _, price in priced])
    columns = (solved.yield_pct, solved.duration_years, solved.modified_duration, solved.convexity)
    by_isin = {
        isin: _Solved(*(float(column[row]) for column in columns)) for row, (isin, _, _) in enumerate(priced)
    }
    return [_figures(position, by_isin.get(position.terms.isin), trade_date) for position in positions]


def at_newest_prices(isins: Iterable[str], day: date) -> dict[str, KeyFigures]:
    """Return each series' figures on the day of its own newest price, or on `day` if it has none."""
    by_day = defaultdict(list)
    for isin, listing in register.look_up(isins, day).items():
        by_day[listing.quote.date if listing.quote else day].append(isin)
    return {
        figures.position.terms.isin: figures
        for trade_date, own in by_day.items()
        for figures in key_figures(register.positions(trade_date, own), trade_date)
    }


def _figures(position: Position, solved: _Solved | None, trade_date: date) -> KeyFigures:
    quote = position.quote
    notes = [position.problem] if position.problem else indexed.notes(position)
    if "maturity" in position.terms.inferred:
        notes = [*notes, msg("The figures rest on a maturity that is inferred from a price list.")]
    if quote is None:
        return KeyFigures(
            position, [*notes, msg("There is no price on or before {day:date}.", day=trade_date)]
        )
    if trade_date - quote.date > OLDEST_USABLE_PRICE:
        too_old = msg("The price is from {day:date}, which is too long ago to give a yield.", day=quote.date)
        return KeyFigures(position, [*notes, too_old])
    if quote.date < trade_date:
        notes.append(msg("The price is from {day:date}, before the trade date.", day=quote.date))
    if solved and not math.isfinite(solved.yield_pct):
        notes.append(no_yield(position.terms, quote.price))
        solved = None
    if solved and _resets_within_a_term(position):
        notes.append(
            msg("The coupon resets between term dates. The whole term counts at the coupon in force.")
        )
    figures = solved._asdict() if solved else {}
    if quote.given_yield is not None:
        figures["yield_pct"] = float(quote.given_yield)
    return KeyFigures(position, notes, **figures)


def _resets_within_a_term(position: Position) -> bool:
    fixing, flow = position.terms.fixing, position.flow
    if fixing is None or flow is None or (position.coupon and position.coupon.locked):
        return False
    return any(flow.schedule.position(date(2001, month, 1)) % 1 for month in fixing.reset_months)


def column_names(rows: Iterable[extensions.Row] = ()) -> list[str]:
    added = [name for names, _ in extensions.columns for name in names]
    names = dict.fromkeys([*COLUMNS, *added, *(name for row in rows for name in row), *indexed.COLUMNS])
    return [*(name for name in names if name != "notes"), "notes"]


def price_rows(trade_date: date, isins: Sequence[str] | None = None) -> list[extensions.Row]:
    """Return the rows that `price_bonds` prints.

    Every row has every column; `notes` is a list of messages.
    """
    positions = register.positions(trade_date, isins)
    rows = [figures_row(figures) for figures in key_figures(positions, trade_date)]
    for _, fill in extensions.columns:
        added = fill(trade_date, positions)
        for row in rows:
            own = added.get(row["isin"], {})
            row.update(own, notes=list(dict.fromkeys([*row["notes"], *own.get("notes", ())])))
    for provider in extensions.row_providers:
        rows.extend({"notes": []} | row for row in provider(trade_date, isins))
    empty = dict.fromkeys(column_names(rows))
    return [empty | row for row in rows]


def figures_row(figures: KeyFigures) -> extensions.Row:
    position = figures.position
    terms, quote, flow = position.terms, position.quote, position.flow
    row: extensions.Row = {
        "isin": terms.isin,
        "name": terms.name,
        "currency": terms.currency,
        "kind": terms.kind.value,
        "coupon": position.coupon and position.coupon.coupon_pct,
        "yield": figures.yield_pct,
        **{figure.name: figure.of(figures) for figure in SCHEDULED},
        "notes": figures.notes,
    }
    if quote:
        row.update(price=quote.price, price_date=quote.date)
    if flow:
        row.update(
            settlement=flow.settlement,
            accrued=flow.accrued,
            ex_drawing=flow.ex_drawing,
            cash_flow="published" if flow.published_as_of else "generic",
        )
    if amounts := indexed.amounts(position):
        row.update(asdict(amounts))
    return row
