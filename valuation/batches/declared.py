"""The columns of a file of sheets, with what the readers in `core.intake` must know about their cells."""

import functools
from dataclasses import replace

from core.intake.columns import Column
from core.intake.plausible import Plausible, Unit
from valuation.batches.columns import REQUIRED, columns
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, Type
from valuation.engine.sheet import KRONER
from valuation.engine.typed_terms import read_term
from valuation.engine.values import MAX_AMOUNT, RANGES, typed_reader

_FIELDS = SHEET_FIELDS | LINE_FIELDS
_LARGE_AMOUNT = 100_000_000
LINE_AMOUNTS = tuple(name for name, field in LINE_FIELDS.items() if field.type is Type.AMOUNT)


def _declared(column: Column) -> Column:
    """Add the column's parser and its unit, and how large a scale such as "1.000 kr" may make an amount.

    Other likely mistakes are looked for when the sheet is valued, however it arrived.
    """
    field = _FIELDS[TERM_TWINS.get(column.name, column.name)]
    of_sheet, plausible = column.name in SHEET_FIELDS, None
    if field.type is Type.AMOUNT:
        plausible = Plausible(Unit.AMOUNT, 0, _LARGE_AMOUNT, shared=of_sheet, in_kroner=of_sheet)
    elif field.type is Type.MONTHS or field.type in RANGES:
        plausible = Plausible(Unit.PLAIN, 0, MAX_AMOUNT)
    parse = read_term if column.name in TERM_TWINS else typed_reader(field) if plausible else column.parse
    is_dated = field.type in (Type.DATE, Type.MONTHS)  # a term may be given as its last day
    default = KRONER if column.name == "currency" else None
    return replace(column, default=default, parse=parse, plausible=plausible, blank=of_sheet, dated=is_dated)


@functools.cache
def declared_columns(required: tuple[str, ...] = REQUIRED) -> tuple[Column, ...]:
    return tuple(map(_declared, columns(required)))
