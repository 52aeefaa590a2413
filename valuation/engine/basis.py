"""What a sheet is valued against, loaded beforehand so that the rules ask no database."""

import dataclasses
import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from bonds.conventions.terms import Terms
from core.messages import Message
from core.parameters.dated import ParameterValues
from tables.engine.edition import EditionTables


class Observed(NamedTuple):
    """A price or an exchange rate, and the day that it is from."""

    value: Decimal
    date: datetime.date


class SeriesOnDay(NamedTuple):
    terms: Terms
    price: Observed | None = None
    cap_reached: bool | None = None


@dataclasses.dataclass(frozen=True, slots=True)
class Basis:
    """The tables, parameters and market data that a sheet is valued against.

    `exchange_rates` are kroner per 100, the latest on or before the sheet's date. `earlier_euro_rate` is the
    latest from before that date, which prior charges use. `cost_index` is the construction cost index for
    dwellings. A sheet that is dated long after `today` gets a warning.
    """

    edition: EditionTables
    parameters: ParameterValues = dataclasses.field(default_factory=ParameterValues)
    series: Mapping[str, SeriesOnDay] = dataclasses.field(default_factory=dict)
    exchange_rates: Mapping[str, Observed] = dataclasses.field(default_factory=dict)
    earlier_euro_rate: Observed | None = None
    warnings: tuple[Message, ...] = ()
    cost_index: tuple[Observed, ...] = ()
    today: datetime.date | None = None
