"""An edition's tables as an unchanging value, ready to be read."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from core.errors import InputError, Problem
from core.messages import msg
from tables.engine.catalogue import KINDS, KRONER
from tables.engine.reading import Reading, read_table
from tables.engine.table import Table


@dataclass(frozen=True, eq=False, kw_only=True)
class EditionTables:
    id: int
    valid_from: date
    extraordinary: bool = False
    digest: str = ""
    made_up: bool = False
    # Kroner per 100 euro.
    euro_rate: Decimal | None = None
    # By name and currency.
    tables: Mapping[tuple[str, str], Table] = field(repr=False)

    def read(self, table: str, coupon: Decimal, months: int | None = None, currency: str = KRONER) -> Reading:
        """Read the price for a coupon and a remaining term. One-column tables need no term."""
        if not coupon.is_finite():
            message = msg("The coupon must be a number.")
            raise InputError(Problem(message, code="not_a_number", field="coupon"))
        return _read(self, table, coupon, months, currency)

    def table(self, name: str, currency: str = KRONER) -> Table:
        if found := self.tables.get((name, currency)):
            return found
        if name not in KINDS:
            message = msg(
                "There is no table of prices called {table}. The tables are {names}.",
                table=name,
                names=", ".join(KINDS),
            )
            raise InputError(Problem(message, code="unknown_table"))
        message = msg(
            "The edition of {valid_from:date} has no table {table} ({currency}).",
            valid_from=self.valid_from,
            table=name,
            currency=currency,
        )
        raise InputError(Problem(message, code="table_missing"))


@lru_cache(maxsize=16384)
def _read(edition: EditionTables, name: str, coupon: Decimal, months: int | None, currency: str) -> Reading:
    table = edition.table(name, currency)
    if edition.extraordinary:
        heading = msg(
            "Table {table} in the extraordinary edition in force from {valid_from:date}.",
            table=table.label,
            valid_from=edition.valid_from,
        )
    else:
        heading = msg(
            "Table {table} in the edition in force from {valid_from:date}.",
            table=table.label,
            valid_from=edition.valid_from,
        )
    return read_table(table, coupon, months, heading)


def content_digest(
    valid_from: date,
    extraordinary: bool,
    made_up: bool,
    euro_rate: Decimal | None,
    stored_tables: Sequence[Mapping[str, Any]],
) -> str:
    """Return the SHA-256 hash of everything that can affect a price read from the edition."""
    content = {
        "valid_from": valid_from.isoformat(),
        "extraordinary": extraordinary,
        "made_up": made_up,
        "euro_rate": None if euro_rate is None else f"{euro_rate:.4f}",
        "tables": stored_tables,
    }
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
