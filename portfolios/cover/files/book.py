"""Reading a loan book from CSV or XLSX. A faulty row leaves out only the loans on its property."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from core.collecting import collecting_seldom
from core.errors import InputError, Problem
from core.intake import slips
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import refusal
from core.messages import msg
from portfolios.cover.engine import oere
from portfolios.cover.engine.book import KRONER, NO_PRIORITY, Book, Coded, Lending, Paper, combined, key_of
from portfolios.cover.engine.centre import CentreNames
from portfolios.cover.files import conflicts
from portfolios.cover.files.cells import Columns
from portfolios.cover.files.columns import PAPER
from portfolios.cover.files.loan_columns import COLUMNS
from valuation.engine.property_types import is_long_loan

MAX_CENTRES = 100
MAX_DEBT = 10**14  # kroner in one book; sums in øre then stay far inside 64 bits


def _lending(kind: Any, funding: Any, years: Any, interest_only: Any, let: Any, extra: Any) -> Lending:
    return Lending(kind or "", funding or "", is_long_loan(years, interest_only), bool(let), bool(extra))


def _paper(isin: Any, currency: Any, *terms: Any) -> Paper:
    """Return a row's paper. The row's own terms are used only for a fixed-rate loan that names no series.

    `terms` are the rest of the columns in PAPER, and then the loan's years, interest-only years and rate
    type.
    """
    *own, years, interest_only, rate_type = terms
    if isin or rate_type != "fixed":
        return Paper(isin or "", currency or KRONER)
    paper = Paper("", currency or KRONER, *own).with_usual_terms()
    if not (paper.maturity and paper.amortisation) or paper.coupon_pct is None or paper.callable is None:
        return Paper("", paper.currency)
    return paper._replace(loan_years=years, interest_only_years=interest_only) if interest_only else paper


def _properties(names: list[str]) -> Coded[str]:
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(key, len(places)) for key in map(key_of, names)])
    _, firsts = np.unique(codes, return_index=True)
    return Coded(codes, [names[first] for first in firsts.tolist()])


@collecting_seldom()
def read_book(source: Source, centre_of: Callable[[str], str] | None = None) -> Book:
    """Read a loan book, or raise InputError if none of it can be used.

    `centre_of` gives the name of the centre that a cell's text stands for.
    """
    run = Run(source, needs_all_rows=True)
    try:
        found = Columns(run)
        if not len(found.rows):
            run.stop_if_refused()
            raise refusal(msg("The file has no loans."), "no_rows")
        book = _book(found, centre_of or CentreNames())
        _check_size(book)
        return _with_faults(conflicts.checked(book, _faulty(book, run), run), run)
    except InputError as error:
        raise InputError(*run.causes, *error.problems) from None


def _book(found: Columns, centre_of: Callable[[str], str]) -> Book:
    amounts = {name: found.amounts(name) for name in ("property_value", "debt", "bond_debt", "prior_charges")}
    coded = {c.name: found.coded(c.name) for c in COLUMNS if c.name not in (*amounts, *found.names)}
    _doubt_units(found, amounts, coded)
    if len(found.worksheets.values) > 1 and "capital_centre" not in found.present:
        found.run.notice(
            msg("A worksheet's name is not read as a capital centre. Name the centre in a column.")
        )

    def combine(make: Any, *names: str) -> Coded[Any]:
        return combined(make, [coded[name] for name in names]).changed(lambda value: value)

    years = ("loan_years", "interest_only_years")
    lendings = combine(_lending, "property_type", "funding", *years, "commercially_let", "extra_collateral")
    _doubt_limits(found, lendings, coded)
    return Book(
        loans=found.names["loan"],
        rows=found.rows,
        worksheets=found.worksheets,
        properties=_properties(found.names.pop("property")),
        centres=coded["capital_centre"].changed(centre_of),
        lendings=lendings,
        papers=combine(_paper, *(column.name for column in PAPER), *years, "rate_type"),
        price_indices=combine(lambda name, kind: name or kind or "", "price_index", "property_type"),
        value=amounts["property_value"],
        valued_on=coded["valued_on"].each(lambda day: (day or date.min).toordinal()),
        debt=np.where(amounts["bond_debt"] > 0, amounts["bond_debt"], amounts["debt"]),
        prior_charges=amounts["prior_charges"],
        priority=coded["priority"].each(lambda priority: NO_PRIORITY if priority is None else priority),
        price=coded["price"].each(lambda price: oere.factor_of(price or Decimal(0))),
        faulty=np.zeros(len(found.rows), bool),
        faults=[],
        notices=[],
    )


def _doubt_units(found: Columns, amounts: dict[str, oere.Ints], coded: dict[str, Coded[Any]]) -> None:
    """Check each column's smallest and largest number for a likely mistake, such as a wrong unit."""
    for column in (column for column in COLUMNS if column.plausible and column.name in found.present):
        name = column.name
        numbers = amounts[name] / 100 if name in amounts else coded[name].each(lambda one: one or 0, float)
        if len(filled := np.flatnonzero(numbers)):
            ends = sorted({int(filled[pick(numbers[filled])]) for pick in (np.argmin, np.argmax)})
            rows = [
                Row(int(found.rows[at]), {name: Decimal(str(numbers[at]))}, found.worksheets[at])
                for at in ends
            ]
            slips.check([column], None, rows, found.run)


