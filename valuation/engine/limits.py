"""The safe limit and the lending limit of a property. Mixed property is measured part by part."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from core.errors import InputError, Problem
from core.messages import Message, msg
from core.parameters.dated import DatedValue, Parameter
from valuation.engine.basis import Basis
from valuation.engine.placing import Placed
from valuation.engine.property_types import PROPERTIES, RO, SDO, PropertyType, is_long_loan
from valuation.engine.results import PAR, ZERO, Limit, whole_oere
from valuation.engine.sheet import Sheet


class Measured(NamedTuple):
    """The limit on the property, or on one part of it. `value` is in kroner."""

    kind: PropertyType
    value: Decimal
    parameter: Parameter
    in_force: DatedValue

    @property
    def amount(self) -> Decimal:
        return self.in_force.value * self.value / PAR

    @property
    def explanation(self) -> Message:
        return msg(
            "{label}: {per_cent:rate} % of the assessed value, {value:amount} kr, is {limit:amount} kr.",
            label=self.parameter.label,
            per_cent=self.in_force.value,
            value=self.value,
            limit=self.amount,
        )


def _measure(
    sheet: Sheet, assessed_value: Decimal, basis: Basis, limit_of: Callable[[PropertyType], Parameter]
) -> list[Measured]:
    parts = [(sheet.property_type, assessed_value)]
    if sheet.other_part_type and sheet.other_part_value is not None:
        if not 0 < sheet.other_part_value < assessed_value:
            reason = msg("A part's value must be over 0, and under the assessed value of the whole property.")
            raise InputError(Problem(reason, code="out_of_range", field="other_part_value"))
        main_value = assessed_value - sheet.other_part_value
        parts = [(sheet.property_type, main_value), (sheet.other_part_type, sheet.other_part_value)]
    measured = []
    for name, value in parts:
        parameter = limit_of(PROPERTIES[name])
        measured.append(
            Measured(PROPERTIES[name], value, parameter, basis.parameters.on(parameter, sheet.date))
        )
    return measured


def together(parts: list[Measured]) -> Limit:
    """Add up the parts' limits. For mixed property the per cent is a weighted mean, for display only."""
    amount, value = sum([part.amount for part in parts], ZERO), sum([part.value for part in parts], ZERO)
    return Limit(
        parts[0].in_force.value if len(parts) == 1 else whole_oere(amount * PAR / value), value, amount
    )


def parameters_used(parts: list[Measured]) -> list[tuple[Parameter, DatedValue]]:
    return list({part.parameter: part.in_force for part in parts}.items())


def safe_limits(sheet: Sheet, assessed_value: Decimal, basis: Basis) -> list[Measured]:
    return _measure(sheet, assessed_value, basis, lambda kind: kind.safe_limit)


def _is_long_loan(sheet: Sheet) -> bool:
    return is_long_loan(sheet.new_loan_years, sheet.new_loan_interest_only_years)


def lending_limits(sheet: Sheet, assessed_value: Decimal, basis: Basis, funding: str) -> list[Measured]:
    def limit_of(kind: PropertyType) -> Parameter:
        return kind.limit_for(
            funding,
            long_loan=_is_long_loan(sheet),
            commercially_let=bool(sheet.commercially_let),
            extra_collateral=bool(sheet.extra_collateral),
        )

    return _measure(sheet, assessed_value, basis, limit_of)


def funding_cautions(sheet: Sheet, basis: Basis) -> Iterator[Message]:
    """Warn of what an RO loan cannot do, and of a missing funding where it would change the limit."""
    kinds = [PROPERTIES[name] for name in (sheet.property_type, sheet.other_part_type) if name]
    if sheet.funding == RO and _is_long_loan(sheet) and any(kind.owner_occupied for kind in kinds):
        caution = msg(
            "RO cannot fund an owner-occupied dwelling for over 30 years, or for over 10 years "
            "interest-only.",
            code="too_long_for_ro",
        )
        yield Placed(caution, "funding")
    if sheet.funding == RO and sheet.extra_collateral and "extra_collateral" not in sheet.unused:
        yield Placed(
            msg("Extra collateral does not raise the limit of an RO loan.", code="field_not_used"),
            "extra_collateral",
        )
    if sheet.funding is None and sheet.assessed_value is not None:
        ro, sdo = (together(lending_limits(sheet, sheet.assessed_value, basis, one)) for one in (RO, SDO))
        if ro != sdo:
            caution = msg(
                "The funding is not stated, so the limit for SDO and SDRO is used: {sdo:rate} %. For RO "
                "it is {ro:rate} %.",
                code="funding_assumed",
                sdo=sdo.per_cent,
                ro=ro.per_cent,
            )
            yield Placed(caution, "funding")
