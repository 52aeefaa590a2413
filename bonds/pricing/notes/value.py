"""A note's value before maturity, from the prices already fixed and a model of the rest."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bonds.pricing.arrays import floats
from bonds.pricing.curves import years_between
from bonds.pricing.notes.market import EquityMarket, correlation_matrix
from bonds.pricing.notes.observations import Observation, Status
from bonds.pricing.notes.redemption import Basket
from bonds.pricing.notes.simulation import OpenBasket, Sampling, expected_payoffs, scramblings
from bonds.pricing.notes.terms import NoteTerms
from bonds.pricing.risk import RiskFigures, Values, risk_figures
from bonds.pricing.vasicek import RateModel, Volatility
from core.errors import InputError, Problem
from core.messages import msg

DEFAULT_SAMPLING = Sampling()
_POINT = 0.01


@dataclass(frozen=True, slots=True)
class NoteValue:
    """A note's value per 100 nominal on settlement. Nothing is added to the curve for the issuer's credit."""

    price: float
    standard_error: float
    bond_part: float
    option_part: float
    expected_redemption: float


@dataclass(frozen=True, slots=True)
class NoteFigures:
    """A note's value and risk figures.

    With a market price, the OAS is the credit spread that it implies, and risks are at that spread.
    """

    value: NoteValue
    risk: RiskFigures
    share_delta: float
    """The change in price when all shares rise by 1 %."""
    share_vega: float
    """The change in price when all their volatilities rise by one point."""


def note_value(basket: Basket, market: EquityMarket, sampling: Sampling = DEFAULT_SAMPLING) -> NoteValue:
    terms = basket.terms
    if terms.settlement(market.day) >= terms.maturity:
        message = msg("{isin} matured on {maturity:date}.", isin=terms.isin, maturity=terms.maturity)
        raise InputError(Problem(message, code="matured"))
    basket.require_complete()
    extras = 100 * float(terms.participation) * expected_payoffs(_open_basket(basket, market), sampling)
    discount, extra = _discount(terms, market), float(extras.mean())
    return NoteValue(
        price=discount * (100 + extra),
        standard_error=discount * float((extras - extras[0]).std(ddof=1) / np.sqrt(len(extras))),
        bond_part=discount * 100,
        option_part=discount * extra,
        expected_redemption=100 + extra,
    )


def note_figures(
    basket: Basket, market: EquityMarket, market_price: float | None, sampling: Sampling = DEFAULT_SAMPLING
) -> NoteFigures:
    terms, value = basket.terms, note_value(basket, market, sampling)
    # Every shifted market is valued on one set of paths. OAC is a second difference across the pay-off's
    # kinks, and it alone needs this many points.
    control_points, exact_points = 4 * sampling.control_points, 32 * sampling.exact_points
    [paths] = scramblings(
        _open_basket(basket, market), Sampling(sampling.seed, 1, control_points, exact_points)
    )
    years = years_between(terms.settlement(market.day), terms.maturity)

    def extra(shifted: EquityMarket) -> float:
        return 100 * float(terms.participation) * paths.mean_payoff(_open_basket(basket, shifted))

    certain = value.expected_redemption - extra(market)

    def price(shifted: EquityMarket) -> float:
        return _discount(terms, shifted) * (certain + extra(shifted))

    def valuer(model: RateModel) -> Values:
        on_curve = value.price if model.curve == market.curve else price(replace(market, curve=model.curve))
        return lambda spreads: on_curve * np.exp(-spreads * years)

    still = RateModel(market.curve, Volatility.constant(0.0, 0.0))
    (risk,) = risk_figures(still, valuer, [np.nan if market_price is None else market_price], [0.0])
    credit = float(np.exp(-(risk.oas_bp or 0.0) / 1e4 * years))
    up, down = (price(market.bumped(price_factor=1 + step)) for step in (_POINT, -_POINT))
    fall = min([_POINT, *(share.volatility for share in market.shares.values())])
    wilder, calmer = (price(market.bumped(volatility=step)) for step in (_POINT, -fall))
    return NoteFigures(
        value,
        replace(risk, vega=None),
        share_delta=credit * (up - down) / 2,
        share_vega=credit * (wilder - calmer) * _POINT / (_POINT + fall),
    )


def _discount(terms: NoteTerms, market: EquityMarket) -> float:
    days = (terms.settlement(market.day), terms.maturity)
    to_settlement, to_maturity = market.curve.discount([years_between(market.day, day) for day in days])
    return float(to_maturity / to_settlement)


class _PendingPrice(NamedTuple):
    place_in_basket: int
    is_start: bool
    observation: Observation


def _pending(basket: Basket) -> list[_PendingPrice]:
    return [
        _PendingPrice(place, number < len(result.starts), observation)
        for place, result in enumerate(basket.shares)
        for number, observation in enumerate(result.observations)
        if observation.status == Status.PENDING
    ]


def _open_basket(basket: Basket, market: EquityMarket) -> OpenBasket:
    terms, pending = basket.terms, _pending(basket)
    if absent := [isin for isin in basket.open_shares if isin not in market.shares]:
        message = msg("There is no price, volatility and dividend yield for {isins}.", isins=absent)
        raise InputError(Problem(message, code="missing_market_data"))
    to_starts, to_ends = np.zeros((2, len(pending), len(basket.shares)))
    for row, (place, is_start, observation) in enumerate(pending):
        matrix, dates = (to_starts, terms.start_dates) if is_start else (to_ends, terms.end_dates)
        matrix[row, place] = float(observation.holding.units) / len(dates)

    isins = list(basket.open_shares)
    columns = [isins.index(price.observation.holding.isin) for price in pending]
    shares = [market.shares[isins[column]] for column in columns]
    years = floats([years_between(market.day, price.observation.day) for price in pending])
    kept = np.exp(-floats([share.dividend_yield for share in shares]) * years)
    correlations = (
        correlation_matrix(isins, market.correlations)[np.ix_(columns, columns)] if pending else floats(1)
    )

    def known_mean(observations: tuple[Observation, ...]) -> float:
        return sum(float(observation.value or 0) for observation in observations) / len(observations)

    return OpenBasket(
        forwards=floats([share.price for share in shares]) * kept / market.curve.discount(years),
        volatilities=floats([share.volatility for share in shares]),
        brownian_covariance=correlations * np.minimum.outer(years, years),
        known_starts=floats([known_mean(result.starts) for result in basket.shares]),
        known_ends=floats([known_mean(result.ends) for result in basket.shares]),
        to_starts=to_starts,
        to_ends=to_ends,
        weights=floats([float(weight) for weight in terms.weights]),
        cap=float(terms.cap_pct) / 100,
    )
