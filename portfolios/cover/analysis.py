"""A book's result, except for its centres' tests. The job and the command both use this module."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from core.intake.sources import Source
from core.messages import Message, msg
from portfolios.cover import basis as loading
from portfolios.cover.balancing import Plan, plan_for
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.centre import Centre, CentreNames
from portfolios.cover.engine.change import Side, change_between
from portfolios.cover.engine.explaining import cautions
from portfolios.cover.engine.loans import Measured, measure
from portfolios.cover.engine.positions import Position
from portfolios.cover.engine.summary import summarise
from portfolios.cover.files.positions import read_positions
from portfolios.nominals import series_currencies

_LISTED_FAULTS = 200


@dataclass(frozen=True)
class Analysed:
    loans: Measured
    result: dict[str, Any]
    plan: Plan


def positions_in(source: Source, day: date, names: CentreNames) -> tuple[list[Position], list[Message]]:
    return read_positions(source, day, names, series_currencies)


def analyse_loans(
    book: Book,
    day: date,
    *,
    centres: Sequence[Centre] = (),
    positions: Sequence[Position] = (),
    last: tuple[date, Side] | None = None,
    indexed: bool = False,
    price_fall_pct: Decimal = Decimal(0),
) -> Analysed:
    """Measure and sum up the book's loans, and plan the centres' tests.

    Without positions, no centre is tested.
    """
    currencies = {position.terms.currency for position in positions}
    basis = loading.load_basis(
        book, day, currencies=currencies, indexed=indexed, price_fall_pct=price_fall_pct
    )
    loans = measure(book, basis)
    changes = change_between(last[1], Side(book, loans)) if last else {}
    names = sorted({*book.centres.values, *(position.centre for position in positions)})
    whole = summarise(book, loans, np.ones(len(book), bool))

    def of_centre(name: str) -> dict[str, Any]:
        own = whole if book.centres.values == [name] else summarise(book, loans, book.in_centre(name))
        return {"name": name, **own, "change": changes.get(name), "pool": None}

    tested = [centre for centre in centres if positions and centre.name in names]
    plan = plan_for(book, loans, basis, tested, positions)
    untested = [name for name in names if name and name not in {centre.name for centre in tested}]
    notices = [*book.notices, *cautions(book, loans, basis)]
    if positions and untested:
        notices.append(
            msg("These capital centres are not set up, and are not tested: {names}.", names=untested)
        )
    markets = sorted({request.terms.currency for request in plan.requests})
    result = {
        "date": day,
        "price_fall_pct": price_fall_pct,
        "indexed": indexed,
        **whole,
        "last_date": last[0] if last else None,
        "last_incomplete": _last_incomplete(last[1].loans) if last else None,
        "change": changes.get(None),
        "centres": [of_centre(name) for name in names],
        "notices": notices,
        "faults": [fault.as_message() for fault in loans.faults[:_LISTED_FAULTS]],
        "fault_count": len(loans.faults),
        "inputs": loading.described(book, basis)
        | {"markets": [loading.described_market(c, day) for c in markets]},
    }
    return Analysed(loans, result, plan)


def _last_incomplete(loans: Measured) -> Message | None:
    count = int((~loans.counted).sum())
    return msg("Loans that the last book's totals leave out: {count:number}.", count=count) if count else None
