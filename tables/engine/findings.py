"""What a reviewer is warned of in an edition's prices and in the data under them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from core.messages import Message, msg
from tables.engine.averages import Average, AverageKey, mean
from tables.engine.catalogue import KINDS, Group
from tables.engine.comparison import TableComparison
from tables.engine.filling import quoted_coupons
from tables.engine.inputs import QuotedBond
from tables.engine.table import Table

FEW_AVERAGES = 3
# A mistyped price shows as a yield far from those of like bonds.
OUTLIER_POINTS = 2
# A long bond's price moves more with its yield. This number divided by the term in years is the
# difference in yield that moves the price by about ten points.
_OUTLIER_POINT_YEARS = Decimal(24)
# A higher coupon is never worth this much less, in points of price.
STRAY_FALL_POINTS = 2
_AGREEING_POINTS = Decimal("0.25")


class CellAddress(NamedTuple):
    table: str
    currency: str
    coupon: Decimal
    term: int | None


class _Fall(NamedTuple):
    """A price that is lower than that of the coupon before it. The largest fall sorts last."""

    points: Decimal
    coupon: Decimal
    term: int | None
    before: Decimal
    after: Decimal


@dataclass(frozen=True)
class Finding:
    code: str
    message: Message
    # A cell that shows it.
    cell: CellAddress | None = None
    # The series whose quotes may be the cause.
    isin: str = ""


def describe_place(coupon: Decimal | None, term: int | None) -> Message:
    if term is None:
        return msg("{value:number} %", value=coupon)
    if coupon is None:
        return msg("{term} years", term=term)
    return msg("{coupon:rate} % and {term} years", coupon=coupon, term=term)


def filled_percent(tables: Iterable[Table]) -> int | None:
    """Return the share of cells filled in rather than quoted, in the tables that are built from averages."""
    steps = [cell.step for table in tables if table.kind.group and table.rates for *_, cell in table.cells()]
    return 100 * sum(step.filled_in for step in steps) // len(steps) if steps else None


def lost_tables(comparisons: Iterable[TableComparison]) -> Iterator[Finding]:
    if lost := [comparison.label for comparison in comparisons if comparison.old and not comparison.new]:
        message = msg("These tables were in the last edition, but are missing now: {tables}.", tables=lost)
        yield Finding("missing_table", message)


def large_moves(comparisons: Iterable[TableComparison], limit: Decimal) -> Iterator[Finding]:
    for comparison in comparisons:
        if moves := comparison.large_moves(limit):
            place = max(moves, key=comparison.size)
            message = msg(
                "Table {table} has large moves in {count} of its cells. The largest is from {old:price} to "
                "{new:price}, at {place}.",
                table=comparison.label,
                count=len(moves),
                old=comparison.old[place],
                new=comparison.new[place],
                place=describe_place(*place),
            )
            yield Finding("large_move", message, CellAddress(comparison.name, comparison.currency, *place))


def falling_prices(tables: Iterable[Table]) -> Iterator[Finding]:
    for table in tables:
        falls = [
            _Fall(before - after, coupon, term, before, after)
            for term, column in table.columns.items()
            for (_, before), (coupon, after) in pairwise(
                (row, cell.price) for row, cell in zip(table.coupons, column, strict=True) if cell.price
            )
            if after < before
        ]
        if falls:
            fall = max(falls)
            message = msg(
                "In table {table} the price falls as the coupon rises, in {count} of its cells. The largest "
                "fall is from {before:price} to {after:price}, at {place}.",
                table=table.label,
                count=len(falls),
                before=fall.before,
                after=fall.after,
                place=describe_place(fall.coupon, fall.term),
            )
            cell = CellAddress(table.name, table.currency, fall.coupon, fall.term)
            yield Finding("falling_price", message, cell)


def thin_data(averages: Iterable[Average]) -> Iterator[Finding]:
    by_group: dict[tuple[str, Group], list[Average]] = defaultdict(list)
    for average in averages:
        by_group[average.key.currency, average.key.group].append(average)
    for (currency, group), found in by_group.items():
        label = f"{'/'.join(kind.name for kind in KINDS.values() if kind.group is group)} ({currency})"
        if len(found) < FEW_AVERAGES:
            message = msg(
                "Thin data: the number of averages behind table {table} is only {count}.",
                table=label,
                count=len(found),
            )
            yield Finding("thin_data", message)
        elif lone := sum(average.from_quotes and len(average.bonds) == 1 for average in found):
            message = msg(
                "Thin data: in table {table} a single bond is behind {count} of the {total} averages.",
                table=label,
                count=lone,
                total=len(found),
            )
            yield Finding("thin_data", message)


def outliers(averages: Iterable[Average]) -> Iterator[Finding]:
    """Warn of the quote in each average whose yield is furthest from the median, if it is too far."""
    for average in averages:
        quotes = [pair for day in average.days for pair in day.quotes]
        if not average.from_quotes or len(quotes) < 2:
            continue
        middle = median(quote.yield_percent for _, quote in quotes)
        bond, quote = max(quotes, key=lambda pair: abs(pair[1].yield_percent - middle))
        currency, group, coupon, term = average.key
        limit = min(Decimal(OUTLIER_POINTS), _OUTLIER_POINT_YEARS / (term or 1))
        if abs(quote.yield_percent - middle) > limit:
            message = msg(
                "{isin} at the price {price:price} on {day:date} yields {rate:2f} %, where like bonds yield "
                "{middle:2f} %.",
                isin=bond.isin,
                price=quote.price,
                day=quote.day,
                rate=quote.yield_percent,
                middle=middle,
            )
            kind = next(kind for kind in KINDS.values() if kind.group is group)
            row = kind.first_coupon if coupon is None else coupon
            # The real rate has no term, and is behind every cell of its tables.
            cell = CellAddress(kind.name, currency, row, term) if term else None
            yield Finding("outlier", message, cell, bond.isin)


def strays(tables: Iterable[Table], averages: Mapping[AverageKey, Average]) -> Iterator[Finding]:
    """Warn of the bonds behind a quoted cell where the price falls although the coupon rises.

    Where one bond is all that an average has, `outliers` has nothing to compare it with.
    """
    for table in tables:
        group = table.kind.group
        if group is None or table.name == "B":  # it has the averages of table A
            continue
        for term in table.columns:
            quoted = quoted_coupons(table.rates, term)
            prices = {coupon: price for coupon in quoted if (price := table.price(coupon, term))}
            for coupon, other in _out_of_line(prices):
                average = averages.get(AverageKey(table.currency, group, coupon, term or 0))
                if average is None or not average.from_quotes:
                    continue
                for bond in _pulling(average, down=other < coupon):
                    message = msg(
                        "{isin} at the price {quote:price} puts {place} at {price:price} in table {table}, "
                        "where {other:rate} % is at {other_price:price}. Check its price and its terms.",
                        isin=bond.isin,
                        quote=bond.quotes[-1].price,
                        place=describe_place(coupon, term),
                        price=prices[coupon],
                        table=table.label,
                        other=other,
                        other_price=prices[other],
                    )
                    cell = CellAddress(table.name, table.currency, coupon, term)
                    yield Finding("stray", message, cell, bond.isin)


def _pulling(average: Average, down: bool) -> list[QuotedBond]:
    """Return the bonds that pull the cell's price furthest down, or up. If their yields agree, all do."""
    side = 1 if down else -1
    yields = [(bond, side * mean([q.yield_percent for q in bond.quotes])) for bond in average.bonds]
    furthest = max(rate for _, rate in yields)
    return [bond for bond, rate in yields if furthest - rate <= _AGREEING_POINTS]


def _out_of_line(prices: Mapping[Decimal, Decimal]) -> Iterator[tuple[Decimal, Decimal]]:
    """Yield the suspect coupon and its neighbour wherever the price falls from one coupon to the next.

    The suspect is the one whose removal leaves the least fall in the column. In a tie, both are yielded.
    """

    def falls_without(left_out: Decimal) -> Decimal:
        rest = [price for coupon, price in prices.items() if coupon != left_out]
        return sum((before - after for before, after in pairwise(rest) if after < before), Decimal(0))

    for low, high in pairwise(prices):
        if prices[low] - prices[high] > STRAY_FALL_POINTS:
            least = min(falls_without(low), falls_without(high))
            for suspect, other in ((low, high), (high, low)):
                if falls_without(suspect) == least:
                    yield suspect, other
