"""A measured book's loans as rows of text, a block at a time, for files, pages and the API."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import add
from typing import Any

import numpy as np

from core.messages import msg
from core.spreadsheets import guard_text
from portfolios.cover.engine.book import Book, Coded, key_of
from portfolios.cover.engine.explaining import explain
from portfolios.cover.engine.loans import Measured
from portfolios.cover.engine.oere import Ints
from valuation.engine.property_types import PROPERTIES

_BLOCK = 10_000
_OERE = np.array(["", *(f".{oere:02}" for oere in range(1, 100))], object)
_NAMES = ("loan", "property", "capital_centre")
# Names that neither need quotation marks in CSV nor could pass for a formula.
_are_plain = re.compile(r'(?:(?:\w[^\0",;\r\n]*+)?\0)*+').fullmatch

LABELS = {
    "loan": msg("Loan"),
    "property": msg("Property"),
    "capital_centre": msg("Capital centre"),
    "property_type": msg("Type of property"),
    "debt": msg("Debt that counts"),
    "property_value": msg("Property value"),
    "ranks_before": msg("Ranks before"),
    "ltv_pct": msg("LTV, %"),
    "limit_pct": msg("Limit, %"),
    "eligible": msg("Eligible"),
    "shortfall": msg("Shortfall"),
    "valued_on": msg("Valued on"),
    "indexed": msg("Indexed"),
    "overdue": msg("Overdue"),
    "left_out": msg("Left out"),
}
NUMBERS = ("debt", "property_value", "ranks_before", "ltv_pct", "limit_pct", "eligible", "shortfall")
FLAGS = ("indexed", "overdue", "left_out")
SHOWS = {
    "all": msg("All loans"),
    "shortfall": msg("Over the limit"),
    "overdue": msg("Overdue valuations"),
    "left_out": msg("Left out"),
}


def _amounts(oere: Ints) -> list[str]:
    whole, rest = np.divmod(oere, 100)
    return list(map(add, map(str, whole.tolist()), _OERE[rest].tolist()))


def _texts(column: Coded[str], places: Ints) -> list[str]:
    return list(map(column.values.__getitem__, column.codes[places].tolist()))


def _coded(numbers: Any, show: Any) -> Coded[str]:
    values, codes = np.unique(numbers, return_inverse=True)
    return Coded(codes, list(map(show, values.tolist())))


@dataclass(frozen=True, eq=False)
class Listing:
    book: Book
    loans: Measured

    @cached_property
    def _derived(self) -> dict[str, Any]:
        loans = self.loans
        return {"value": loans.fallen_value, "ltv": loans.ltv_pct, "shortfall": loans.shortfall}

    @cached_property
    def _types(self) -> Coded[str]:
        return self.book.lendings.changed(lambda lending: lending.property_type)

    def places(self, show: str = "all", *, centre: str | None = None, search: str = "") -> Ints:
        """Return the places of the loans that `show`, one of SHOWS, selects.

        They are in the file's order, but the shortfall list has the largest shortfall first. The overdue list
        has one loan of each property, with the longest overdue first.
        """
        book, loans = self.book, self.loans
        chosen = np.ones(len(book), bool) if centre is None else book.in_centre(centre)
        if words := key_of(search.strip()):
            in_loan = np.fromiter((words in key_of(loan) for loan in book.loans), bool, len(book))
            chosen &= in_loan | book.properties.each(lambda name: words in key_of(name), bool)
        chosen &= {
            "shortfall": loans.shortfall > 0,
            "overdue": loans.overdue,
            "left_out": ~loans.counted,
        }.get(show, True)
        places = np.flatnonzero(chosen)
        if show == "overdue":
            places = places[np.unique(book.properties.codes[places], return_index=True)[1]]
        order = {"shortfall": -loans.shortfall, "overdue": loans.due_on}.get(show)
        return places if order is None else places[np.argsort(order[places], kind="stable")]

    def columns(self, places: Ints) -> dict[str, list[Any]]:
        """Return the chosen loans' columns, keyed by name, with amounts in kroner.

        Numbers and dates are plain text. Those of a loan that is left out are None.
        """
        book, loans, derived, all_of = self.book, self.loans, self._derived, np.arange(len(places))
        found: dict[str, list[Any]] = {
            "loan": list(map(book.loans.__getitem__, places.tolist())),
            "property": _texts(book.properties, places),
            "capital_centre": _texts(book.centres, places),
            "property_type": _texts(self._types, places),
            "debt": _amounts(loans.debt[places]),
            "property_value": _amounts(derived["value"][places]),
            "ranks_before": _amounts(loans.before[places]),
            "ltv_pct": [f"{ltv:.2f}" if ltv < np.inf else None for ltv in derived["ltv"][places].tolist()],
            "limit_pct": _texts(_coded(loans.limit_pct[places], "{:g}".format), all_of),
            "eligible": _amounts(loans.eligible[places]),
            "shortfall": _amounts(derived["shortfall"][places]),
            "valued_on": _texts(
                _coded(book.valued_on[places], lambda day: str(date.fromordinal(day))), all_of
            ),
            "indexed": (loans.index_factor[places] > 0).tolist(),
            "overdue": loans.overdue[places].tolist(),
            "left_out": (~loans.counted[places]).tolist(),
        }
        for row in np.flatnonzero(~loans.counted[places]).tolist():
            for name in (*NUMBERS, "valued_on"):
                found[name][row] = None
        return found

    def _blocks(self, places: Ints) -> Iterator[dict[str, list[Any]]]:
        for first in range(0, len(places), _BLOCK):
            yield self.columns(places[first : first + _BLOCK])

    def records(self, places: Ints) -> Iterator[dict[str, Any]]:
        for block in self._blocks(places):
            yield from (dict(zip(block, row, strict=True)) for row in zip(*block.values(), strict=True))

    def explained(self, places: Ints) -> list[dict[str, Any]]:
        """Return each loan's record with its explanation and its number in the book, counted from 1."""
        return [
            {"number": place + 1, **record, "explanation": explain(self.book, self.loans, place)}
            for place, record in zip(places.tolist(), self.records(places), strict=True)
        ]

    def cells(self, places: Ints) -> Iterator[list[object]]:
        """Yield each loan as a row for a workbook, with numbers as Decimal and dates as dates."""
        types: dict[str, Any] = dict.fromkeys(NUMBERS, Decimal) | {"valued_on": date.fromisoformat}
        types["property_type"] = {name: str(kind.label) for name, kind in PROPERTIES.items()}.get
        for record in self.records(places):
            yield [types[name](text) if text and name in types else text for name, text in record.items()]

    def csv_pieces(self, places: Ints, *, danish: bool = False) -> Iterator[str]:
        """Yield the loans as CSV text, a block at a time.

        `danish` is for Danish Excel: a byte-order mark, Danish headers, semicolons and decimal commas.
        """
        delimiter, answers = (";", ("nej", "ja")) if danish else (",", ("no", "yes"))
        header = [label.render("da") for label in LABELS.values()] if danish else LABELS
        yield "\ufeff" * danish + _csv([header], delimiter)
        for block in self._blocks(places):
            is_plain = not any(block["left_out"]) and None not in block["ltv_pct"]
            block |= {name: list(map(answers.__getitem__, block[name])) for name in FLAGS}
            if danish:
                block |= {name: [text and text.replace(".", ",") for text in block[name]] for name in NUMBERS}
            if is_plain and all(_are_plain("\0".join(block[name]) + "\0") for name in _NAMES):
                yield "\r\n".join(map(delimiter.join, zip(*block.values(), strict=True))) + "\r\n"
            else:
                block |= {name: list(map(guard_text, block[name])) for name in _NAMES}
                yield _csv(zip(*block.values(), strict=True), delimiter)


def _csv(rows: Iterable[Iterable[object]], delimiter: str) -> str:
    stream = io.StringIO(newline="")
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue()
