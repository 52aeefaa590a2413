"""Figures that should not be taken at face value. They are judged when read, beside the day's others."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from datetime import date
from statistics import median

import numpy as np

from bonds.conventions.terms import Kind
from bonds.figures.models import Figures
from bonds.models import Quote, Series
from bonds.pricing.arrays import floats
from bonds.services import market
from bonds.services.register import Position
from core.messages import Message, msg

PLAUSIBLE_OAS_BP = (-75, 250)
FAR_FROM_NEIGHBOURS_BP = 50
LOWEST_OPTION_VALUE = -0.1
# A spread means little in a bond that is about to be repaid, so it must be worth this much in price.
_LEAST_POINTS = 0.5
_FEWEST_NEIGHBOURS, _MOST_NEIGHBOURS = 3, 7
_NEAR_COUPON, _NEAR_YEARS = 1.0, 3.0


def raise_doubts(day: date, positions: Sequence[Position], found: Mapping[str, Figures]) -> None:
    """Set `doubts` on each of `found`. Its neighbours are among them and the day's stored figures."""
    priced = {isin: figures for isin, figures in found.items() if figures.oas_bp is not None}
    typical = _among_neighbours(day, priced) if priced else {}
    for position in positions:
        if figures := priced.get(position.terms.isin):
            figures.doubts = tuple(_doubts(position, figures, typical.get(figures.isin)))


def _doubts(position: Position, figures: Figures, typical_bp: float | None) -> Iterator[Message]:
    oas, price, model_price = figures.oas_bp, figures.price, figures.model_price
    assert oas is not None
    assert price is not None
    assert model_price is not None
    low, high = PLAUSIBLE_OAS_BP
    if not low <= oas <= high and abs(price - model_price) > _LEAST_POINTS:
        yield msg(
            "The model cannot explain the price {price:price}: it gives {model_price:2f}, and the difference "
            "takes an OAS of {oas:0f} basis points. Check the price, the terms and the curve.",
            price=position.quote.price if position.quote else price,
            model_price=model_price,
            oas=oas,
        )
        if figures.parameter_set and oas < 0 and price > position.terms.call_price:
            yield msg("The market expects slower prepayment. Parameters fitted to the day's prices may help.")
    elif typical_bp is not None:
        points_per_bp = price * (figures.expected_life or 1.0) / 1e4
        if abs(oas - typical_bp) > max(FAR_FROM_NEIGHBOURS_BP, _LEAST_POINTS / points_per_bp):
            yield msg(
                "The OAS of {oas:0f} basis points is far from the {typical:0f} of series with a like coupon "
                "and maturity. Check the price and the terms.",
                oas=oas,
                typical=typical_bp,
            )
    if (option := figures.extras.get("option_value")) is not None and option < LOWEST_OPTION_VALUE:
        yield msg(
            "The borrowers' option has the negative value {value:2f}, so the model has them prepay when that "
            "helps the investor. Check the price and the refinancing rate.",
            value=option,
        )


def _among_neighbours(day: date, priced: Mapping[str, Figures]) -> dict[str, float]:
    """Return the median OAS of each fixed-rate series' nearest others, where it has enough of them."""
    # A stored figure counts while its price stands and it rests on what these do.
    bases = {(one.curve_id, one.parameter_set_id, one.refinancing_spread) for one in priced.values()}
    stored = Figures.objects.filter(date=day, oas_bp__isnull=False).values_list(
        "isin", "oas_bp", "price", "curve", "parameter_set", "refinancing_spread"
    )
    prices = dict(market.newest(Quote, Series.objects.all(), day).values_list("isin", "price"))
    spreads = {
        row[0]: row[1] for row in stored if row[2] == float(prices.get(row[0], 0)) and row[3:] in bases
    }
    spreads |= {isin: figures.oas_bp for isin, figures in priced.items()}
    typical = {}
    for places in _families(day, spreads):
        points, oas = floats(list(places.values())), np.array([spreads[isin] for isin in places])
        for row, isin in enumerate(places):
            if isin in priced:
                distances = np.abs(points - points[row]).max(axis=1)
                distances[row] = np.inf
                near = np.flatnonzero(distances <= 1)
                if len(near) >= _FEWEST_NEIGHBOURS:
                    nearest = near[np.argsort(distances[near], kind="stable")[:_MOST_NEIGHBOURS]]
                    typical[isin] = median(oas[nearest].tolist())
    return typical


def _families(day: date, isins: Container[str]) -> Iterable[dict[str, tuple[float, float, float]]]:
    """Group similar series, and give each a position by its coupon, maturity and interest-only years.

    The positions are scaled so that two series count as near when they are 1 apart.
    """
    families: dict[object, dict[str, tuple[float, float, float]]] = defaultdict(dict)
    series = Series.objects.filter(kind=Kind.FIXED, maturity__gt=day).order_by("isin")
    fields = ("isin", "coupon", "maturity", "interest_only_years", "currency", "callable", "amortisation")
    for isin, coupon, maturity, interest_only, *family in series.values_list(*fields):
        if isin in isins:
            years = (maturity - day).days / 365
            place = float(coupon) / _NEAR_COUPON, years / _NEAR_YEARS, float(interest_only) / _NEAR_YEARS
            families[tuple(family)][isin] = place
    return families.values()
