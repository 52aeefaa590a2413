"""From a measured book to each centre's positions, and from those to its tests."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from core.messages import Message, msg
from portfolios.cover.engine import oere, shocks
from portfolios.cover.engine.book import Book
from portfolios.cover.engine.centre import GENERAL, Centre
from portfolios.cover.engine.cover import cover_tests
from portfolios.cover.engine.general import general_tests
from portfolios.cover.engine.loans import Measured
from portfolios.cover.engine.oere import Flags, sums_by
from portfolios.cover.engine.outcomes import (
    BREACHED,
    INCOMPLETE,
    PASSED,
    LoanTotals,
    Pool,
    title_of,
    whole,
)
from portfolios.cover.engine.positions import Held, Position, Role
from portfolios.cover.engine.specific import own_securities, specific_tests

RESIDENTIAL = frozenset({"dwelling", "holiday_home", "rental_housing"})
NO_CENTRE = ""


def loans_of(book: Book, name: str) -> Flags:
    return book.centres.each(lambda centre: centre == name, bool)


def loan_positions(book: Book, loans: Measured, name: str) -> Iterator[Position]:
    """The centre's loans, added up by paper. The price is their mean, if all of them have one."""
    chosen, size = loans_of(book, name) & loans.counted, len(book.papers.values)
    codes, debt, price = book.papers.codes[chosen], book.debt[chosen], loans.price[chosen]
    nominals = sums_by(codes, debt, size)
    worth, unpriced = np.bincount(codes, debt * 1.0 * price, size), sums_by(codes, debt * (price == 0), size)
    for code in np.flatnonzero(nominals).tolist():
        mean = None if unpriced[code] else oere.per_100(round(worth[code] / nominals[code]))
        yield Position(name, Role.LOANS, oere.kroner(nominals[code]), book.papers.values[code], price=mean)


def loan_totals(book: Book, loans: Measured, centre: Centre) -> LoanTotals:
    own = loans_of(book, centre.name)
    residential = book.lendings.each(lambda lending: lending.property_type in RESIDENTIAL, bool)
    share = np.divide(loans.eligible, loans.debt, out=np.zeros(len(book)), where=loans.debt > 0)
    gaps: list[Message] = []
    # A faulty row may have lost the name of its centre.
    if count := int((~loans.counted & (own | loans_of(book, NO_CENTRE))).sum()):
        gaps.append(msg("Loans that are left out for faults in their rows: {count:number}.", count=count))
    if count := int((own & loans.counted & (loans.is_ro != (centre.bond_type == "ro"))).sum()):
        gaps.append(msg("Loans whose funding is not the centre's type of bond: {count:number}.", count=count))
    return LoanTotals(
        eligible=loans.eligible[own].sum() / 100,
        eligible_nominal=float(loans.nominal[own] @ share[own]) / 100,
        shortfall=loans.shortfall[own].sum() / 100,
        without_price=loans.debt[own & (loans.price == 0)].sum() / 100,
        residential_nominal=loans.nominal[own & residential].sum() / 100,
        commercial_nominal=loans.nominal[own & ~residential].sum() / 100,
        gaps=gaps,
    )


def tested(pool: Pool) -> dict[str, Any]:
    """The centre's figures in whole kroner, its tests and its positions."""
    balance = [*(general_tests if pool.centre.principle == GENERAL else specific_tests)(pool)]
    if any(map(pool.is_own_security, pool.held)):
        balance.append(own_securities(pool))
    groups = {"cover": cover_tests(pool), "balance": balance}
    tests = [{"group": group, **one.to_json()} for group, outcomes in groups.items() for one in outcomes]
    states = {test["state"] for test in tests}
    return {
        **asdict(pool.centre),
        "state": next(state for state in (BREACHED, INCOMPLETE, PASSED) if state in states),
        "incomplete": msg("These figures leave something out. The tests say what.") if pool.gaps() else None,
        "cover": whole(pool.cover),
        "bonds": whole(pool.bonds),
        "reserves": whole(pool.reserves),
        "overcollateralisation": whole(pool.overcollateralisation),
        "mandatory": whole(pool.mandatory),
        "excess": whole(pool.excess),
        "junior_bonds": whole(max(pool.loans.shortfall - pool.reserves, 0.0)),
        "tests": tests,
        "positions": [_position(one) for one in pool.held],
        "notes": list(_notes(pool)),
    }


def _position(one: Held) -> dict[str, Any]:
    valued, has_rate = one.valued, one.kroner_per_unit is not None
    is_priced, base = has_rate and valued.values is not None, one.value_in(shocks.BASE)
    return {
        "kind": one.role.value,
        "name": one.position.name or valued.name,
        "currency": one.currency,
        "nominal": one.position.nominal,
        "price": valued.price,
        "spread_bp": valued.spread_bp,
        "present_value": whole(base) if is_priced else None,
        "changes": {s.name: whole(one.value_in(s.name) - base) for s in shocks.ALL} if is_priced else None,
        "problem": valued.problem,
    }


def _notes(pool: Pool) -> Iterator[Message]:
    """Each of the models' notes once, with the first position that has it."""
    having: dict[Message, list[Held]] = {}
    for one in pool.held:
        for note in one.valued.notes:
            having.setdefault(note, []).append(one)
    for note, (first, *others) in having.items():
        where = msg("{first} and {count:number} more", first=title_of(first), count=len(others))
        yield Message("{where}: {what}", where=where if others else title_of(first), what=note)
