"""Totals over some of a book's loans. Amounts are in kroner."""

from decimal import Decimal
from typing import Any

import numpy as np

from core.messages import Message, msg
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.loans import Measured, eligible_part, within_limit
from portfolios.cover.engine.oere import Flags, kroner, sums_by
from valuation.engine.property_types import PROPERTIES

# Each band includes its upper end, so that a loan right at a limit of 80 is not shown above it.
LTV_BANDS_PCT = (20, 40, 60, 70, 80, 90, 100)
PRICE_FALLS_PCT = range(41)


def summarise(book: Book, loans: Measured, chosen: Flags) -> dict[str, Any]:
    counted = chosen & loans.counted
    debt, eligible = (kroner(amounts[counted].sum()) for amounts in (loans.debt, loans.eligible))
    left_out = int((chosen & ~loans.counted).sum())

    def properties(among: Flags) -> int:
        return int(np.count_nonzero(np.bincount(book.properties.codes[among])))

    return {
        "debt": debt,
        "eligible": eligible,
        "supplementary_collateral": kroner(loans.shortfall[counted].sum()),
        "nominal_debt": kroner(loans.nominal[counted].sum()),
        "loans_counted": int(counted.sum()),
        "loans_left_out": left_out,
        "incomplete": left_out_note(left_out, int(chosen.sum())),
        "loans_over_limit": int((counted & (loans.shortfall > 0)).sum()),
        "loans_indexed": int((counted & (loans.index_factor > 0)).sum()),
        "properties": properties(counted),
        "properties_overdue": properties(counted & loans.overdue),
        "ltv_distribution": ltv_distribution(book, loans, counted),
        "price_falls": price_fall_curve(loans, counted),
    }


def left_out_note(left_out: int, all_loans: int) -> Message | None:
    if not left_out:
        return None
    return msg(
        "The totals leave out {count:number} of {all:number} loans, so they may be too low.",
        count=left_out,
        all=all_loans,
    )


def ltv_distribution(book: Book, loans: Measured, counted: Flags) -> list[dict[str, Any]]:
    """Return the debt in each LTV band for each type of property.

    A whole loan goes in the band of its LTV.
    """
    types, width = list(PROPERTIES), len(LTV_BANDS_PCT) + 1
    type_of = book.lendings.each(lambda one: types.index(one.property_type) if one.property_type else 0)
    cells = (type_of * width + np.searchsorted(LTV_BANDS_PCT, loans.ltv_pct))[counted]
    debts = sums_by(cells, loans.debt[counted], len(types) * width).reshape(-1, width)
    counts = np.bincount(cells // width, minlength=len(types))
    return [
        {"property_type": name, "loans": int(count), "debt": kroner(own.sum()), "bands": [*map(kroner, own)]}
        for name, count, own in zip(types, counts, debts, strict=True)
        if count
    ]


def price_fall_curve(loans: Measured, counted: Flags) -> list[dict[str, int | Decimal]]:
    """Return the supplementary collateral in kroner for each fall in all property prices."""
    tested = counted & ~loans.is_ro
    columns: list[Any] = [
        column[tested] for column in (loans.debt, loans.before, loans.value, loans.limit_pct)
    ]
    needs = {}
    # The largest fall comes first. A loan that is within its limit can then be dropped for all smaller falls.
    for fall_pct in reversed(PRICE_FALLS_PCT):
        debt, before, value, limit_pct = columns
        shortfall = debt - eligible_part(debt, before, within_limit(value, limit_pct, fall_pct))
        needs[fall_pct] = kroner(shortfall.sum())
        if fall_pct % 10 == 0:
            columns = [column[shortfall > 0] for column in columns]
    return [{"fall_pct": fall, "supplementary_collateral": needs[fall]} for fall in PRICE_FALLS_PCT]
