"""The cash value of a purchase sum, or the weight of prior charges."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from core.errors import InputError, Problem
from core.messages import msg
from kontantvurdering._tables import Tables
from tables.engine.calendar import out_of_date
from valuation.engine.basis import Basis
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet
from valuation.engine.valuing import at_cash_price, value_against


@dataclass(frozen=True)
class ValuedLine:
    """One line's cash value in kroner, and its arithmetic."""

    kind: str
    cash_value: Decimal
    explanation: tuple[str, ...]


@dataclass(frozen=True)
class Valuation:
    """Amounts are in kroner. For prior charges, `cash_value` is their weight and `room` what can be lent.

    `warnings` also holds the reservations and the notes. `json` is the whole result as the API gives it.
    """

    cash_value: Decimal
    nominal_price: Decimal
    room: Decimal | None
    lines: tuple[ValuedLine, ...]
    explanation: tuple[str, ...]
    warnings: tuple[str, ...]
    json: dict[str, Any] = field(repr=False)


def _basis(tables: Tables, day: datetime.date) -> Basis:
    if day < tables.valid_from:
        reason = msg(
            "No edition of the tables is in force on {day:date}: the first is from {first:date}.",
            day=day,
            first=tables.valid_from,
        )
        raise InputError(Problem(reason, code="no_edition", field="date"))
    stale = out_of_date(tables.valid_from, day)
    return Basis(tables._edition, warnings=(stale,) if stale else (), today=datetime.date.today())


def value_sheet(sheet: Mapping[str, Any], tables: Tables) -> Valuation:
    """Value a sheet that has the fields of one in JSON.

    There is no register here, so each line states its own terms, day's price and exchange rate.
    """
    read = read_sheet(dict(sheet) if isinstance(sheet, Mapping) else sheet)
    result = at_cash_price(read) or value_against(read, _basis(tables, read.date))
    written = result_to_json(result)
    return Valuation(
        cash_value=result.cash_value,
        nominal_price=result.nominal_price,
        room=result.room,
        lines=tuple(
            ValuedLine(line["kind"], Decimal(line["cash_value"]), tuple(line["explanation"]))
            for line in written["lines"]
        ),
        explanation=tuple(written["explanation"]),
        warnings=(*written["warnings"], *written["reservations"], *written["notes"]),
        json=written,
    )
