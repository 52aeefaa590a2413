"""Where a cell's price came from."""

from decimal import Decimal

from core.messages import Message, msg
from tables.engine.filling import neighbours, quoted_coupons
from tables.engine.table import Cell, RateKey, Step, Table


def parent_cells(table: Table, coupon: Decimal, term: int | None) -> list[tuple[Decimal, int]]:
    """Return the coupon and term of the two cells that a cell was filled in from, if it was.

    Term 0 stands for the price 100.
    """
    step = _step(table, coupon, term)
    if term and step is Step.BETWEEN_COUPONS:
        known = list(quoted_coupons(table.rates, term))
        return [(other, term) for other in neighbours(known, coupon)]
    if term and step in (Step.BETWEEN_TERMS, Step.BEYOND_TERMS):
        filled = sorted({quoted or 0 for _, quoted in table.rates} | {0})
        return [(coupon, other) for other in neighbours(filled, term)]
    return []


def rate_keys(table: Table, coupon: Decimal, term: int | None) -> list[RateKey]:
    """Return the key of every rate that affects a cell, directly or through the cells it was filled from."""
    step = _step(table, coupon, term)
    if step is Step.SINGLE_RATE:
        return [(None, None)]
    if step is Step.QUOTED:
        return [(None, term) if (None, term) in table.rates else (coupon, term)]
    if step is Step.NEAREST_RATE:
        known = list(quoted_coupons(table.rates, term))
        return [(known[0] if coupon < known[0] else known[-1], term)]
    parents = parent_cells(table, coupon, term)
    return [key for parent in parents for key in rate_keys(table, *parent)]


def describe_cell(table: Table, coupon: Decimal, term: int | None, cell: Cell) -> Message:
    """Return one sentence with the cell's price and the step that made it."""
    origin = describe_origin(table, coupon, term)
    if term is None:
        return msg(
            "The row for {coupon:rate} % reads {price:price}: {origin}.",
            coupon=coupon,
            price=cell.price,
            origin=origin,
        )
    return msg(
        "The cell for {coupon:rate} % and {term} years reads {price:price}: {origin}.",
        coupon=coupon,
        term=term,
        price=cell.price,
        origin=origin,
    )


def is_estimated(table: Table, coupon: Decimal, term: int | None) -> bool:
    """Return whether an institution's estimate bears on the cell."""
    return bool(table.estimated) and not table.estimated.isdisjoint(rate_keys(table, coupon, term))


def describe_origin(table: Table, coupon: Decimal, term: int | None) -> Message:
    origin = _describe_step(table, coupon, term)
    if is_estimated(table, coupon, term):
        return msg("{origin}, on an estimate rather than on quoted bonds", origin=origin)
    return origin


def _describe_step(table: Table, coupon: Decimal, term: int | None) -> Message:
    step = _step(table, coupon, term)
    if step is Step.IMPORTED:
        return msg("imported as published")
    if parents := parent_cells(table, coupon, term):
        (low, short), (high, long) = parents
        if step is Step.BETWEEN_COUPONS:
            return msg(
                "filled in between the coupons {low:rate} % and {high:rate} % (step 3)",
                low=low,
                high=high,
            )
        if step is Step.BETWEEN_TERMS:
            return msg(
                "filled in between the terms of {short} and {long} years (step 4)",
                short=short,
                long=long,
            )
        return msg(
            "filled in by extending the line through {short} and {long} years (step 4)",
            short=short,
            long=long,
        )
    [(quoted_coupon, quoted_term)] = rate_keys(table, coupon, term)
    rate = table.rates[quoted_coupon, quoted_term]
    if step is Step.QUOTED:
        return msg("priced at its average effective rate of {rate:rate} % (step 1)", rate=rate)
    if step is Step.NEAREST_RATE:
        return msg(
            "filled in at the effective rate of {rate:rate} % that is quoted for the coupon "
            "{coupon:rate} % (step 2)",
            rate=rate,
            coupon=quoted_coupon,
        )
    return msg("priced at the table's effective rate of {rate:rate} %", rate=rate)


def _step(table: Table, coupon: Decimal, term: int | None) -> Step | None:
    cell = table.cell(coupon, term)
    return cell.step if cell else None
