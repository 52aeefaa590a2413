"""Everything that an edition is built from. Each edition stores it, to be rebuilt from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, Self

from tables.engine.catalogue import Group

LONG_BOND = "LONG_BOND"
INDEX_REAL = "INDEX_REAL"
REFERENCE_AVERAGE = "REFERENCE_AVERAGE"
FX_EUR = "FX_EUR"

# An edition is rebuilt under the rules that it was built by. Those of version 1 mark no estimates.
RULES_VERSION = 2


class BondQuote(NamedTuple):
    day: date
    price: Decimal
    yield_percent: Decimal
    outstanding: Decimal | None = None


@dataclass(frozen=True)
class QuotedBond:
    isin: str
    name: str
    currency: str
    group: Group
    coupon: Decimal
    average_maturity: date
    quotes: tuple[BondQuote, ...] = ()


@dataclass(frozen=True)
class SuppliedYield:
    """A supplied average or, where it names a reporter, one institution's estimate."""

    currency: str
    group: Group
    coupon: Decimal | None
    term: int
    yield_percent: Decimal
    reporter: str = ""


class LeftOut(NamedTuple):
    """A series' quote of one day or, without a day, all its quotes, which a reviewer has left out."""

    isin: str
    day: date | None
    reason: str
    by: str


@dataclass(frozen=True)
class TableParameters:
    terms_per_year: Mapping[str, int]
    cl_add_on_points: Decimal
    ci_add_on_points: Decimal
    u_coupon: Decimal


@dataclass(frozen=True, kw_only=True)
class Inputs:
    # The edition's three trading days.
    days: tuple[date, ...]
    parameters: TableParameters
    bonds: tuple[QuotedBond, ...] = ()
    supplied: tuple[SuppliedYield, ...] = ()
    # By series, the readings that count.
    rates: Mapping[str, Mapping[date, Decimal]] = field(default_factory=dict)
    # The index-linked series, whose yields are real rates.
    index_bonds: tuple[QuotedBond, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    # The days of an extraordinary euro rate. The tables are then still those of `days`.
    euro_days: tuple[date, ...] = ()
    rules_version: int = RULES_VERSION

    def to_json(self) -> dict[str, Any]:
        later = {
            "index_bonds": [_bond_to_json(bond) for bond in self.index_bonds],
            "left_out": [[isin, day and day.isoformat(), *rest] for isin, day, *rest in self.left_out],
            "euro_days": [day.isoformat() for day in self.euro_days],
            "rules_version": self.rules_version if self.rules_version > 1 else None,
        }
        return {
            **{name: value for name, value in later.items() if value},
            "days": [day.isoformat() for day in self.days],
            "parameters": {
                "terms_per_year": dict(self.parameters.terms_per_year),
                "cl_add_on_points": _text(self.parameters.cl_add_on_points),
                "ci_add_on_points": _text(self.parameters.ci_add_on_points),
                "u_coupon": _text(self.parameters.u_coupon),
            },
            "bonds": [_bond_to_json(bond) for bond in self.bonds],
            "supplied": [
                {
                    "currency": supplied.currency,
                    "group": supplied.group.value,
                    "coupon": _text(supplied.coupon),
                    "term": supplied.term,
                    "yield": _text(supplied.yield_percent),
                    "reporter": supplied.reporter,
                }
                for supplied in self.supplied
            ],
            "rates": {
                series: {day.isoformat(): _text(value) for day, value in readings.items()}
                for series, readings in self.rates.items()
            },
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        parameters = data["parameters"]
        return cls(
            days=tuple(map(date.fromisoformat, data["days"])),
            parameters=TableParameters(
                parameters["terms_per_year"],
                Decimal(parameters["cl_add_on_points"]),
                Decimal(parameters["ci_add_on_points"]),
                Decimal(parameters["u_coupon"]),
            ),
            bonds=tuple(map(_bond_from_json, data["bonds"])),
            supplied=tuple(
                SuppliedYield(
                    row["currency"],
                    Group(row["group"]),
                    _optional(row["coupon"]),
                    row["term"],
                    Decimal(row["yield"]),
                    row["reporter"],
                )
                for row in data["supplied"]
            ),
            rates={
                series: {date.fromisoformat(day): Decimal(v) for day, v in sorted(readings.items())}
                for series, readings in data["rates"].items()
            },
            index_bonds=tuple(map(_bond_from_json, data.get("index_bonds", ()))),
            left_out=tuple(
                LeftOut(isin, day and date.fromisoformat(day), reason, by)
                for isin, day, reason, by in data.get("left_out", ())
            ),
            euro_days=tuple(map(date.fromisoformat, data.get("euro_days", ()))),
            rules_version=data.get("rules_version", 1),
        )


def _bond_to_json(bond: QuotedBond) -> dict[str, Any]:
    return {
        "isin": bond.isin,
        "name": bond.name,
        "currency": bond.currency,
        "group": bond.group.value,
        "coupon": _text(bond.coupon),
        "average_maturity": bond.average_maturity.isoformat(),
        "quotes": [[day.isoformat(), *map(_text, figures)] for day, *figures in bond.quotes],
    }


def _bond_from_json(data: Mapping[str, Any]) -> QuotedBond:
    return QuotedBond(
        data["isin"],
        data["name"],
        data["currency"],
        Group(data["group"]),
        Decimal(data["coupon"]),
        date.fromisoformat(data["average_maturity"]),
        tuple(
            BondQuote(date.fromisoformat(day), Decimal(price), Decimal(rate), _optional(amount))
            for day, price, rate, amount in data["quotes"]
        ),
    )


def _text(number: Decimal | None) -> str | None:
    return None if number is None else f"{number.normalize():f}"


def _optional(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
