"""What becomes of bonds that are bought and held, day by day, and the returns that follow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bonds.conventions.repayments import Floats
from bonds.conventions.schedule import Schedule, settlement_date, term_dates
from portfolios.engine.prices import Prices, ordinals
from portfolios.engine.redemptions import Bond, TermDays, redemptions

Flags = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class Return:
    """A bond's return in per cent of the opening dirty price. The three parts add up to the total."""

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
    """The state of bonds that are held, with a row for each bond and a column for each trade date.

    Amounts are per 100 bought, as they stand on the trade date's settlement day.
    """

    clean: Floats
    accrued: Floats
    """The accrued interest per 100 of the nominal that still earns interest."""
    kept: Floats
    """The fraction that has not been drawn."""
    awaiting: Floats
    """The fraction that is drawn and not yet paid. It earns interest until its term date."""
    proceeds: Floats
    """The proceeds of all drawings so far, whether or not they have been paid."""
    repaid: Floats
    coupons: Floats
    carried: Flags
    """The price is from an earlier day."""
    estimated: Flags
    """The day's figures use an estimate of a drawing that is not published."""
    unfixed: Flags
    """A floater's coupon is not known, so the one before it is used."""

    @cached_property
    def tradable(self) -> Floats:
        return self.kept * (self.clean + self.accrued)

    @cached_property
    def value(self) -> Floats:
        """Return the value of the bonds plus what is receivable for the drawn ones, per 100 bought."""
        return self.tradable + self.awaiting * self.accrued + self.proceeds - self.repaid

    @cached_property
    def closing(self) -> Floats:
        """Return the value plus the cash that was received that day, for each day but the first."""
        return self.value[:, 1:] + np.diff(self.coupons + self.repaid)

    def period_return(self, row: int) -> Return:
        """Work out a bond's return from the first day to the last. Cash earns nothing.

        The first day must be the day of purchase.
        """
        opening, kept = float(self.clean[row, 0]), float(self.kept[row, -1])
        earning = kept + self.awaiting[row, -1]
        parts = (
            self.coupons[row, -1] + earning * self.accrued[row, -1] - self.accrued[row, 0],
            self.proceeds[row, -1] - (1 - kept) * opening,
            kept * (self.clean[row, -1] - opening),
        )
        return Return(*(float(100 * part / self.value[row, 0]) for part in parts))

    def daily_returns(self, nominals: Floats) -> Floats:
        """Work out the holdings' return on each day but the first, as a fraction.

        It is NaN once nothing is left. Weighting by each day's opening value is the same as reinvesting all
        cash pro rata.
        """
        opening, closing = nominals @ self.value[:, :-1], nominals @ self.closing
        is_held = opening > 1e-9 * nominals.sum()
        return np.divide(closing, opening, out=np.full_like(opening, np.nan), where=is_held) - 1


class _Event(NamedTuple):
    """One term date of the bond in `row`. The amounts are per 100 bought."""

    row: int
    days: TermDays
    drawn: float  # a fraction of what was bought
    proceeds: float
    coupon: float
    estimated: bool


def _events(bonds: Sequence[Bond], until: date) -> Iterator[_Event]:
    for row, bond in enumerate(bonds):
        held = 1.0
        for term in redemptions(bond, until):
            drawn = held * term.drawn
            yield _Event(row, term.days, drawn, drawn * term.price, held * term.coupon, term.estimated)
            held -= drawn


def ledger(bonds: Sequence[Bond], prices: Prices) -> Ledger:
    """Follow the bonds through the days of `prices`, and return their ledger.

    `prices` must have a row for each bond, a price on its first day, and no day before the purchases.
    """
    days = prices.days
    settlements = [settlement_date(day) for day in days]
    shape = len(bonds), len(days)
    events = list(_events(bonds, days[-1]))
    rows = np.array([event.row for event in events], int)
    fractions = np.array([event.drawn for event in events], float)
    proceeds = np.array([event.proceeds for event in events], float)
    coupons = np.array([event.coupon for event in events], float)
    estimates = np.array([event.estimated for event in events], float)
    # For each event, the first column that is ex drawing, the first that is ex coupon, and the first after
    # the ex-coupon day.
    trade_days, ex_coupon = ordinals(days), ordinals([event.days.ex_coupon for event in events])
    ex_drawing = np.searchsorted(trade_days, ordinals([event.days.ex_drawing for event in events]))
    paid = np.searchsorted(trade_days, ex_coupon)
    after_payment = np.searchsorted(trade_days, ex_coupon, side="right")

    def from_day(columns: NDArray[np.intp], amounts: Floats) -> Floats:
        """Return each bond's running sum of the events' amounts, each counted from its column on."""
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
    """Return the accrued interest per 100, by actual/actual, at the coupon that is in force on each day."""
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
