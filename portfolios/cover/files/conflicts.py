"""Rows of a loan book that contradict each other."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.errors import Problem
from core.intake.account import with_count
from core.intake.runs import Row, Run
from core.messages import Message, msg
from portfolios.cover.engine.book import NO_PRIORITY, Book, key_of
from portfolios.cover.engine.oere import Flags, Ints, kroner
from valuation.engine.property_types import PROPERTIES


def checked(book: Book, faulty: Flags, run: Run) -> Book:
    """Note each conflict on the run, and return the book with each property's oldest valuation date.

    The messages name rows, and never a loan or a property.
    """
    _loans_twice(book, run)
    ranked = book.ranking[~faulty[book.ranking]]
    same = book.properties.codes[ranked[1:]] == book.properties.codes[ranked[:-1]]
    # Each loan that has another before it on its property, and that other loan.
    later, earlier = ranked[1:][same], ranked[:-1][same]

    def refuse(chosen: Flags, field: str, code: str, says: Callable[[int, int], Message]) -> None:
        for place, other in zip(later[chosen].tolist(), earlier[chosen].tolist(), strict=True):
            run.refuse(Problem(says(place, other), code), _row(book, place), field)

    def remark(chosen: Flags, field: str | None, message: Message) -> None:
        if chosen.any():
            run.remark(with_count(message, int(chosen.sum()) - 1), _row(book, later[chosen].min()), field)

    def differ(column: Ints) -> Flags:
        return column[later] != column[earlier]

    def two(here: object, there: object, other: int) -> Message:
        return msg(
            "The property has {here} here, but {there} in {place}.",
            here=here,
            there=there,
            place=_place(book, other),
        )

    def two_values(place: int, other: int) -> Message:
        here, there = (msg("{value:amount} kr", value=kroner(book.value[at])) for at in (place, other))
        return two(here, there, other)

    def two_types(place: int, other: int) -> Message:
        here, there = (PROPERTIES[book.lendings[at].property_type].label for at in (place, other))
        return two(here, there, other)

    def same_priority(place: int, other: int) -> Message:
        return msg(
            "The property already has a loan with priority {priority} in {place}.",
            priority=int(book.priority[place]),
            place=_place(book, other),
        )

    unranked = book.priority[later] == NO_PRIORITY
    refuse(differ(book.value), "property_value", "two_values", two_values)
    types = book.lendings.changed(lambda lending: lending.property_type).codes
    refuse(differ(types), "property_type", "two_types", two_types)
    refuse(~differ(book.priority) & ~unranked, "priority", "priority_repeats", same_priority)
    remark(
        unranked,
        None,
        msg("The loan has no priority. It ranks after those that have one, and in the order of the file."),
    )
    remark(
        book.prior_charges[later] < book.prior_charges[earlier],
        "prior_charges",
        msg(
            "An earlier loan on the property has larger prior charges. Each row must hold all of others' "
            "claims that rank before its loan."
        ),
    )
    added = book.prior_charges[later] - book.prior_charges[earlier]
    remark(
        (added > 0) & (abs(added - book.debt[earlier]) <= book.debt[earlier] // 10),
        "prior_charges",
        msg(
            "The prior charges seem to include the book's own earlier loan, which then counts twice. Give "
            "only others' claims."
        ),
    )
    remark(
        differ(book.valued_on) & ~differ(book.value),
        "valued_on",
        msg("The property's rows give different days for its valuation. The oldest counts."),
    )
    oldest = np.full(len(book.properties.values), book.valued_on.max())
    np.minimum.at(oldest, book.properties.codes, book.valued_on)
    indices = book.price_indices.codes
    refuse(
        differ(indices) & ~differ(types),
        "price_index",
        "two_indices",
        lambda place, other: two(book.price_indices[place], book.price_indices[other], other),
    )
    return replace(book, valued_on=oldest[book.properties.codes])


def _loans_twice(book: Book, run: Run) -> None:
    """Refuse both rows of a loan that is listed twice.

    Either may be the wrong one, and they may name two properties.
    """
    if len(set(map(key_of, book.loans))) == len(book):
        return
    firsts: dict[str, int] = {}
    told = set()
    for place, loan in enumerate(book.loans):
        if loan and (first := firsts.setdefault(key_of(loan), place)) != place:
            for own, other in ((first, place), (place, first)):
                if own not in told:
                    told.add(own)
                    message = msg("The same loan is also in {place}.", place=_place(book, other))
                    run.refuse(Problem(message, "loan_twice"), _row(book, own), "loan")


def _row(book: Book, place: int) -> Row:
    return Row(int(book.rows[place]), {}, book.worksheets[place])


def _place(book: Book, place: int) -> list[object]:
    return [*filter(None, [book.worksheets[place]]), msg("row {row}", row=int(book.rows[place]))]
