"""Fitting κ(t) and σ(t) to quoted caps and swaptions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.option_quotes import OptionBook, QuotedOption, VolatilityQuote
from bonds.pricing.vasicek import RateModel, Volatility
from core.errors import InputError
from core.messages import msg

SIGMA_BREAKS = (1.0, 2.0, 5.0, 10.0, 20.0)
KAPPA_BREAKS = (5.0, 15.0)
KAPPA_BOUNDS = (-0.05, 1.0)
SIGMA_BOUNDS = (1e-5, 0.1)
_BP = 1e-4
# A step of this size between neighbouring values costs as much as one quote's typical miss.
_KAPPA_STEP, _SIGMA_STEP = 0.03, 0.002


@dataclass(frozen=True)
class QuoteFit:
    quote: VolatilityQuote
    strike: float
    market_price: float
    model_price: float
    model_volatility: float | None
    """In the quote's own convention; None where no such volatility gives the model's price."""
    error_bp: float
    """The model's price minus the market's, in basis points of normal volatility (to first order)."""


@dataclass(frozen=True)
class Calibration:
    volatility: Volatility
    fits: tuple[QuoteFit, ...]

    @property
    def rms_error_bp(self) -> float:
        return float(np.sqrt(np.mean([fit.error_bp**2 for fit in self.fits])))


def calibrate(
    curve: ZeroCurve,
    quotes: Sequence[VolatilityQuote],
    *,
    kappa_from: Volatility | None = None,
    sigma_breaks: Sequence[float] = SIGMA_BREAKS,
    kappa_breaks: Sequence[float] = KAPPA_BREAKS,
) -> Calibration:
    """Fit κ and σ by least squares in normal volatility. With `kappa_from`, only σ is fitted.

    A break is used only where the quotes can tell its two sides apart.
    """
    if len(quotes) < (1 if kappa_from else 2):
        raise InputError(msg("There are too few volatility quotes to calibrate the rate model."))
    options = [QuotedOption(quote, curve) for quote in quotes]
    book = OptionBook(options)
    market = floats([option.market_price for option in options])
    vegas = floats([_price_per_normal_bp(option) for option in options])
    shape = _starting_point(options, kappa_from, sigma_breaks, kappa_breaks)
    free = 0 if kappa_from else len(shape.kappas)

    def volatility(values: Floats) -> Volatility:
        kappas = tuple(values[:free].tolist()) or shape.kappas
        return replace(shape, kappas=kappas, sigmas=tuple(values[free:].tolist()))

    def residuals(values: Floats, stiffness: float) -> Floats:
        errors = (book.prices(RateModel(curve, volatility(values))) - market) / vegas
        steps = np.r_[np.diff(values[:free]) / _KAPPA_STEP, np.diff(values[free:]) / _SIGMA_STEP]
        return np.concatenate((errors, stiffness * steps))

    values = floats(shape.kappas[:free] + shape.sigmas)
    bounds = floats([KAPPA_BOUNDS] * free + [SIGMA_BOUNDS] * len(shape.sigmas)).T
    scale = [_KAPPA_STEP] * free + [_SIGMA_STEP] * len(shape.sigmas)
    # The penalty on steps follows the misfit: noisy quotes give smooth parameters, and quotes
    # that the model can match exactly are matched exactly.
    stiffness = 1.0
    for _ in range(8):
        result = scipy.optimize.least_squares(
            residuals, values, bounds=bounds, x_scale=scale, args=(stiffness,)
        )
        values, previous = result.x, stiffness
        stiffness = float(np.sqrt(np.mean(result.fun[: len(options)] ** 2)))
        if stiffness < 1e-6 or abs(stiffness - previous) < 0.1 * previous:
            break
    if not result.success:
        raise InputError(msg("The rate model could not be fitted to the volatility quotes."))
    fitted = volatility(values)
    prices = book.prices(RateModel(curve, fitted)).tolist()
    return Calibration(
        fitted,
        tuple(
            QuoteFit(
                option.quote,
                option.strike,
                option.market_price,
                price,
                option.implied_volatility(price, option.quote.convention),
                float((price - option.market_price) / vega),
            )
            for option, price, vega in zip(options, prices, vegas, strict=True)
        ),
    )


def at_the_money(quotes: Sequence[VolatilityQuote]) -> list[VolatilityQuote]:
    """Return the quotes for callables: those without a strike, or all of them where each has one."""
    return [quote for quote in quotes if quote.strike is None] or list(quotes)


def caps_at_strike(
    curve: ZeroCurve, quotes: Sequence[VolatilityQuote], strike: float
) -> list[VolatilityQuote]:
    """Return one cap for each quoted term at `strike`, read off that term's smile.

    Normal volatility is linear between the quoted strikes and flat outside them.
    """
    smiles: dict[tuple[float, float], dict[float, float]] = defaultdict(dict)
    for quote in quotes:
        if quote.instrument == "cap":
            option = QuotedOption(quote, curve)
            smile = smiles[quote.expiry_years, quote.tenor_years]
            smile[option.strike] = _normal_volatility(option)
    caps = []
    for (expiry, tenor), smile in sorted(smiles.items()):
        strikes = sorted(smile)
        volatility = float(np.interp(strike, strikes, [smile[known] for known in strikes]))
        caps.append(VolatilityQuote("cap", expiry, tenor, volatility, "normal", strike))
    return caps


def calibrate_at_strike(
    curve: ZeroCurve, quotes: Sequence[VolatilityQuote], strike: float, kappa_from: Volatility
) -> Calibration:
    """Refit σ to the caps at one strike. Caps alone say little about κ, so it is kept."""
    caps = caps_at_strike(curve, quotes, strike)
    if not caps:
        raise InputError(msg("There are no cap volatilities to calibrate the rate model to."))
    return calibrate(curve, caps, kappa_from=kappa_from)


def _normal_volatility(option: QuotedOption) -> float:
    if option.quote.convention == "normal":
        return option.quote.volatility
    implied = option.implied_volatility(option.market_price, "normal")
    # Far from the money the price is all intrinsic, and the rule of thumb has to do.
    return implied or option.quote.volatility * option.strike


def _price_per_normal_bp(option: QuotedOption) -> float:
    volatility = _normal_volatility(option)
    up, down = (option.price(volatility * factor, "normal") for factor in (1.001, 0.999))
    # The floor keeps an option with next to no time value from ruling the fit.
    return max((up - down) / (0.002 * volatility) * _BP, 1e-7)


def _starting_point(
    options: Sequence[QuotedOption],
    kappa_from: Volatility | None,
    sigma_breaks: Sequence[float],
    kappa_breaks: Sequence[float],
) -> Volatility:
    spare = len(options) - (1 if kappa_from else 2)
    sigma_edges = _supported(sigma_breaks, [option.fixings[-1] for option in options])[:spare]
    level = float(np.clip(np.median([_normal_volatility(o) for o in options]), 0.001, 0.05))
    sigmas = (level,) * (len(sigma_edges) + 1)
    if kappa_from:
        return replace(kappa_from, sigmas=sigmas, sigma_breaks=sigma_edges)
    swap_ends = [option.ends[-1] for option in options if option.quote.instrument == "swaption"]
    kappa_edges = _supported(kappa_breaks, swap_ends)[: spare - len(sigma_edges)]
    return Volatility((0.03,) * (len(kappa_edges) + 1), sigmas, kappa_edges, sigma_edges)


def _supported(breaks: Sequence[float], years: Sequence[float]) -> tuple[float, ...]:
    """Keep only the breaks, in years, that leave at least one of `years` in each step of the function."""
    kept = [0.0]
    for edge in breaks:
        if any(kept[-1] < year <= edge for year in years) and max(years) > edge:
            kept.append(float(edge))
    return tuple(kept[1:])
