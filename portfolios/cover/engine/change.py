"""Why the debt and the supplementary collateral differ from those of the last book.

The last book is turned into the new one in steps, and each step's difference goes to its cause. The causes
therefore add up to the whole change, though their shares depend on the order.
"""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from core.messages import msg
from portfolios.cover.engine.book import Book, key_of
from portfolios.cover.engine.loans import Measured, eligible_part, in_kroner, within_limit
from portfolios.cover.engine.oere import Flags, Ints, kroner, sums_by

CAUSES = {
    "repayments": msg("Repayments and redeemed loans"),
    "property_prices": msg("Property prices"),
    "bond_prices": msg("Bond prices and exchange rates"),
    "new_loans": msg("New loans and increases"),
    "other": msg("Other: limits, ranking, and loans that are left out or moved"),
}


@dataclass(frozen=True, eq=False)
class Side:
    """One of the two books, as it was measured."""

    book: Book
    loans: Measured

    def totals(
        self,
        debt: Ints,
        centres: list[str],
        *,
        value: Ints | None = None,
        fall_pct: Decimal | None = None,
        prices: tuple[Ints, Ints] | None = None,
    ) -> Ints:
        """Return the totals in øre that the book would have if its loans had these figures.

        One row holds the debt and one the supplementary collateral, with a column for each centre. `debt` is
        nominal and in each loan's currency. `prices` are the exchange rates and the bond prices.
        """
        book, loans = self.book, self.loans
        _, counting = in_kroner(debt, *(prices or (loans.exchange_rate, loans.price)))
        fall_pct = loans.price_fall_pct if fall_pct is None else fall_pct
        limit = within_limit(loans.value if value is None else value, loans.limit_pct, fall_pct)
        eligible = eligible_part(counting, book.prior_charges + book.earlier(counting), limit, loans.is_ro)
        codes = book.centres.each(centres.index)
        return np.array([sums_by(codes, column, len(centres)) for column in (counting, counting - eligible)])

    def can_be_compared(self, other: "Side", twins: Ints) -> Flags:
        """Return flags for the counted loans that can be compared with the other book.

        A loan cannot be compared if its name is erased, or if the other book leaves it out or lacks its
        centre. `twins` holds each loan's place in the other book, or -1.
        """
        has_name = np.fromiter(map(bool, self.book.loans), bool, len(self.book))
        has_centre = self.book.centres.each(lambda name: name in other.book.centres.values, bool)
        return has_name & self.loans.counted & np.where(twins >= 0, other.loans.counted[twins], has_centre)


def _twins(book: Book, other: Book) -> Ints:
    """Return each loan's place in the other book, or -1 if it is not there.

    A name with no exact match is matched by its key, as a spreadsheet may have changed how a number is
    written.
    """
    places = {loan: place for place, loan in enumerate(other.loans) if loan}
    twins = np.fromiter((places.get(loan, -1) for loan in book.loans), np.int64, len(book))
    is_free = np.ones(len(other), bool)
    is_free[twins[twins >= 0]] = False
    free = {key_of(other.loans[place]): place for place in np.flatnonzero(is_free).tolist()}
    free.pop("", None)
    for place in np.flatnonzero(twins < 0).tolist():
        twins[place] = free.pop(key_of(book.loans[place]), -1)
    return twins


def change_between(last: Side, new: Side) -> dict[str | None, list[dict[str, Any]]]:
    """Return rows for the last total, each cause of the change and the new total, in kroner.

    The rows are keyed by the centre's name, and those of the whole book by None.
    """
    centres = list(dict.fromkeys([*new.book.centres.values, *last.book.centres.values]))
    in_new, in_last = _twins(last.book, new.book), _twins(new.book, last.book)
    last_debt = last.book.debt * last.can_be_compared(new, in_new)
    new_debt = new.book.debt * new.can_be_compared(last, in_last)
    stays = (in_new >= 0) & (last_debt > 0)
    # A loan whose currency has changed counts as a new loan, although it has the old number.
    currencies = [side.book.papers.each(lambda paper: paper.currency, "U3") for side in (last, new)]
    repaid = np.minimum(last_debt, new_debt[in_new]) * (stays & (currencies[0] == currencies[1][in_new]))
    value = np.where(stays, new.loans.value[in_new], last.loans.value)
    prices = new.loans.exchange_rate[in_new], new.loans.price[in_new]

    first, final = (side.totals(side.book.debt * side.loans.counted, centres) for side in (last, new))
    steps = [
        last.totals(last_debt, centres),
        last.totals(repaid, centres),
        last.totals(repaid, centres, value=value, fall_pct=new.loans.price_fall_pct),
        last.totals(repaid, centres, value=value, fall_pct=new.loans.price_fall_pct, prices=prices),
    ]
    parts = dict(zip(CAUSES, (after - before for before, after in pairwise(steps)), strict=False))
    kept = np.where(in_last >= 0, np.minimum(repaid[in_last], new_debt), 0)
    parts["new_loans"] = new.totals(new_debt, centres) - new.totals(kept, centres)
    parts["other"] = final - first - sum(parts.values())
    parts = {"last": first, **parts, "new": final}

    def rows(columns: slice) -> list[dict[str, Any]]:
        sums = {cause: part[:, columns].sum(axis=1) for cause, part in parts.items()}
        return [
            {"cause": cause, "debt": kroner(debt), "supplementary_collateral": kroner(collateral)}
            for cause, (debt, collateral) in sums.items()
        ]

    return {None: rows(slice(None))} | {name: rows(slice(at, at + 1)) for at, name in enumerate(centres)}
