"""What becomes of bonds that are bought and held, day by day, and the returns that follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from bonds.conventions.repayments import Floats
from bonds.conventions.schedule import Schedule, settlement_date, term_dates
from portfolios.engine.prices import Prices, ordinals
from portfolios.engine.redemptions import Bond, redemptions

Flags = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class Return:
    """In per cent of the opening dirty price. The three parts add up to the total."""

    coupon_pct: float
    """Coupons received, and the rise in accrued interest."""
    drawings_pct: float
    """The drawn part's price less its opening price."""
    price_pct: float
    """The change in the price of what is left."""

    @property
    def total_pct(self) -> float:
        return self.coupon_pct + self.drawings_pct + self.price_pct


@dataclass(frozen=True, eq=False)
class Ledger:
    """A row for each bond and a column for each trade date. Amounts are per 100 bought, on settlement."""

    clean: Floats
    accrued: Floats
    """Per 100 that earns interest."""
    kept: Floats
    """The fraction that has not been drawn."""
    awaiting: Floats
    """The fraction that is drawn and not yet paid. It earns interest until its term date."""
    proceeds: Floats
    """Of all that has been drawn so far, paid or not."""
    repaid: Floats
    coupons: Floats
    carried: Flags
    """The price is from an earlier day."""
    estimated: Flags
    """A drawing that is not published counts that day."""
    unfixed: Flags
    """A floater's coupon is not known, and the one before it counts."""

    @cached_property
    def tradable(self) -> Floats:
        return self.kept * (self.clean + self.accrued)

    @cached_property
    def value(self) -> Floats:
        """The bonds, and what is receivable for the drawn ones."""
        return self.tradable + self.awaiting * self.accrued + self.proceeds - self.repaid

    @cached_property
    def closing(self) -> Floats:
        """For each day but the first: its value and the cash that it brought."""
        return self.value[:, 1:] + np.diff(self.coupons + self.repaid)

    def period_return(self, row: int) -> Return:
        """From the day of purchase, which must be the first, to the last day. Cash earns nothing."""
        opening, kept = float(self.clean[row, 0]), float(self.kept[row, -1])
        earning = kept + self.awaiting[row, -1]
        parts = (
            self.coupons[row, -1] + earning * self.accrued[row, -1] - self.accrued[row, 0],
            self.proceeds[row, -1] - (1 - kept) * opening,
            kept * (self.clean[row, -1] - opening),
        )
        return Return(*(float(100 * part / self.value[row, 0]) for part in parts))

    def daily_returns(self, nominals: Floats) -> Floats:
        """As fractions, for each day but the first; NaN once nothing is left.

        Weighting by each day's opening value is the same as reinvesting all cash pro rata.
        """
        opening, closing = nominals @ self.value[:, :-1], nominals @ self.closing
        is_held = opening > 1e-9 * nominals.sum()
        return np.divide(closing, opening, out=np.full_like(opening, np.nan), where=is_held) - 1


def ledger(bonds: Sequence[Bond], prices: Prices) -> Ledger:
    """`prices` has a row for each bond, a price on its first day, and no day before the purchases."""
    days = prices.days
    settlements = [settlement_date(day) for day in days]
    shape = len(bonds), len(days)
    # A row for each term date: the bond, the first days ex drawing and ex coupon, and four amounts.
    events = []
    for row, bond in enumerate(bonds):
        held = 1.0
        for term in redemptions(bond, days[-1]):
            drawn = held * term.drawn
            when = term.days.ex_drawing.toordinal(), term.days.ex_coupon.toordinal()
            events.append((row, *when, drawn, drawn * term.price, held * term.coupon, term.estimated))
            held -= drawn
    table = np.array(events, float).reshape(-1, 7).T
    rows, (ex_drawing, paid) = table[0].astype(int), np.searchsorted(ordinals(days), table[1:3])
    fractions, proceeds, coupons, estimates = table[3:]
    after_payment = np.searchsorted(ordinals(days), table[2], side="right")

    def from_day(columns: NDArray[np.intp], amounts: Floats) -> Floats:
        steps = np.zeros((len(bonds), len(days) + 1))
        np.add.at(steps, (rows, columns), amounts)
        return steps[:, :-1].cumsum(axis=1)

    gone = from_day(ex_drawing, fractions)
    kept = np.where(gone > 1 - 1e-12, 0.0, 1 - gone)
    clean, accrued, unfixed = prices.clean.copy(), _accrued(bonds, settlements), np.zeros(shape, bool)
    for row, bond in enumerate(bonds):
        if bond.terms.floats:
            unfixed[row] = [not any(coupon.covers(day) for coupon in bond.coupons) for day in settlements]
        if bond.factors:
            factors = [bond.factor(day) for day in settlements]
            clean[row] *= factors
            accrued[row] *= factors
    return Ledger(
        clean=clean,
        accrued=accrued,
        kept=kept,
        awaiting=gone - from_day(paid, fractions),
        proceeds=from_day(ex_drawing, proceeds),
        repaid=from_day(paid, proceeds),
        coupons=from_day(paid, coupons),
        carried=prices.carried & (kept > 0),
        estimated=from_day(ex_drawing, estimates) > from_day(after_payment, estimates),
        unfixed=unfixed & (kept > 0),
    )


def _accrued(bonds: Sequence[Bond], settlements: Sequence[date]) -> Floats:
    """Per 100, actual/actual, at the coupon that is in force on each day."""
    days = ordinals(settlements)

    @cache
    def terms_run(schedule: Schedule, first_term: int, first_length: float) -> Floats:
        first, last = schedule.number_after(settlements[0]) - 1, schedule.number_after(settlements[-1])
        positions = np.interp(days, ordinals(term_dates(schedule, first, last)), range(first, last + 1))
        in_first_term = np.maximum(positions - first_term + first_length, 0)
        return np.where(positions < first_term, in_first_term, positions % 1)

    accrued = np.empty((len(bonds), len(days)))
    for row, bond in enumerate(bonds):
        flow = bond.flow
        coupon = np.array([bond.coupon_pct(day) for day in settlements]) if bond.coupons else flow.coupon_pct
        run = terms_run(flow.schedule, flow.first_number, bond.first_term_length)
        accrued[row] = run * (coupon / bond.terms.terms_per_year)
    return accrued
