"""The forward sweep: who is left, and who prepays, on each term date.

Prepayment depends on the model's rates and not on the spread, so one pass forward through the
grid gives every date's expected payment, and any number of spreads can be tried on those.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache

import numpy as np
import scipy
from dateutil.relativedelta import relativedelta
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import NDArray

from bonds.conventions.schedule import drawing_date
from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import ZeroCurve, years_between
from bonds.pricing.gains import CallableBond, LoanBook
from bonds.pricing.grid import Grid, Resolution, positive_part
from bonds.pricing.prepayment import SLOPE_YEARS
from bonds.pricing.vasicek import RateModel
from core.errors import InputError
from core.messages import msg

Singles = NDArray[np.float32]

# The gain is so smooth in the state that it is worked out at a few states and interpolated.
GAIN_NODES = hermegauss(10)[0]
# The normal distribution's log odds as z times a polynomial in z², fitted to within 2e-5 of Φ.
# With NumPy's vectorised exp this is several times as quick as scipy.special.ndtr.
_LOG_ODDS = (-6.41213513e-04, 7.36388577e-02, 1.59540859)
_LARGEST_SCORE, _LARGEST_CUT_OFF = 6.0, 1.5
_CACHED_SCORES = 12_000
# Past this standard deviation of the short rate, the gain can no longer be interpolated.
_LARGEST_DEVIATION = 0.2


@dataclass(frozen=True, eq=False)
class Decisions:
    """The term dates that some bonds share, and when borrowers decide for each."""

    payment_years: Floats
    decision_years: Floats
    open_shares: Floats
    """How much of each decision still answers to a move in rates."""
    first_is_drawn: bool

    @classmethod
    def of(cls, bond: CallableBond, today: date) -> "Decisions":
        return _decisions(today, bond.flow.dates, bond.notice_months, bond.flow.ex_drawing)


@lru_cache(maxsize=64)
def _decisions(today: date, terms: tuple[date, ...], notice_months: int, ex_drawing: bool) -> Decisions:
    notices = notice_dates(terms, notice_months)
    return Decisions(
        floats([years_between(today, day) for day in terms]),
        floats([max(years_between(today, day), 0.0) for day in notices]),
        floats([_open_share(today, *days) for days in zip(notices, terms, strict=True)]),
        ex_drawing,
    )


def notice_dates(term_dates: tuple[date, ...], notice_months: int) -> list[date]:
    notice = relativedelta(months=notice_months)
    return [day - notice for day in term_dates]


def _open_share(today: date, notice: date, term: date) -> float:
    """Once notice is given, today's rates stand in for the unpublished result.

    Their hold on it fades until the drawing is published, so that risk figures do not jump.
    """
    if today <= notice:
        return 1.0
    published = drawing_date(term)
    return (published - today).days / (published - notice).days if today < published else 0.0


def forward_slopes(curve: ZeroCurve, years: Floats) -> Floats:
    short, long = (np.log(curve.discount(years) / curve.discount(years + y)) / y for y in SLOPE_YEARS)
    return floats(long - short)


class Sweep:
    """What all bonds with the same decisions share under one volatility, on any curve."""

    def __init__(self, model: RateModel, decisions: Decisions, resolution: Resolution) -> None:
        self.decisions = decisions
        self.grid = Grid(model, decisions.decision_years, resolution)
        if self.grid.deviations.max() > _LARGEST_DEVIATION:
            raise InputError(msg("The calibrated volatility is too high to price so long a bond reliably."))
        volatility, now, due = model.volatility, decisions.decision_years, decisions.payment_years
        states, variances = np.outer(self.grid.deviations, GAIN_NODES), self.grid.deviations[:, None] ** 2

        def log_prices(years: Floats) -> Floats:
            loadings = volatility.loading(now, years)[..., None]
            return floats(-loadings * (states + loadings * variances / 2))

        later = np.tri(len(due), k=-1)[..., None]
        self._shapes = later * np.exp(later * (log_prices(due[:, None]) - log_prices(due)))
        short, long = (-log_prices(now + years) / years for years in SLOPE_YEARS)
        self._slope_shapes = long - short
        self._interpolation = _interpolation(resolution)
        self._transitions = [self.grid.transition(index) for index in range(len(now) - 1)]

    def scores(self, book: LoanBook, curve: ZeroCurve) -> Singles:
        """Each group's gain as a normal score, and the truncation point's as one more group."""
        parameters = book.parameters
        slopes = forward_slopes(curve, self.decisions.decision_years)[:, None] + self._slope_shapes
        slopes = slopes[: book.dates, None, :, None]
        rates = book.par_rates(curve.discount(self.decisions.payment_years), self._shapes)
        rates += parameters.refinancing_spread
        gains, means = book.gains(rates), parameters.mean_required_gain(book.years_left, slopes)
        dates, groups, nodes, bonds = gains.shape
        scores = np.empty((dates, groups + 1, nodes, bonds), np.float32)
        np.subtract(gains, means, out=scores[:, :-1])
        scores[:, -1:] = -1e3 if parameters.lowest_gain is None else parameters.lowest_gain - means
        scores /= parameters.gain_deviation
        return scores

    def shares(self, book: LoanBook, scores: Singles) -> tuple[Floats, Floats]:
        """The shares of the loans that pay on each date, and that prepay on it, by date and bond.

        Each is an expectation under that date's forward measure, so the curve discounts it.
        """
        due = self.decisions.payment_years
        # The sweep runs on the grid's own curve: a share is a ratio, and the same on any other.
        forwards = self.grid.zero_bonds_at_each_time(due) / self.grid.model.curve.discount(due)[:, None]
        return self._run(book, scores, self.grid.state_prices(0), self._transitions, forwards)

    def probabilities(self, book: LoanBook, scores: Singles) -> tuple[Floats, Floats]:
        """The same shares as plain risk-neutral expectations, which add up to the whole debt."""
        first, transitions = self.grid.probabilities()
        return self._run(book, scores, first, transitions, np.ones((book.dates, len(first))))

    def _run(
        self, book: LoanBook, scores: Singles, first: Floats, transitions: list[Floats], worth: Floats
    ) -> tuple[Floats, Floats]:
        limits = book.parameters.size_share(book.loan_sizes) * book.alive[:, None, None]
        if self.decisions.first_is_drawn:
            limits[0] = 0
        paying, staying = np.empty((2, book.dates, *book.weights[:, 0].shape))
        mass = book.weights * first[:, None]
        spare = np.empty_like(mass)
        for index, kept in enumerate(self._kept_shares(scores, limits.astype(np.float32))):
            if index:
                mass, spare = np.matmul(transitions[index - 1].T, mass, out=spare), mass
            np.matmul(worth[index], mass, out=paying[index])
            mass *= kept
            np.matmul(worth[index], mass, out=staying[index])
        return paying.sum(axis=1), (paying - staying).sum(axis=1)

    def _kept_shares(self, scores: Singles, limits: Singles) -> Iterator[Singles]:
        """For each date, the share of each group that does not prepay, at each node."""
        dates = max(_CACHED_SCORES // scores[0].size, 1)
        for first in range(0, len(scores), dates):
            rates = _willing(self._interpolation @ scores[first : first + dates])
            rates *= limits[first : first + dates]
            yield from np.subtract(1, rates, out=rates)


def _willing(scores: Singles) -> Singles:
    """The truncated normal distribution at each group's score; the last group is where it is cut off."""
    ruler = scores[:, :-1] - scores[:, -1:]
    if scores[:, -1].max() > _LARGEST_CUT_OFF:
        # Only a thin tail is left, where the quick formula's relative error is too large.
        tails = scipy.special.log_ndtr(-scores)
        willing = -np.expm1(np.minimum(tails[:, :-1] - tails[:, -1:], 1))
        return positive_part(willing.astype(np.float32), axis=2, ruler=ruler)
    scores.clip(-_LARGEST_SCORE, _LARGEST_SCORE, out=scores)
    squares = scores * scores
    odds = squares * np.float32(_LOG_ODDS[0])
    odds += _LOG_ODDS[1]
    odds *= squares
    odds += _LOG_ODDS[2]
    odds *= scores
    np.exp(odds, out=odds)
    willing = odds[:, :-1] - odds[:, -1:]
    odds += 1
    willing /= odds[:, :-1]
    return positive_part(willing, axis=2, ruler=ruler)


@cache
def _interpolation(resolution: Resolution) -> Singles:
    """From values at the gain nodes to values at the grid's."""
    nodes = np.linspace(-resolution.deviations, resolution.deviations, resolution.states)
    basis = scipy.interpolate.BarycentricInterpolator(GAIN_NODES, np.eye(len(GAIN_NODES)), rng=0)
    return np.asarray(basis(nodes), np.float32)
