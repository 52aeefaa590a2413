"""Every figure that all kinds of series have, declared once.

Storage, `price_bonds`, the API and the pages follow these lists. A figure that only one kind of series has
is declared in its pricer's `extras` instead.
"""

import enum
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from core.messages import Message, msg

if TYPE_CHECKING:
    from bonds.figures.pricers import Priced
    from bonds.pricing.arrays import Floats
    from bonds.services.key_figures import KeyFigures
    from bonds.services.register import Position

Source = TypeVar("Source")


class Place(enum.Flag):
    """Where a figure is shown besides JSON, CSV and the API, which have them all."""

    HEADLINE = enum.auto()  # In large type on the series' page.
    FACTS = enum.auto()  # In small type below that.
    MARKET = enum.auto()  # In the list of the whole market's model figures.
    HISTORY = enum.auto()  # Among the series' earlier model figures.
    NOTES = enum.auto()  # In the API's equity-linked notes, whose own model works it out.


@dataclass(frozen=True)
class Figure(Generic[Source]):
    """The declaration of one figure. `of` works it out, and `description` explains it in the API's schema.

    `decimals` are those on pages. With `terminal_decimals` it is also a column of `price_bonds` as text.
    """

    name: str
    label: Message | str
    description: str
    of: Callable[[Source], float | None]
    places: Place = Place.FACTS
    decimals: int = 2
    terminal_decimals: int | None = None


def _average_life(found: "KeyFigures") -> float | None:
    return found.position.flow.average_life_years if found.position.flow else None


# These follow from the price and the scheduled payments. They are quick to work out, and are not stored.
SCHEDULED: list[Figure["KeyFigures"]] = [
    Figure(
        "duration",
        msg("Duration, years"),
        "Macaulay duration in years, without prepayments.",
        lambda found: found.duration_years,
        Place.HEADLINE,
        terminal_decimals=2,
    ),
    Figure(
        "modified_duration",
        msg("Modified duration"),
        "Without prepayments.",
        lambda found: found.modified_duration,
        Place.HEADLINE,
    ),
    Figure(
        "convexity",
        msg("Convexity"),
        "Without prepayments.",
        lambda found: found.convexity,
        Place.HEADLINE,
        decimals=1,
        terminal_decimals=1,
    ),
    Figure(
        "average_life",
        msg("Average life, years"),
        "In years, without prepayments.",
        _average_life,
        Place.HEADLINE,
        terminal_decimals=2,
    ),
]


class Modelled(NamedTuple):
    """A series on a day, and what its pricer made of it."""

    position: "Position"
    priced: "Priced"

    def coming_prepayment_rates(self) -> "Floats | None":
        """Give the shares that are expected to be prepaid in a year, from the first term not yet drawn."""
        terms, flow, expected = self.position.terms, self.position.flow, self.priced.expected
        if not (terms.callable and flow and expected and flow.drawn_terms < len(expected.dates) - 1):
            return None
        return expected.prepayment_rates[flow.drawn_terms : flow.drawn_terms + terms.terms_per_year]


def _next_prepayment_pct(found: Modelled) -> float | None:
    rates = found.coming_prepayment_rates()
    return None if rates is None else max(float(rates[0]), 0.0) * 100


def _year_prepayment_pct(found: Modelled) -> float | None:
    rates = found.coming_prepayment_rates()
    return None if rates is None else max(float(1 - (1 - rates).prod()), 0.0) * 100


def _expected_life(found: Modelled) -> float | None:
    flow, expected = found.position.flow, found.priced.expected
    if not (flow and expected) or (flow.perpetual and not found.position.terms.callable):
        return None
    return expected.average_life_years


_EVERYWHERE = Place.HEADLINE | Place.MARKET | Place.HISTORY | Place.NOTES

# These come from a pricing model, and are stored.
MODELLED: list[Figure[Modelled]] = [
    Figure(
        "model_price",
        msg("Model price"),
        "The model's clean price with no spread.",
        lambda found: found.priced.risk.model_price,
        Place.HEADLINE | Place.MARKET | Place.NOTES,
        terminal_decimals=3,
    ),
    Figure(
        "oas_bp",
        msg("OAS, bp"),
        "Option-adjusted spread in basis points.",
        lambda found: found.priced.risk.oas_bp,
        _EVERYWHERE,
        decimals=1,
        terminal_decimals=1,
    ),
    Figure(
        "oabpv",
        "OABPV",
        "Option-adjusted sensitivity of the price to the level of rates.",
        lambda found: found.priced.risk.oabpv,
        _EVERYWHERE,
        terminal_decimals=2,
    ),
    Figure(
        "oac",
        "OAC",
        "Option-adjusted convexity.",
        lambda found: found.priced.risk.oac,
        _EVERYWHERE,
        terminal_decimals=2,
    ),
    Figure(
        "oa_duration",
        msg("Option-adjusted duration"),
        "Option-adjusted duration in years.",
        lambda found: found.priced.risk.duration,
        Place.FACTS | Place.NOTES,
    ),
    Figure(
        "vega",
        "Vega",
        "Change in price for 10 basis points more volatility.",
        lambda found: found.priced.risk.vega,
        Place.HEADLINE | Place.MARKET,
    ),
    # The series' page shows these two with their term date.
    Figure(
        "next_prepayment_pct",
        msg("Next prepayment, %"),
        "Expected on `next_prepayment_date`, in per cent of the debt.",
        _next_prepayment_pct,
        Place.MARKET,
        decimals=1,
    ),
    Figure(
        "year_prepayment_pct",
        msg("Expected prepayment in a year"),
        "Expected over the year from `next_prepayment_date`.",
        _year_prepayment_pct,
        Place(0),
    ),
    Figure(
        "expected_life",
        msg("Expected life, years"),
        "In years, with prepayments.",
        _expected_life,
        Place.HEADLINE | Place.MARKET,
    ),
]


def all_figures() -> list[Figure[Any]]:
    return [*SCHEDULED, *MODELLED]


def shown_in(place: Place, figures: list[Figure[Source]]) -> list[Figure[Source]]:
    return [figure for figure in figures if place in figure.places]
