"""From effective rates to a full table, by the four steps of part IV."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

from tables.engine.catalogue import TERMS_YEARS, TableKind, coupon_rows
from tables.engine.formulas import PAR, PRICE_STEP, on_line, price_steps, prices
from tables.engine.table import Cell, RateKey, Step, Table

Place = TypeVar("Place", int, Decimal)
# A price before rounding and capping, and the step that made it, for each coupon.
ExactColumn = list[tuple[Decimal, Step]]
_CAP = Decimal("100.00")


def build_table(
    kind: TableKind,
    currency: str,
    rates: Mapping[RateKey, Decimal],
    terms_per_year: int,
    lowest_coupon: Decimal | None = None,
) -> Table:
    """Fill a table from at least one rate. Its rows go down to the lowest coupon quoted."""
    lows = [kind.first_coupon, lowest_coupon, *(coupon for coupon, _ in rates)]
    coupons = coupon_rows(min(low for low in lows if low is not None), kind.last_coupon)
    exact = exact_columns(kind, coupons, rates, terms_per_year)
    columns = {term: _finish(column, kind.capped) for term, column in exact.items()}
    return Table(kind.name, currency, coupons, columns, dict(rates))


def exact_columns(
    kind: TableKind,
    coupons: tuple[Decimal, ...],
    rates: Mapping[RateKey, Decimal],
    terms_per_year: int,
) -> dict[int | None, ExactColumn]:
    def at_one_rate(rate: Decimal, term: int | None, step: Step) -> ExactColumn:
        years = term or kind.fixed_years or 0
        return [(price, step) for price in prices(kind.shape, coupons, rate, years, terms_per_year)]

    if kind.group is None:
        rate = rates[None, None]
        return {term: at_one_rate(rate, term, Step.SINGLE_RATE) for term in kind.terms}

    filled: dict[int, ExactColumn] = {0: [(PAR, Step.QUOTED)] * len(coupons)}
    for term in TERMS_YEARS:
        if (None, term) in rates:
            filled[term] = at_one_rate(rates[None, term], term, Step.QUOTED)
        elif quoted := quoted_coupons(rates, term):
            filled[term] = _quoted_column(kind, coupons, quoted, term, terms_per_year)
    return {term: filled.get(term) or _empty_column(filled, term) for term in TERMS_YEARS}


def quoted_coupons(rates: Mapping[RateKey, Decimal], term: int | None) -> dict[Decimal, Decimal]:
    """Return the rates of one column by coupon, lowest coupon first."""
    return dict(sorted((c, rate) for (c, t), rate in rates.items() if t == term and c is not None))


def neighbours(known: Sequence[Place], place: Place) -> tuple[Place, Place]:
    """Return the known values just below and above `place`, or the last two if it is above them all."""
    return next(((low, high) for low, high in pairwise(known) if place < high), (known[-2], known[-1]))


def _quoted_column(
    kind: TableKind,
    coupons: tuple[Decimal, ...],
    quoted: dict[Decimal, Decimal],
    term: int,
    terms_per_year: int,
) -> ExactColumn:
    """Price the quoted coupons (step 1), those outside them (step 2) and those between them (step 3)."""

    def priced(rows: tuple[Decimal, ...], rate: Decimal) -> list[Decimal]:
        return prices(kind.shape, rows, rate, term, terms_per_year)

    known = list(quoted)
    own = {coupon: priced((coupon,), rate)[0] for coupon, rate in quoted.items()}
    first, last = coupons.index(known[0]), coupons.index(known[-1])
    column = [(price, Step.NEAREST_RATE) for price in priced(coupons[:first], quoted[known[0]])]
    for coupon in coupons[first : last + 1]:
        if coupon in own:
            column.append((own[coupon], Step.QUOTED))
        else:
            low, high = neighbours(known, coupon)
            column.append((on_line(coupon, low, own[low], high, own[high]), Step.BETWEEN_COUPONS))
    above = priced(coupons[last + 1 :], quoted[known[-1]])
    return column + [(price, Step.NEAREST_RATE) for price in above]


def _empty_column(filled: dict[int, ExactColumn], term: int) -> ExactColumn:
    """Fill a column without quotes along a straight line through two other columns (step 4)."""
    short, long = neighbours(list(filled), term)
    step = Step.BETWEEN_TERMS if term < long else Step.BEYOND_TERMS
    share = on_line(term, short, Decimal(0), long, Decimal(1))
    return [
        (at_short + share * (at_long - at_short), step)
        for (at_short, _), (at_long, _) in zip(filled[short], filled[long], strict=True)
    ]


def _finish(column: ExactColumn, capped: bool) -> tuple[Cell, ...]:
    """Round each price to 0.05, and then cap it at 100 if the table is capped."""
    return tuple([_cell(price_steps(exact), step, capped) for exact, step in column])


@lru_cache(maxsize=32768)
def _cell(steps: int, step: Step, capped: bool) -> Cell:
    price = steps * PRICE_STEP
    if capped and price > PAR:
        return Cell(_CAP, step, capped=True)
    return Cell(price if price > 0 else None, step)
