"""Sheets and results as JSON. Figures are decimal strings, and sentences are in the active language."""

import datetime
import functools
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from core.messages import Message, active_language, msg
from tables.engine.catalogue import KINDS
from valuation.engine.explaining import sentences
from valuation.engine.placing import warning_to_json
from valuation.engine.products import BY_RATE_TYPE, PRODUCTS
from valuation.engine.results import LineResult, Part, Result
from valuation.engine.rules import LINE_KINDS
from valuation.engine.sheet import KRONER, Line, Sheet, given_fields

_MADE_UP = msg("The tables behind this result are made up, and must not be lent against.")


def amount_text(amount: Decimal) -> str:
    """Write whole kroner without decimals, and any other amount with at least two."""
    if (text := str(amount)).isdigit():
        return text
    whole, _, decimals = f"{amount:f}".partition(".")
    decimals = decimals.rstrip("0")
    return f"{whole}.{decimals:0<2}" if decimals else whole


def price_text(price: Decimal) -> str:
    whole, _, decimals = f"{price:f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}"


def plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, datetime.date) else value


def _given(record: Line | Sheet) -> dict[str, Any]:
    return {name: plain(value) for name, value in given_fields(record).items()}


def sheet_to_json(sheet: Sheet) -> dict[str, Any]:
    """Return the sheet as JSON, in the form that `read_sheet` reads back."""
    return _given(sheet) | {"lines": [_given(line) for line in sheet.lines]}


@functools.lru_cache(maxsize=1024)
def table_notes(tables: frozenset[str | None], made_up: bool) -> tuple[Message, ...]:
    found = {caveat: None for table in tables if table and (caveat := KINDS[table].caveat)}
    return (*found, _MADE_UP) if made_up else tuple(found)


def notes(result: Result) -> tuple[Message, ...]:
    """Return the notes that must be shown wherever this result is shown."""
    tables = frozenset([part.table for line in result.lines for part in line.parts])
    return table_notes(tables, result.edition is not None and result.edition.made_up)


def _texts(messages: Iterable[Message]) -> list[str]:
    language = active_language()
    return [message.render(language) for message in messages]


def _part(part: Part) -> dict[str, Any]:
    return {
        "part": part.part,
        "amount": amount_text(part.amount),
        "table": part.table,
        "price": None if part.price is None else price_text(part.price),
        "cash_value": amount_text(part.cash_value),
    }


def _name(line: Line) -> str:
    """Return the line's name in results and reports, such as "F5, 1 %"."""
    if line.label and not line.product:
        return line.label
    product = line.product
    if not product and line.kind == "mortgage_loan" and line.rate_type not in (None, "fixed"):
        product = BY_RATE_TYPE[line.rate_type or ""]
    name = (PRODUCTS[product] if product else LINE_KINDS[line.kind]).label
    if line.coupon is not None:
        name = msg("{name}, {coupon:rate} %", name=name, coupon=line.coupon)
    return f"{name} ({line.label})" if line.label else str(name)


def _line(result: LineResult) -> dict[str, Any]:
    line = result.line
    return {
        "line": result.number,
        "kind": line.kind,
        "product": line.product,
        "name": _name(line),
        "label": line.label or "",
        "section": result.section,
        "currency": line.currency or KRONER,
        "debt": amount_text(line.debt),
        "bond_debt": None if line.bond_debt is None else amount_text(line.bond_debt),
        "coupon": plain(line.coupon),
        "remaining_months": result.months,
        "nominal": amount_text(result.nominal),
        "allowance": None if result.allowance is None else amount_text(result.allowance),
        "cash_value": amount_text(result.cash_value),
        "parts": [_part(part) for part in result.parts],
        "explanation": _texts(sentences(result.explanation)),
    }


def result_to_json(result: Result) -> dict[str, Any]:
    """Return all that the pages and reports show, so that a stored copy can be shown again as it was."""
    sheet, edition, limit = result.sheet, result.edition, result.limit
    return {
        "reference": sheet.reference,
        "purpose": sheet.purpose,
        "date": sheet.date.isoformat(),
        "property_type": sheet.property_type,
        "cash_value": amount_text(result.cash_value),
        "nominal_price": amount_text(result.nominal_price),
        "edition": edition
        and {
            "id": edition.id,
            "valid_from": edition.valid_from.isoformat(),
            "extraordinary": edition.extraordinary,
            "digest": edition.digest,
            "made_up": edition.made_up,
        },
        "limit": limit
        and {
            "per_cent": amount_text(limit.per_cent),
            "of_value": amount_text(limit.of_value),
            "amount": amount_text(limit.amount),
        },
        "room": None if result.room is None else amount_text(result.room),
        "max_principal": None if result.max_principal is None else amount_text(result.max_principal),
        "warnings": _texts(result.warnings),
        "warning_details": list(map(warning_to_json, result.warnings)),
        "reservations": _texts(result.reservations),
        "notes": _texts(notes(result)),
        "explanation": _texts(sentences(result.explanation)),
        "parameters": [
            {
                "name": parameter.name,
                "label": str(parameter.label),
                "value": amount_text(used.value),
                "valid_from": None if used.valid_from == datetime.date.min else used.valid_from.isoformat(),
            }
            for parameter, used in result.parameters
        ],
        "lines": [_line(line) for line in result.lines],
    }
