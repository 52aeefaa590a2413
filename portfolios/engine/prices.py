"""Daily prices of many series, with the gaps filled and marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from bonds.conventions.repayments import Floats, Integers

# ISIN, day and clean price, as the database gives them. A plain tuple is quicker for millions of rows.
QuoteRow = tuple[str, date, float]


def ordinals(days: Sequence[date]) -> Integers:
    return np.fromiter(map(date.toordinal, days), np.int64, len(days))


@dataclass(frozen=True, slots=True, eq=False)
class Prices:
    """Clean prices, with a row for each series and a column for each day.

    Before a series' first price there is NaN.
    """

    isins: Sequence[str]
    days: Sequence[date]
    clean: Floats
    quoted_on: Integers
    """The ordinal of the day that each price is from, or 0."""

    @property
    def carried(self) -> NDArray[np.bool_]:
        return self.quoted_on < ordinals(self.days)

    def among(self, isins: Sequence[str]) -> "Prices":
        row_of = {isin: row for row, isin in enumerate(self.isins)}
        rows = [row_of[isin] for isin in isins]
        return Prices(isins, self.days, self.clean[rows], self.quoted_on[rows])


def carried_forward(isins: Sequence[str], days: Sequence[date], quotes: Sequence[QuoteRow]) -> Prices:
    """Return each series' newest price on or before each day. Quotes of other series are ignored."""
    row_of = {isin: row for row, isin in enumerate(isins)}
    rows = np.array([row_of.get(quote[0], -1) for quote in quotes], np.int64)
    dates = ordinals([quote[1] for quote in quotes])
    columns = np.searchsorted(ordinals(days), dates)
    wanted = np.flatnonzero((rows >= 0) & (columns < len(days)))
    # With the quotes numbered by rising date, the newest is the one with the highest number.
    order = wanted[np.argsort(dates[wanted], kind="stable")]
    newest = np.zeros((len(isins), len(days)), np.int64)
    np.maximum.at(newest, (rows[order], columns[order]), np.arange(1, len(order) + 1))
    np.maximum.accumulate(newest, axis=1, out=newest)
    clean = np.append(np.nan, np.array([quote[2] for quote in quotes], float)[order])
    return Prices(isins, days, clean[newest], np.append(0, dates[order])[newest])
