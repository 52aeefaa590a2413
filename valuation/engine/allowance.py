"""The allowance: the part of the charges to owners' associations that is not counted (III)."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from core.errors import InputError, Problem
from core.messages import Message, msg
from core.parameters.dated import DatedValue
from valuation.engine.basis import Basis, Observed
from valuation.engine.parameters import ASSOCIATION_ALLOWANCE, BASE_ALLOWANCE
from valuation.engine.property_types import RO
from valuation.engine.sheet import Sheet


class Allowance(NamedTuple):
    in_force: DatedValue
    explanation: Message
    warnings: list[Message]


def _first_quarters(sheet: Sheet, basis: Basis) -> dict[int, Observed]:
    """Return the cost index of each year's first quarter, up to the sheet's date."""
    return {
        index.date.year: index
        for index in basis.cost_index
        if index.date.month <= 3 and index.date <= sheet.date
    }


def _indexed(base: Observed, latest: Observed) -> tuple[DatedValue, Message]:
    exact = BASE_ALLOWANCE.value * latest.value / base.value
    amount = (exact / 1000).quantize(Decimal(1), ROUND_HALF_UP) * 1000
    why = msg(
        "The allowance follows the construction cost index from the first quarter of 2003 to that of {year}: "
        "{base_amount:amount} × {latest:number} / {base:number} = {exact:0f}, rounded to {amount:amount} kr.",
        year=latest.date.year,
        base_amount=BASE_ALLOWANCE.value,
        latest=latest.value,
        base=base.value,
        exact=exact,
        amount=amount,
    )
    return DatedValue(latest.date, amount, why), why


def _cautions(in_force: DatedValue, stated: DatedValue, sheet: Sheet) -> Iterator[Message]:
    if in_force.valid_from < sheet.date - relativedelta(years=1):
        yield msg(
            "The allowance of {amount:amount} kr dates from {day:date}. It is indexed yearly, so a newer one "
            "should be entered, or the construction cost index imported.",
            code="allowance_out_of_date",
            amount=in_force.value,
            day=in_force.valid_from,
        )
    if in_force.value < stated.value:
        yield msg(
            "The construction cost index gives a lower allowance than the earlier {amount:amount} kr. Check "
            "that all of the index has the same base year.",
            code="allowance_fell",
            amount=stated.value,
        )


def allowance_for(sheet: Sheet, basis: Basis) -> Allowance | None:
    """Return the allowance on the sheet's date, or None if the new loan's funding gives none.

    For a year without a stated amount, it is worked out from the construction cost index.
    """
    if sheet.funding is None:
        reason = msg("State the new loan's funding: only RO loans get the allowance for association charges.")
        raise InputError(Problem(reason, code="missing", field="funding"))
    if sheet.funding != RO:
        return None
    in_force = stated = basis.parameters.on(ASSOCIATION_ALLOWANCE, sheet.date)
    why = msg(
        "The allowance is {amount:amount} kr, from {day:date}.", amount=stated.value, day=stated.valid_from
    )
    if stated.source:
        why = msg("{sentence} Source: {source}.", sentence=why, source=stated.source)
    quarters = _first_quarters(sheet, basis)
    base = quarters.get(BASE_ALLOWANCE.valid_from.year)
    if base and base.value > 0 and max(quarters) > stated.valid_from.year:
        in_force, why = _indexed(base, quarters[max(quarters)])
    return Allowance(in_force, why, list(_cautions(in_force, stated, sheet)))
