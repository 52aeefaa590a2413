"""The forward sweep: who is left, and who prepays, on each term date.

Prepayment depends on the model's rates and not on the spread, so one pass forward through the
grid gives every date's expected payment, and any number of spreads can be tried on those.
"""

from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property, lru_cache
from itertools import accumulate

import numpy as np
import scipy
from dateutil.relativedelta import relativedelta
from numpy.polynomial.hermite_e import hermegauss

from bonds.conventions.schedule import drawing_date
from bonds.pricing import kernels
from bonds.pricing.arrays import Floats, Reals, Singles, aligned_zeros, floats
from bonds.pricing.curves import ZeroCurve, years_between
from bonds.pricing.gains import CallableBond, LoanBook
from bonds.pricing.grid import Grid, Resolution
from bonds.pricing.prepayment import SLOPE_YEARS
from bonds.pricing.vasicek import RateModel
from core.errors import InputError
from core.messages import msg

# The gain is so smooth in the state that it is worked out at a few states and interpolated.
GAIN_NODES = hermegauss(10)[0]
# Past this standard deviation of the short rate, the gain can no longer be interpolated.
_LARGEST_DEVIATION = 0.2


@dataclass(frozen=True, eq=False)
class Decisions:
    """The term dates that some bonds share, and when borrowers decide for each."""

    payment_years: Floats
    decision_years: Floats
    open_shares: Floats
    """For each decision, the fraction of a shift in rates that affects it.

    It is 1 until the notice date, and falls to 0 on the day when the drawing is published.
    """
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
        floats([_open_share(today, *days, notice_months) for days in zip(notices, terms, strict=True)]),
        ex_drawing,
    )


def notice_dates(term_dates: tuple[date, ...], notice_months: int) -> list[date]:
    notice = relativedelta(months=notice_months)
    return [day - notice for day in term_dates]


def _open_share(today: date, notice: date, term: date, notice_months: int) -> float:
    """Return the fraction of a shift in rates that affects the prepayments on `term`.

    After the notice date the borrowers have decided, but the result is not yet published, so it is estimated
    from today's rates. The fraction falls day by day from 1 to 0, so that risk figures do not jump.
    """
    if today <= notice:
        return 1.0
    published = drawing_date(term, notice_months)
    return (published - today).days / (published - notice).days if today < published else 0.0


def forward_slopes(curve: ZeroCurve, years: Floats) -> Floats:
    short, long = (np.log(curve.discount(years) / curve.discount(years + y)) / y for y in SLOPE_YEARS)
    return floats(long - short)


class Sweep:
    """The grid and matrices for one set of decision dates and one volatility. They serve every curve."""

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

    def scores(self, book: LoanBook, curve: ZeroCurve) -> Singles:
        """Return each group's gain as a normal score, by date, group, state and bond.

        An extra group at the end holds the score of the lowest gain at which anyone prepays.
        """
        parameters = book.parameters
        slopes = forward_slopes(curve, self.decisions.decision_years)[:, None] + self._slope_shapes
        slopes = slopes[: book.dates, None, :, None]
        rates = book.par_rates(curve.discount(self.decisions.payment_years), self._shapes)
        rates += parameters.refinancing_spread
        scores = np.empty((book.dates, len(book.weights) + 1, *rates.shape[2:]), np.float32)
        book.write_gains(rates, scores)
        scores[:, -1] = -1e3 if parameters.lowest_gain is None else parameters.lowest_gain
        scores -= parameters.mean_required_gain(book.years_left, slopes).astype(np.float32)
        scores *= 1 / parameters.gain_deviation
        return scores

    def shares(self, book: LoanBook, scores: Singles) -> tuple[Floats, Floats]:
        """Return the shares of the loans that pay on each date, and that prepay on it, by date and bond.

        Each is an expectation under that date's forward measure, so the curve discounts it.
        """
        return self._run(book, scores, self._prices)

    def probabilities(self, book: LoanBook, scores: Singles) -> tuple[Floats, Floats]:
        """Return what `shares` does, but as risk-neutral probabilities, which add up to the whole debt."""
        return self._run(book, scores, self._chances)

    @cached_property
    def _prices(self) -> "_Measure":
        grid, due = self.grid, self.decisions.payment_years
        # The sweep runs on the grid's own curve: a share is a ratio, and the same on any other.
        forwards = grid.zero_bonds_at_each_time(due) / grid.model.curve.discount(due)[:, None]
        transitions = [grid.transition(index) for index in range(len(due) - 1)]
        # Single precision is twice as quick, and its rounding moves a price by about 0.00001.
        return _Measure.of(grid.state_prices(0), transitions, forwards, np.float32)

    @cached_property
    def _chances(self) -> "_Measure":
        first, transitions = self.grid.probabilities()
        return _Measure.of(first, transitions, np.ones((len(transitions) + 1, len(first))), np.float64)

    def _run(self, book: LoanBook, scores: Singles, measure: "_Measure") -> tuple[Floats, Floats]:
        """Step through the dates, and return the shares that pay and that prepay on each.

        It tracks what has been prepaid and not what is left, so a bond with no prepayments has no rounding
        error.
        """
        paying, prepaying = np.ones(book.left.shape), np.zeros(book.left.shape)
        weights = book.weights[:, 0].astype(measure.whole.dtype)
        groups, bonds = weights.shape
        states = len(self.grid.nodes)
        gone, spare = aligned_zeros((2, groups, states, bonds), weights.dtype)
        rates = aligned_zeros((groups, states, bonds), np.float32)
        at_states = aligned_zeros((groups + 1, states, bonds), np.float32)
        for index in range(book.dates):
            if index:
                gone, spare = np.matmul(measure.steps[index - 1], gone, out=spare), gone
            np.matmul(self._interpolation, scores[index], out=at_states)
            kernels.exercise.prepayment_rates(at_states, book.limits[index], rates)
            if index == book.next_term and book.noticed.any():
                rates[:] = book.with_notices(rates)
            whole, worth = measure.whole[index], measure.worth[index]
            kernels.exercise.prepay(gone, rates, weights, whole, worth, paying[index], prepaying[index])
        return paying, prepaying


@dataclass(frozen=True, eq=False)
class _Measure:
    """State prices or probabilities, by date and state."""

    steps: Reals
    """`steps[i] @ mass` carries a mass from date i to the next."""
    whole: Reals
    """The mass of a loan that is never prepaid."""
    worth: Reals
    """What a unit of mass counts for on the date."""

    @classmethod
    def of(
        cls, first: Floats, transitions: list[Floats], worth: Floats, kind: type[np.floating]
    ) -> "_Measure":
        whole = list(accumulate(transitions, np.matmul, initial=first))
        # Numbers too small for single precision to hold in full are very slow to multiply.
        steps = [np.where(np.abs(matrix) > 1e-16, matrix, 0.0).T for matrix in transitions]
        return cls(np.array(steps, kind, order="C"), np.array(whole, kind), worth.astype(kind))


@cache
def _interpolation(resolution: Resolution) -> Singles:
    """Return the matrix that interpolates from the gain nodes to the grid's nodes."""
    nodes = np.linspace(-resolution.deviations, resolution.deviations, resolution.states)
    basis = scipy.interpolate.BarycentricInterpolator(GAIN_NODES, np.eye(len(GAIN_NODES)), rng=0)
    return np.asarray(basis(nodes), np.float32)
