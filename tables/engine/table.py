"""One conversion table: its cells, the step that made each, and its stored form."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

from core.messages import Message, msg
from tables.engine.catalogue import KINDS, TableKind


class Step(StrEnum):
    """What made a cell."""

    QUOTED = "quoted"
    NEAREST_RATE = "nearest_rate"
    BETWEEN_COUPONS = "between_coupons"
    BETWEEN_TERMS = "between_terms"
    BEYOND_TERMS = "beyond_terms"
    SINGLE_RATE = "single_rate"
    IMPORTED = "imported"

    @property
    def filled_in(self) -> bool:
        return self not in (Step.QUOTED, Step.SINGLE_RATE, Step.IMPORTED)

    @property
    def label(self) -> Message:
        return _LABELS[self]


_LABELS = {
    Step.QUOTED: msg("Step 1: priced from its own average"),
    Step.NEAREST_RATE: msg("Step 2: priced at the nearest quoted coupon's rate"),
    Step.BETWEEN_COUPONS: msg("Step 3: interpolated between coupons"),
    Step.BETWEEN_TERMS: msg("Step 4: interpolated between terms"),
    Step.BEYOND_TERMS: msg("Step 4: extrapolated past the last term"),
    Step.SINGLE_RATE: msg("Priced from the table's one rate"),
    Step.IMPORTED: msg("Imported as published"),
}
# Stored editions hold one of these letters a cell, in upper case where the cap was applied.
_LETTERS = {
    Step.QUOTED: "q",
    Step.NEAREST_RATE: "n",
    Step.BETWEEN_COUPONS: "c",
    Step.BETWEEN_TERMS: "t",
    Step.BEYOND_TERMS: "x",
    Step.SINGLE_RATE: "r",
    Step.IMPORTED: "i",
}
_STEPS = {letter: step for step, letter in _LETTERS.items()}


class Cell(NamedTuple):
    price: Decimal | None
    step: Step
    capped: bool = False


# Coupon and term in years; None where a rate holds for every coupon, or for every term.
RateKey = tuple[Decimal | None, int | None]


@dataclass(frozen=True)
class Table:
    name: str
    currency: str
    coupons: tuple[Decimal, ...]
    # By term in years (None in a one-column table), a cell for each coupon.
    columns: Mapping[int | None, tuple[Cell, ...]]
    # The effective rates in per cent that it was built from. An imported table has none.
    rates: Mapping[RateKey, Decimal] = field(default_factory=dict)
    # Those of the rates that are institutions' estimates.
    estimated: frozenset[RateKey] = frozenset()

    @property
    def kind(self) -> TableKind:
        return KINDS[self.name]

    @property
    def label(self) -> str:
        return f"{self.name} ({self.currency})"

    @cached_property
    def _rows(self) -> dict[Decimal, int]:
        return {coupon: row for row, coupon in enumerate(self.coupons)}

    def cell(self, coupon: Decimal, term: int | None) -> Cell | None:
        row = self._rows.get(coupon)
        if row is None or term not in self.columns:
            return None
        return self.columns[term][row]

    def price(self, coupon: Decimal, term: int | None) -> Decimal | None:
        cell = self.cell(coupon, term)
        return cell.price if cell else None

    def cells(self) -> Iterator[tuple[Decimal, int | None, Cell]]:
        """Yield every cell with its coupon and term, row by row."""
        for row, coupon in enumerate(self.coupons):
            for term, column in self.columns.items():
                yield coupon, term, column[row]

    def beyond_official_range(self, coupon: Decimal) -> bool:
        return coupon < self.kind.first_coupon

    def to_json(self) -> dict[str, Any]:
        estimated = [[None if c is None else f"{c:.1f}", term] for c, term in sorted(self.estimated)]
        return {
            "table": self.name,
            "currency": self.currency,
            "coupons": [f"{coupon:.1f}" for coupon in self.coupons],
            "columns": [
                {
                    "term": term,
                    "prices": [str(cell.price) if cell.price else None for cell in column],
                    "steps": "".join(
                        _LETTERS[step].upper() if capped else _LETTERS[step] for _, step, capped in column
                    ),
                }
                for term, column in self.columns.items()
            ],
            "rates": [
                [None if coupon is None else f"{coupon:.1f}", term, f"{rate.normalize():f}"]
                for (coupon, term), rate in sorted(self.rates.items())
            ],
            **({"estimated": estimated} if estimated else {}),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(
            name=data["table"],
            currency=data["currency"],
            coupons=tuple(map(Decimal, data["coupons"])),
            columns={
                column["term"]: tuple(map(_stored_cell, column["prices"], column["steps"]))
                for column in data["columns"]
            },
            rates={
                (None if coupon is None else Decimal(coupon), term): Decimal(rate)
                for coupon, term, rate in data["rates"]
            },
            estimated=frozenset(
                (None if coupon is None else Decimal(coupon), term)
                for coupon, term in data.get("estimated", ())
            ),
        )


@lru_cache(maxsize=32768)
def _stored_cell(price: str | None, letter: str) -> Cell:
    # Editions repeat the same few thousand cells, so sharing them keeps many editions small.
    return Cell(Decimal(price) if price else None, _STEPS[letter.lower()], letter.isupper())
