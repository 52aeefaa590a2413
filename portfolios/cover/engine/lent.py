"""A centre's loans as its tests need them: as positions by paper, and as totals."""

from collections.abc import Iterator

import numpy as np

from core.messages import Message, msg
from portfolios.cover.engine import oere
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.centre import NO_CENTRE, Centre
from portfolios.cover.engine.loans import Measured
from portfolios.cover.engine.oere import sums_by
from portfolios.cover.engine.pool import LoanTotals
from portfolios.cover.engine.positions import Position, Role

RESIDENTIAL = frozenset({"dwelling", "holiday_home", "rental_housing"})


def loan_positions(book: Book, loans: Measured, name: str) -> Iterator[Position]:
    """Yield the centre's loans as one position for each paper.

    Its price is the mean of the rows' prices, weighted by debt, or None unless every row has a price.
    """
    chosen, size = book.in_centre(name) & loans.counted, len(book.papers.values)
    codes, debt, price = book.papers.codes[chosen], book.debt[chosen], book.price[chosen]
    nominals = sums_by(codes, debt, size)
    worth, unpriced = np.bincount(codes, debt * 1.0 * price, size), sums_by(codes, debt * (price == 0), size)
    for code in np.flatnonzero(nominals).tolist():
        mean = None if unpriced[code] else oere.per_100(round(worth[code] / nominals[code]))
        yield Position(name, Role.LOANS, oere.kroner(nominals[code]), book.papers.values[code], price=mean)


def loan_totals(book: Book, loans: Measured, at_market: Measured, centre: Centre) -> LoanTotals:
    """Return the totals of the centre's loans, in kroner.

    `at_market` has the same loans at the prices that value the centres' positions.
    """
    own = book.in_centre(centre.name)
    residential = book.lendings.each(lambda lending: lending.property_type in RESIDENTIAL, bool)
    share = np.divide(loans.eligible, loans.debt, out=np.zeros(len(book)), where=loans.debt > 0)
    return LoanTotals(
        eligible=at_market.eligible[own].sum() / 100,
        repriced_by=(at_market.eligible - loans.eligible)[own].sum() / 100,
        eligible_nominal=float(loans.nominal[own] @ share[own]) / 100,
        shortfall=loans.shortfall[own].sum() / 100,
        without_price=loans.debt[own & (at_market.price == 0)].sum() / 100,
        residential_nominal=loans.nominal[own & residential].sum() / 100,
        commercial_nominal=loans.nominal[own & ~residential].sum() / 100,
        gaps=list(_gaps(book, loans, centre)),
    )


def _gaps(book: Book, loans: Measured, centre: Centre) -> Iterator[Message]:
    own, nowhere = book.in_centre(centre.name), book.in_centre(NO_CENTRE)
    if count := int((~loans.counted & (own | nowhere)).sum()):
        yield msg("Loans that are left out for faults in their rows: {count:number}.", count=count)
    if count := int((loans.counted & nowhere & ~own).sum()):
        yield msg(
            "Loans that name no capital centre, and may belong to this one: {count:number}.", count=count
        )
    if count := int((own & loans.counted & (loans.is_ro != (centre.bond_type == "ro"))).sum()):
        yield msg("Loans whose funding is not the centre's type of bond: {count:number}.", count=count)
