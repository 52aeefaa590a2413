"""What a pricer takes and gives, and which pricer each kind of series has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any, ClassVar

from django.utils.module_loading import import_string

from bonds.conventions.terms import Kind
from bonds.figures.models import Calibration, Figures, ParameterSet
from core.errors import InputError
from core.messages import Message, msg

if TYPE_CHECKING:
    from bonds.figures.market import Market
    from bonds.figures.new_loan import NewLoan
    from bonds.pricing.fixed_rate import ExpectedFlow
    from bonds.pricing.outlook import Outlook
    from bonds.pricing.risk import RiskFigures, Valuer
    from bonds.pricing.vasicek import RateModel
    from bonds.services.register import Position


@dataclass(frozen=True)
class Priced:
    risk: RiskFigures
    expected: ExpectedFlow | None = None
    calibration: Calibration | None = None
    parameter_set: ParameterSet | None = None
    debtors_date: date | None = None
    extras: dict[str, float | None] = field(default_factory=dict)
    """Figures of this kind alone, by their names in `Pricer.extras`."""
    notes: Sequence[Message] = ()
    refinancing_spread: float | None = None
    """As a fraction. It is that of `new_loan`, or without one the parameter set's."""
    new_loan: NewLoan | None = None


@dataclass(frozen=True)
class Detail:
    """What is too bulky to store for every series every day, and is worked out when asked for."""

    expected: ExpectedFlow | None = None
    profiles: Sequence[tuple[Message, Sequence[tuple[float, float]]]] = ()
    """Labelled lines of (shift in basis points, clean price at fixed OAS), the bond's own first."""
    outlook: Outlook | None = None


@dataclass(frozen=True)
class Extra:
    label: Message
    decimals: int = 2


ASSET_SWAP = Extra(msg("Asset-swap spread, bp"), 1)


@dataclass(frozen=True)
class Block:
    """Some positions, by their places, that one valuer prices together under any rate model."""

    rows: Sequence[int]
    valuer: Valuer
    model_in: Callable[[Market], RateModel] | None = None
    """Their model in a market. It is None where they have no option, so that the curve alone decides."""


class Pricer(ABC):
    """A model for one market and the series to be priced in it. Each position has a cash flow."""

    extras: ClassVar[dict[str, Extra]] = {}
    chunk_size: ClassVar[int] = 1
    """How many series are priced together, and handed to a worker at a time."""

    def __init__(self, market: Market, positions: Sequence[Position]) -> None:
        self.market = market

    def inputs(self, position: Position) -> object:
        """Return whatever the figures depend on besides the position and the market, with a stable repr."""
        return None

    def inputs_from_other_series(self, position: Position) -> object:
        """Return what the figures take from other series' prices, with a stable repr."""
        return None

    @abstractmethod
    def price(self, positions: Sequence[Position]) -> list[Priced]:
        """Return one result for each position, in order.

        If it raises InputError, each position is tried alone, and the error is given as its reason.
        """

    @abstractmethod
    def detail(self, position: Position, figures: Figures, *, charts: bool) -> Detail:
        """Return the detail of a series that `price` gave these figures.

        Without `charts`, it has only the expected flow.
        """

    def blocks(self, positions: Sequence[Position]) -> Iterator[Block]:
        """Yield blocks for repricing in shocks. Every position is in one block."""
        raise InputError(msg("The model of this kind of series cannot be run in shocks."))


# Prices what is not a series for a day, and returns the function that stores the result.
Repricer = Callable[[date], Callable[[], Any]]

_PRICERS: dict[Kind, str] = {}
REPRICERS: dict[str, Repricer] = {}


def register_pricer(kind: Kind, dotted_path: str) -> None:
    """Register a kind's pricer by its dotted path, so that it is not loaded before it is needed."""
    _PRICERS[kind] = dotted_path


def register_repricer(name: str, repricer: Repricer) -> None:
    """Add a chunk to every repricing job."""
    REPRICERS[name] = repricer


def pricer_for(kind: Kind) -> type[Pricer] | None:
    return import_string(_PRICERS[kind]) if kind in _PRICERS else None


def all_extras() -> dict[str, Extra]:
    return {name: extra for path in _PRICERS.values() for name, extra in import_string(path).extras.items()}
