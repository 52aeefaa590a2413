"""A loan book, held as columns. A loan's "place" is its index in them, from 0, in the order of the file."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from core.errors import Problem
from core.messages import Message
from portfolios.cover.engine.oere import Flags, Ints
from valuation.engine.property_types import PROPERTIES, RO

T = TypeVar("T")
U = TypeVar("U")

KRONER = "DKK"
NO_PRIORITY = 10**6  # ranks after every stated one

_SPACE_BESIDE_A_LETTER = re.compile(r" (?:(?![0-9])|(?<![0-9] ))")
_is_dressed_number = re.compile(r"([0-9]{1,3}(?:[., ][0-9]{3})+|[0-9]+)(?:[.,]00?)?").fullmatch


def key_of(name: str) -> str:
    """Return the key by which the spellings of a loan's or a property's name are compared.

    Case makes no difference. Nor do spaces, commas and full stops, except that they keep two numbers apart:
    “12 A, 2. th” is “12A 2.th”, but “1, 2. th” is not “12. th”. What a spreadsheet does to a number is
    undone: 0012345, 12.345 and 12345.0 have the same key.
    """
    if name.isalnum():
        key = name.casefold()
    elif number := _is_dressed_number(name):
        key = re.sub("[., ]", "", number[1])
    else:
        words = name.replace(",", " ").replace(".", " ").casefold().split()
        key = _SPACE_BESIDE_A_LETTER.sub("", " ".join(words)) or name
    return key.lstrip("0") or key


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    """A column with few different values.

    `codes` holds, for each loan, the index of its value in `values`.
    """

    codes: Ints
    values: list[T]

    def __getitem__(self, place: int) -> T:
        return self.values[self.codes[place]]

    def each(self, of_value: Callable[[T], Any], dtype: Any = np.int64) -> NDArray[Any]:
        """Return `of_value(value)` for each loan. The function is called once for each different value."""
        return np.array([of_value(value) for value in self.values], dtype)[self.codes]

    def changed(self, change: Callable[[T], U]) -> "Coded[U]":
        """Return the column with `change` applied to each value. Values that become equal share a code."""
        places: dict[U, int] = {}
        codes = self.each(lambda value: places.setdefault(change(value), len(places)))
        return Coded(codes, list(places))


def combined(make: Callable[..., T], columns: Sequence[Coded[Any]]) -> Coded[T]:
    """Return one column of `make(*values)`, which is called once for each combination that the loans have."""
    codes = np.zeros(len(columns[0].codes), np.int64)
    firsts = np.zeros(1, np.int64)
    for column in (column for column in columns if len(column.values) > 1):
        _, firsts, codes = np.unique(
            codes * len(column.values) + column.codes, return_index=True, return_inverse=True
        )
    return Coded(codes, [make(*(column[first] for column in columns)) for first in firsts.tolist()])


class Lending(NamedTuple):
    """What decides a loan's lending limit. The type and the funding are empty in a faulty row."""

    property_type: str
    funding: str
    long_loan: bool
    commercially_let: bool
    extra_collateral: bool

    @property
    def would_be_lower_if_long(self) -> bool:
        """Return whether the loan does not count as long, and would have a lower limit if it did."""
        has_lower = self.property_type and PROPERTIES[self.property_type].if_long_sdo_loan
        return bool(has_lower) and self.funding != RO and not self.long_loan


class Paper(NamedTuple):
    """What decides the payments of a loan or a bond: a registered series, or fixed-rate terms of its own."""

    isin: str = ""
    currency: str = KRONER
    coupon_pct: Decimal | None = None
    maturity: date | None = None
    amortisation: str = ""
    callable: bool | None = None
    terms_per_year: int | None = None
    loan_years: Decimal | None = None
    interest_only_years: Decimal | None = None

    def with_usual_terms(self) -> "Paper":
        """Return the paper with the usual terms a year if it states none: 1 for a bullet, and else 4."""
        return self._replace(
            terms_per_year=self.terms_per_year or (1 if self.amortisation == "bullet" else 4)
        )


@dataclass(frozen=True, eq=False)
class Book:
    """The loans of one file, as columns.

    Amounts are in øre, except that the debt is in hundredths of its paper's currency. A loan that is `faulty`
    has a fault in its own row, or in that of another loan on its property.
    """

    loans: list[str]
    rows: Ints
    worksheets: Coded[str | None]
    properties: Coded[str]
    centres: Coded[str]
    lendings: Coded[Lending]
    papers: Coded[Paper]
    price_indices: Coded[str]
    value: Ints
    valued_on: Ints  # ordinals of dates
    debt: Ints
    prior_charges: Ints
    priority: Ints
    price: Ints  # see `oere.ONE`; 0 where the row has none
    faulty: Flags
    faults: list[Problem]
    notices: list[Message]

    def __len__(self) -> int:
        return len(self.loans)

    @cached_property
    def ranking(self) -> Ints:
        """Return the loans' places, sorted by property and then by priority. The file's order breaks ties."""
        return np.lexsort((self.priority, self.properties.codes))

    def earlier(self, amounts: Ints) -> Ints:
        """Return, for each loan, the sum of `amounts` for the book's earlier loans on its property."""
        ranked, properties = amounts[self.ranking], self.properties.codes[self.ranking]
        before = np.cumsum(ranked) - ranked
        is_first = np.r_[True, properties[1:] != properties[:-1]]
        found = np.empty_like(amounts)
        found[self.ranking] = before - before[is_first][np.cumsum(is_first) - 1]
        return found

    def with_centres(self, centre_of: Callable[[str], str]) -> "Book":
        return replace(self, centres=self.centres.changed(centre_of))

    def in_centre(self, name: str) -> Flags:
        return self.centres.each(lambda centre: centre == name, bool)

    def on_same_property(self, chosen: Flags) -> Flags:
        """Return flags for the chosen loans and for all other loans on their properties."""
        hit = np.zeros(len(self.properties.values), bool)
        hit[self.properties.codes[chosen]] = True
        return hit[self.properties.codes]

    def neighbours(self, place: int) -> list[int]:
        """Return the places of all loans on this loan's property, in order of priority."""
        places = np.flatnonzero(self.properties.codes == self.properties.codes[place])
        return sorted(places.tolist(), key=lambda one: self.priority[one])

    def at(self, place: int, message: Message, code: str, field: str | None = None) -> Problem:
        return Problem(message, code, field, row=int(self.rows[place]), source=self.worksheets[place])
