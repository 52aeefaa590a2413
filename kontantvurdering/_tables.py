"""An edition of the conversion tables, built from averages and rates."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from core.errors import InputError, Problem
from core.intake.dates import parse_month
from core.messages import msg
from core.parameters.dated import ParameterValues
from kontantvurdering._arguments import Number, checked, one_of
from tables.engine.building import build
from tables.engine.calendar import Period
from tables.engine.catalogue import HIGHEST_COUPON, LOWEST_COUPON, TERMS_YEARS, Group, on_grid
from tables.engine.edition import EditionTables, content_digest
from tables.engine.inputs import INDEX_REAL, LONG_BOND, Inputs, SuppliedYield
from tables.engine.notes import build_notes
from tables.parameters import table_parameters
from valuation.engine.field_types import Type
from valuation.engine.output import table_notes


@dataclass(frozen=True, kw_only=True)
class Average:
    """The average effective rate of a group of bonds. The group `noncallable` has no coupon."""

    group: Literal["callable", "noncallable", "callable_bullet", "noncallable_bullet"]
    term_years: int
    yield_pct: Number
    coupon_pct: Number | None = None
    currency: str = "DKK"


@dataclass(frozen=True)
class TablePrice:
    """A price per 100 of debt, how it was read, and what must be said wherever it is shown."""

    price: Decimal
    explanation: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Tables:
    """An edition from `build_tables`. `notes` says which tables were left out, and why."""

    valid_from: datetime.date
    notes: tuple[str, ...]
    _edition: EditionTables = field(repr=False)

    def read(
        self, table: str, coupon_pct: Number, months: int | None = None, currency: str = "DKK"
    ) -> TablePrice:
        """Read one price. Tables C, CL, U and C-I need no remaining term."""
        reading = self._edition.read(
            table,
            checked("coupon_pct", Type.COUPON, coupon_pct),
            None if months is None else checked("months", Type.MONTHS, months),
            checked("currency", Type.CURRENCY, currency),
        )
        warnings = (*reading.notices, *table_notes(frozenset([table]), made_up=False))
        return TablePrice(reading.price, tuple(map(str, reading.explanation)), tuple(map(str, warnings)))


def _supplied(average: Average) -> SuppliedYield:
    group = Group(one_of("group", average.group, [group.value for group in Group]))
    coupon = None if average.coupon_pct is None else checked("coupon_pct", Type.COUPON, average.coupon_pct)
    reason = None
    if coupon is None:
        reason = msg("The group {group} needs a coupon.", group=group.value) if group.by_coupon else None
    elif not group.by_coupon:
        reason = msg("The group noncallable has one average for all coupons. Leave the coupon empty.")
    elif not (on_grid(coupon) and LOWEST_COUPON <= coupon <= HIGHEST_COUPON):
        reason = msg("“{text}” is not a whole or half per cent, as the tables' coupons are.", text=coupon)
    if reason:
        raise InputError(Problem(reason, field="coupon_pct"))
    return SuppliedYield(
        checked("currency", Type.CURRENCY, average.currency),
        group,
        None if coupon is None else round(coupon, 1),
        int(one_of("term_years", average.term_years, TERMS_YEARS)),
        checked("yield_pct", Type.COUPON, average.yield_pct),
    )


def _all_supplied(averages: Iterable[Average]) -> tuple[SuppliedYield, ...]:
    by_cell: dict[object, SuppliedYield] = {}
    for row, average in enumerate(averages, 1):
        try:
            one = _supplied(average)
        except InputError as error:
            raise error.at(row=row) from None
        if by_cell.setdefault((one.currency, one.group, one.coupon, one.term), one) != one:
            raise InputError(Problem(msg("This average is given twice, and differently."), row=row))
    return tuple(by_cell.values())


def build_tables(
    month: str,
    averages: Iterable[Average],
    *,
    long_rate_pct: Number | None = None,
    real_rate_pct: Number | None = None,
    extraordinary: bool = False,
) -> Tables:
    """Build the edition that takes force in a month such as "2009-10", with the parameters that ship.

    The long rate gives tables C and CL, and the real rate AB-I and C-I.
    """
    period = Period(parse_month(month), extraordinary)
    rates = ((LONG_BOND, "long_rate_pct", long_rate_pct), (INDEX_REAL, "real_rate_pct", real_rate_pct))
    inputs = Inputs(
        days=period.days,
        parameters=table_parameters(ParameterValues(), period.valid_from),
        supplied=_all_supplied(averages),
        rates={
            series: {period.days[-1]: checked(name, Type.COUPON, rate)}
            for series, name, rate in rates
            if rate is not None
        },
    )
    built = build(inputs)
    if not built.tables:
        raise InputError(
            Problem(msg("No table can be built for {month:month}.", month=period.month), "no_data")
        )
    stored = [table.to_json() for table in built.tables]
    edition = EditionTables(
        id=0,
        valid_from=period.valid_from,
        extraordinary=extraordinary,
        digest=content_digest(period.valid_from, extraordinary, False, None, stored),
        tables={(table.name, table.currency): table for table in built.tables},
    )
    return Tables(period.valid_from, tuple(map(str, build_notes(inputs, built))), edition)
