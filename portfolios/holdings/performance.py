"""What holdings earn from one trade date to another, and how that compares with an index."""

from dataclasses import astuple, dataclass, field
from datetime import date

import numpy as np

from bonds.conventions.schedule import settlement_date
from bonds.services import market, register
from core.calendars import DANISH
from core.errors import InputError, Problem
from core.messages import Message, msg
from portfolios.engine.ledger import Ledger, Return, ledger
from portfolios.engine.membership import Index
from portfolios.engine.prices import Prices
from portfolios.engine.redemptions import Bond, redemptions
from portfolios.holdings.lines import KRONER, Kroner, Line, check_price, index_factor, money
from portfolios.indices import services as indices
from portfolios.indices.wording import TITLES
from portfolios.returns.history import History

MAX_YEARS = 30


@dataclass(frozen=True)
class Performance:
    """The combined return of the holdings that have one, weighted by their opening values."""

    total: Return | None = None
    path: list[tuple[date, float]] = field(default_factory=list)
    """The value on each day, starting at 100, with all cash reinvested pro rata as an index does."""
    notes: list[Message] = field(default_factory=list)

    @property
    def reinvested_pct(self) -> float | None:
        return self.path[-1][1] - 100 if self.path else None


def earned(lines: list[Line], first: date, last: date) -> Performance:
    """Fill in each line's return, as if it was bought on `first` and held, and give the combined return."""
    if not 0 <= (last - first).days <= MAX_YEARS * 366:
        message = msg(
            "The period must start on or before the trade date, and at most {years} years before.",
            years=MAX_YEARS,
        )
        raise InputError(Problem(message, field="from"))
    known = {line.isin: line for line in lines if line.position}
    terms = [line.position.terms for line in lines if line.position]
    history, kroner = History(market.series_among(known), terms, first), Kroner(terms, first)
    prices, bought, exchange = history.prices(first, last), {}, {}
    for row, (isin, bond) in enumerate(history.bonds(list(known), first).items()):
        line = known[isin]
        assert line.position is not None
        try:
            if isinstance(bond, Problem):
                raise InputError(bond)
            check_price(_quoted_on(prices, row, 0), first, line.notes)
            index_factor(line.position, bond.flow.settlement)
            exchange[isin], bought[isin] = float(kroner.per_unit(bond.terms.currency, line.notes)), bond
        except InputError as error:
            _no_return(line, error)
    prices = prices.among(list(bought))
    books, weights = ledger(list(bought.values()), prices), np.zeros(len(bought))
    for row, (isin, bond) in enumerate(bought.items()):
        line = known[isin]
        try:
            _check_end(line, bond, books, prices, row)
        except InputError as error:
            _no_return(line, error)
            continue
        weights[row] = float(line.nominal) * exchange[isin]
        line.opening_value = money(weights[row] * books.value[row, 0] / 100)
        line.period_return = books.period_return(row)
    return _together([line for line in lines if line.period_return], books, prices, weights)


def _quoted_on(prices: Prices, row: int, column: int) -> date | None:
    return date.fromordinal(ordinal) if (ordinal := int(prices.quoted_on[row, column])) else None


def _no_return(line: Line, error: InputError) -> None:
    line.notes.append(msg("No return: {reason}", reason=error.problems[0].message))


def _check_end(line: Line, bond: Bond, books: Ledger, prices: Prices, row: int) -> None:
    last = prices.days[-1]
    if books.kept[row, -1]:
        check_price(_quoted_on(prices, row, -1), last, line.notes)
    if books.unfixed[row].any():
        day = prices.days[int(books.unfixed[row].argmax())]
        raise InputError(register.missing_coupon(bond.terms, settlement_date(day)))
    terms = list(redemptions(bond, last))
    if estimated := [term.days.term for term in terms if term.estimated]:
        message = msg(
            "No drawing is published for {days:date}. The scheduled repayment and any known prepayment "
            "stand in.",
            days=estimated,
        )
        line.notes.append(message)
    if bond.flow.ex_drawing and terms and terms[0].days.ex_coupon <= last:
        message = msg(
            "The period starts after the drawing for {day:date} was published, so that drawing is no part "
            "of it.",
            day=terms[0].days.term,
        )
        line.notes.append(message)
    if bond.terms.currency != KRONER:
        line.notes.append(
            msg(
                "The return is in {currency}, without the change in its exchange rate.",
                currency=bond.terms.currency,
            )
        )


def _together(lines: list[Line], books: Ledger, prices: Prices, weights: np.ndarray) -> Performance:
    opening = [float(line.opening_value or 0) for line in lines]
    if not sum(opening):
        return Performance()
    parts = np.average(
        [astuple(line.period_return) for line in lines if line.period_return], axis=0, weights=opening
    )
    values = 100 * np.cumprod([1, *(1 + np.nan_to_num(books.daily_returns(weights)))])
    notes = []
    is_open = np.array([DANISH.is_open(day) for day in prices.days])
    if (gaps := np.flatnonzero(books.carried[weights > 0].any(axis=0) & is_open)).size:
        message = msg(
            "The return with reinvestment carries a missing price forward on {count:number} of the days, the "
            "first on {day:date}.",
            count=len(gaps),
            day=prices.days[gaps[0]],
        )
        notes.append(message)
    return Performance(Return(*parts.tolist()), list(zip(prices.days, values.tolist(), strict=True)), notes)


def of_index(index: Index, first: date, last: date) -> tuple[indices.Period | None, list[Message]]:
    """Return the index over the same period as the holdings, and the warnings about it.

    The period is None unless the index covers all of it.
    """
    ends = DANISH.on_or_before(first), DANISH.on_or_before(last)

    def named(notes: list[Message]) -> list[Message]:
        return [Message("{index}: {note}", index=TITLES[index], note=note) for note in notes]

    try:
        period = indices.period(index, *ends)
    except InputError as error:
        return None, named([problem.message for problem in error.problems])
    notes = [*period.notes, *period.last.figure_notes]
    if (period.values[0].date, period.last.date) != ends or period.return_pct is None:
        return None, named([msg("It does not cover the whole period, so there is no comparison."), *notes])
    return period, named(notes)
