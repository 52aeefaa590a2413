"""An index-linked series' amounts in money, from its real amounts and its index factors."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from bonds.conventions.terms import Kind
from bonds.services.register import Position
from core.messages import Message, msg

COLUMNS = ("index_factor", "indexed_accrued", "indexed_amount", "indexed_outstanding")


@dataclass(frozen=True, slots=True)
class IndexedAmounts:
    """The indexed amounts on the settlement date. Accrued interest and amount are per 100 nominal."""

    index_factor: Decimal
    indexed_accrued: float
    indexed_amount: float | None
    """What the buyer pays: price and accrued interest, indexed."""
    indexed_outstanding: Decimal | None


def amounts(position: Position) -> IndexedAmounts | None:
    flow, quote = position.flow, position.quote
    if flow is None or (found := position.index_factor(flow.settlement)) is None:
        return None
    factor, outstanding = found.factor, quote.outstanding if quote else None
    return IndexedAmounts(
        factor,
        flow.accrued * float(factor),
        (float(quote.price) + flow.accrued) * float(factor) if quote else None,
        None if outstanding is None else round(outstanding * factor, 2),
    )


def payment(position: Position, term_date: date, real_payment: float) -> float | None:
    """Index a real payment by its term date's factor, or by the last known factor."""
    found = position.index_factor(term_date)
    return None if found is None else real_payment * float(found.factor)


def notes(position: Position) -> list[Message]:
    if position.terms.kind != Kind.INDEX or position.flow is None:
        return []
    day = position.flow.settlement
    if (found := position.index_factor(day)) is None:
        return [
            msg("There is no index factor on or before {day:date}, so the amounts are not indexed.", day=day)
        ]
    return (
        [msg("The index factor is from {day:date}, before settlement.", day=found.date)]
        if found.date < day
        else []
    )
