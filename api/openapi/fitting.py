"""The schema with its examples fitted to this installation, for the docs page to send."""

import datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone

from api.openapi import examples
from api.openapi.document import document
from bonds.models import Series
from core.errors import InputError
from tables import editions
from tables.engine.edition import EditionTables
from tables.models import Edition
from valuation.engine.reading import read_sheet
from valuation.services import value_sheet

_NEEDS_NO_TABLE = {"kind": "bank_loan", "debt": "500000"}


def fitted_document() -> dict[str, Any]:
    """Return the schema with example requests that work here. The example answers are not changed."""
    swaps: list[tuple[Any, Any]] = []
    if day := _day():
        swaps += [(sheet, _sheet(sheet, day)) for sheet in (examples.PURCHASE, examples.PRIOR_CHARGES)]
    if not Series.objects.filter(isin=examples.ISIN).exists() and (series := Series.objects.first()):
        swaps.append(
            (
                {"value": examples.ISIN, "summary": examples.ISIN_NAME},
                {"value": series.isin, "summary": series.name},
            )
        )
    fitted = _swapped(document(), swaps)
    if day:
        edition = editions.in_force(day)
        _give_examples(fitted, "price/", _price_query(edition, day))
        _give_examples(fitted, "editions/{id}/", {"id": edition.id})
        _give_examples(fitted, "editions/in-force/", {"date": day.isoformat()})
    return fitted


def _day() -> datetime.date | None:
    """Return the worked example's day if it has an edition, or else the present edition's first day."""
    worked = datetime.date.fromisoformat(str(examples.PURCHASE["date"]))
    if (then := editions.current_on(worked)) and not editions.staleness(then, worked):
        return worked
    edition = editions.current_on(timezone.localdate()) or Edition.objects.current().last()
    return edition.valid_from if edition else None


def _sheet(example: dict[str, Any], day: datetime.date) -> dict[str, Any]:
    """Return the example sheet on `day`, without the lines that the edition has no price for."""
    sheet = example | {"date": day.isoformat()}
    for _ in example["lines"]:
        try:
            value_sheet(read_sheet(sheet))
        except InputError as error:
            faulty = {problem.line for problem in error.problems}
            kept = [line for number, line in enumerate(sheet["lines"], 1) if number not in faulty]
            sheet["lines"] = kept or [_NEEDS_NO_TABLE]
        else:
            break
    return sheet


def _price_query(edition: EditionTables, day: datetime.date) -> dict[str, Any]:
    """Return the worked example's query if it has a price here, or else one for the first priced cell."""
    cells = (
        {"table": table.name, "currency": table.currency, "coupon": str(coupon), "months": term and term * 12}
        for table in edition.tables.values()
        for term, column in table.columns.items()
        for coupon, cell in zip(table.coupons, column, strict=True)
        if cell.price is not None
    )
    query: dict[str, Any] = dict(examples.PRICE_QUERY)
    try:
        edition.read(query["table"], Decimal(query["coupon"]), query["months"])
    except InputError:
        query = next(cells, query)
    return query | {"date": day.isoformat()}


def _swapped(node: Any, swaps: list[tuple[Any, Any]]) -> Any:
    """Return a deep copy, in which the first value of each pair in `swaps` is replaced by the second."""
    if isinstance(node, list):
        return [_swapped(item, swaps) for item in node]
    if not isinstance(node, dict):
        return node
    found = next((new for old, new in swaps if node == old), None)
    return found or {name: _swapped(value, swaps) for name, value in node.items()}


def _give_examples(fitted: dict[str, Any], route: str, values: dict[str, Any]) -> None:
    for parameter in fitted["paths"][f"/api/v1/{route}"]["get"]["parameters"]:
        if parameter["name"] in values:
            parameter.pop("example", None)
            if values[parameter["name"]] is not None:
                parameter["example"] = values[parameter["name"]]
