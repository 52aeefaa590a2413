"""Quoted caps and swaptions, and their prices on a curve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.options import black_call, caplet_prices, normal_call, payer_swaption_prices
from bonds.pricing.vasicek import RateModel
from core.errors import InputError
from core.messages import msg

CAPLET_YEARS = 0.5
_ACTUAL_360 = 365 / 360


@dataclass(frozen=True)
class VolatilityQuote:
    """A swaption into a swap with a yearly fixed leg, or a cap on the six-month rate.

    A cap runs `tenor_years` from `expiry_years`, which is 0 for the usual cap that starts today;
    the caplet that fixes today is left out. No strike means at the money.
    """

    instrument: Literal["cap", "swaption"]
    expiry_years: float
    tenor_years: float
    volatility: float
    convention: Literal["black", "normal"]
    strike: float | None = None


class QuotedOption:
    """A quote laid out on a curve, as a weighted sum of calls on forward rates."""

    def __init__(self, quote: VolatilityQuote, curve: ZeroCurve) -> None:
        self.quote = quote
        cap = quote.instrument == "cap"
        period = CAPLET_YEARS if cap else 1.0
        offsets = np.arange(quote.tenor_years, 1e-9, -period)[::-1]
        edges = quote.expiry_years + np.concatenate(([0.0], offsets))
        if cap and quote.expiry_years == 0:
            edges = edges[1:]
        if len(edges) < 2 or edges[0] <= 0 or not quote.volatility > 0:
            raise InputError(
                msg(
                    "The option with expiry {expiry:number} and tenor {tenor:number} years needs "
                    "a fixing in the future and a volatility above zero.",
                    expiry=quote.expiry_years,
                    tenor=quote.tenor_years,
                )
            )
        self.starts, self.ends = edges[:-1], edges[1:]
        self.accruals = np.diff(edges) * (_ACTUAL_360 if cap else 1.0)
        discounts = curve.discount(edges)
        annuities = self.accruals * discounts[1:]
        par_rate = float((discounts[0] - discounts[-1]) / annuities.sum())
        self.strike = par_rate if quote.strike is None else quote.strike
        self.fixings = self.starts if cap else self.starts[:1]
        self._weights = annuities if cap else annuities.sum(keepdims=True)
        self._forwards = -np.diff(discounts) / annuities if cap else floats([par_rate])
        if quote.convention == "black" and min(self.strike, self._forwards.min()) <= 0:
            raise InputError(
                msg(
                    "The option with expiry {expiry:number} and tenor {tenor:number} years has a "
                    "rate of zero or less, where Black volatility has no meaning. Quote it in "
                    "normal volatility.",
                    expiry=quote.expiry_years,
                    tenor=quote.tenor_years,
                )
            )

    def price(self, volatility: float, convention: str) -> float:
        call = black_call if convention == "black" else normal_call
        deviations = volatility * np.sqrt(self.fixings)
        return float(self._weights @ call(self._forwards, self.strike, deviations))

    @property
    def market_price(self) -> float:
        return self.price(self.quote.volatility, self.quote.convention)

    def implied_volatility(self, price: float, convention: str) -> float | None:
        """Return the volatility that gives the price, or None if there is none."""
        low, high = 1e-9, 20.0
        if not self.price(low, convention) < price < self.price(high, convention):
            return None
        return float(
            scipy.optimize.brentq(lambda v: self.price(v, convention) - price, low, high, xtol=1e-13)
        )


def shifted_quote(quote: VolatilityQuote, curve: ZeroCurve, points: float) -> VolatilityQuote:
    """Return the quote with its volatility shifted.

    Black volatility moves by `points` percentage points, and normal by as many per cent of the forward.
    """
    forward = QuotedOption(replace(quote, strike=None, convention="normal"), curve).strike
    shift = points / 100 * (1.0 if quote.convention == "black" else abs(forward))
    return replace(quote, volatility=max(quote.volatility + shift, quote.volatility / 100))


class OptionBook:
    """Options packed into arrays, so that a model prices them all in two calls."""

    def __init__(self, options: Sequence[QuotedOption]) -> None:
        width = max(len(option.ends) for option in options)

        def padded(rows: list[Floats], mode: Literal["edge", "constant"]) -> Floats:
            return floats([np.pad(row, (0, width - len(row)), mode) for row in rows])

        self._is_cap = np.array([option.quote.instrument == "cap" for option in options])
        self._starts = padded([option.starts for option in options], "edge")
        self._ends = padded([option.ends for option in options], "edge")
        self._accruals = padded([option.accruals for option in options], "constant")
        self._strikes = floats([[option.strike] for option in options])
        self._payments = self._strikes * self._accruals
        self._payments[:, -1] += 1

    def prices(self, model: RateModel) -> Floats:
        prices = np.empty(len(self._is_cap))
        caps, swaptions = self._is_cap, ~self._is_cap
        if caps.any():
            accruals = self._accruals[caps]
            caplets = caplet_prices(
                model, self._starts[caps], self._ends[caps], accruals, self._strikes[caps]
            )
            prices[caps] = caplets.sum(-1, where=accruals > 0)
        if swaptions.any():
            prices[swaptions] = payer_swaption_prices(
                model, self._starts[swaptions, 0], self._ends[swaptions], self._payments[swaptions]
            )
        return prices