def _doubt_limits(found: Columns, lendings: Coded[Lending], coded: dict[str, Coded[Any]]) -> None:
    may_be_lower = lendings.each(lambda one: one.would_be_lower_if_long, bool)
    unknown = may_be_lower & coded["loan_years"].each(lambda years: years is None, bool)
    if unknown.any():
        message = msg(
            "Loans on housing with no term stated: {count:number}. They are taken to run at most 30 years. "
            "A longer loan has a lower limit, so give “loan_years” and “interest_only_years”.",
            count=int(unknown.sum()),
        )
        found.run.notice(message)
    bullets = (
        may_be_lower
        & coded["amortisation"].each(lambda shape: shape == "bullet", bool)
        & coded["interest_only_years"].each(lambda years: years is None, bool)
        & coded["loan_years"].each(lambda years: is_long_loan(years, interest_only_years=years), bool)
    )
    if bullets.any():
        message = msg(
            "Bullet loans on housing that run over 10 years: {count:number}. If they are interest-only for "
            "that long, they have a lower limit, so give “interest_only_years”.",
            count=int(bullets.sum()),
        )
        found.run.notice(message)


def _check_size(book: Book) -> None:
    if len(book.centres.values) > MAX_CENTRES:
        raise refusal(
            msg("The file names more than {limit} capital centres.", limit=MAX_CENTRES), "too_large"
        )
    if book.debt.sum(dtype=float) > MAX_DEBT * 100:
        raise refusal(msg("The debts add up to more than {limit:amount} kr.", limit=MAX_DEBT), "too_large")


def _faulty(book: Book, run: Run) -> oere.Flags:
    """Return flags for the loans that have a fault.

    A fault outside the loans' rows refuses the whole file.
    """
    faulty, placed = np.zeros(len(book), bool), list[Problem]()
    for code, sheet in enumerate(book.worksheets.values):
        own = [problem for problem in run.problems if problem.source == sheet]
        on_sheet = book.worksheets.codes == code
        faulty |= on_sheet & np.isin(book.rows, [problem.row or 0 for problem in own])
        rows = set(book.rows[on_sheet & faulty].tolist())
        placed += (problem for problem in own if problem.row in rows)
    if len(placed) < len(run.problems):
        raise InputError(*run.problems)
    return faulty


def _with_faults(book: Book, run: Run) -> Book:
    faulty = book.on_same_property(_faulty(book, run))
    faults = sorted(run.problems, key=lambda problem: (problem.source or "", problem.row or 0))
    if faulty.all():
        raise InputError(*faults)
    return replace(book, faulty=faulty, faults=faults, notices=run.notices)
