"""An edition as a list of prices, in CSV and JSON. A cell without a price is left out."""

import json
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from core.spreadsheets import csv_bytes
from tables import editions
from tables.engine.comparison import TableComparison
from tables.engine.terms import TERM_TABLES
from tables.models import Edition


class PriceRow(NamedTuple):
    """One cell. The names of the fields are the columns of the CSV file and the keys in JSON."""

    valid_from: date
    table: str
    currency: str
    coupon: Decimal
    term: int | None
    price: Decimal
    step: str


def price_rows(edition: Edition) -> Iterator[PriceRow]:
    for table in editions.tables_of(edition).tables.values():
        for coupon, term, cell in table.cells():
            if cell.price is not None:
                yield PriceRow(
                    edition.valid_from,
                    table.name,
                    table.currency,
                    coupon,
                    term,
                    cell.price,
                    cell.step.value,
                )


def as_csv(edition: Edition) -> bytes:
    rows = ((*row, edition.euro_rate, edition.made_up) for row in price_rows(edition))
    return csv_bytes([(*PriceRow._fields, "euro_rate", "made_up"), *rows])


def as_json(edition: Edition) -> bytes:
    tables = editions.tables_of(edition).tables.values()
    document = {
        "id": edition.pk,
        "valid_from": edition.valid_from,
        "extraordinary": edition.extraordinary,
        "status": edition.status,
        "origin": edition.origin,
        "made_up": edition.made_up,
        "euro_rate": edition.euro_rate,
        "digest": edition.digest,
        "published_at": edition.published_at,
        "supersedes": edition.supersedes_id,
        "superseded_by": edition.superseded_by.pk if edition.superseded_by else None,
        "reason": edition.reason,
        # In English whatever the active language, like the names of the fields.
        "caveats": list({table.kind.caveat.text for table in tables if table.kind.caveat}),
        "cells": [row._asdict() for row in price_rows(edition)],
        "term_tables": {
            name: {
                "payments": fixed.payments,
                "rows": [{"coupon": coupon, "years": years} for coupon, years in fixed.rows],
            }
            for name, fixed in TERM_TABLES.items()
        },
    }
    return json.dumps(document, default=_plain, ensure_ascii=False).encode() + b"\n"


def differences_csv(comparisons: Iterable[TableComparison]) -> bytes:
    rows = (
        (found.name, found.currency, *place, new, old, found.changes.get(place))
        for found in comparisons
        for place, new, old in found.differences()
    )
    return csv_bytes([("table", "currency", "coupon", "term", "price", "other_price", "difference"), *rows])


def _plain(value: object) -> str:
    return value.isoformat().replace("+00:00", "Z") if isinstance(value, datetime) else str(value)
