"""A book's whole result. The job and the command both come through here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from dateutil.relativedelta import relativedelta

from bonds.figures.market import Market
from bonds.services import rates
from core.intake.sources import Source
from core.messages import Message, msg
from portfolios.cover import basis as loading
from portfolios.cover.engine import pools, shocks
from portfolios.cover.engine.book import KRONER, Book, Paper
from portfolios.cover.engine.centre import Centre, CentreNames
from portfolios.cover.engine.change import Side, change_between
from portfolios.cover.engine.explaining import cautions
from portfolios.cover.engine.loans import Basis, Measured, measure
from portfolios.cover.engine.outcomes import LoanTotals, Pool
from portfolios.cover.engine.positions import Held, Payment, Position, Role, Swap, Valued
from portfolios.cover.engine.summary import summarise
from portfolios.cover.files.positions import read_positions
from portfolios.cover.repricing import Request

MOST_PAPERS = 10_000
_LISTED_FAULTS = 200
_VALUE_AT_RISK_YEARS = 3


@dataclass(frozen=True)
class Plan:
    """What is left to do when the loans have been measured: price the requests, and test the centres."""

    basis: Basis
    centres: list[tuple[Centre, LoanTotals]]
    positions: list[Position]  # with the loans, paper by paper
    requests: list[Request]


@dataclass(frozen=True)
class Analysed:
    loans: Measured
    result: dict[str, Any]
    plan: Plan


def positions_in(source: Source, day: date, names: CentreNames) -> tuple[list[Position], list[Message]]:
    return read_positions(source, day, names, loading.series_currencies)


def analyse_loans(
    book: Book,
    day: date,
    *,
    centres: Sequence[Centre] = (),
    positions: Sequence[Position] = (),
    last: tuple[date, Side] | None = None,
    indexed: bool = False,
    price_fall_pct: Decimal = Decimal(0),
) -> Analysed:
    """All but the centres' tests. Without positions, no centre is tested."""
    currencies = {position.terms.currency for position in positions}
    basis = loading.load_basis(
        book, day, currencies=currencies, indexed=indexed, price_fall_pct=price_fall_pct
    )
    loans = measure(book, basis)
    changes = change_between(last[1], Side(book, loans)) if last else {}
    names = sorted({*book.centres.values, *(position.centre for position in positions)})
    whole = summarise(book, loans, np.ones(len(book), bool))

    def of_centre(name: str) -> dict[str, Any]:
        own = whole if book.centres.values == [name] else summarise(book, loans, pools.loans_of(book, name))
        return {"name": name, **own, "change": changes.get(name), "pool": None}

    plan = _plan(book, loans, basis, [one for one in centres if positions and one.name in names], positions)
    markets = sorted({request.terms.currency for request in plan.requests})
    result = {
        "date": day,
        "price_fall_pct": price_fall_pct,
        "indexed": indexed,
        **whole,
        "last_date": last[0] if last else None,
        "last_incomplete": _last_incomplete(last[1].loans) if last else None,
        "change": changes.get(None),
        "centres": [of_centre(name) for name in names],
        "notices": [*book.notices, *cautions(book, loans, basis)],
        "faults": [fault.as_message() for fault in loans.faults[:_LISTED_FAULTS]],
        "fault_count": len(loans.faults),
        "inputs": loading.described(book, basis)
        | {"markets": [loading.described_market(c, day) for c in markets]},
    }
    return Analysed(loans, result, plan)


def _last_incomplete(loans: Measured) -> Message | None:
    count = int((~loans.counted).sum())
    return msg("Loans that the last book's totals leave out: {count:number}.", count=count) if count else None


def _plan(
    book: Book, loans: Measured, basis: Basis, centres: list[Centre], given: Sequence[Position]
) -> Plan:
    names = [centre.name for centre in centres]
    positions = [one for name in names for one in pools.loan_positions(book, loans, name)]
    positions += [one for one in given if one.centre in names]
    requests: dict[Paper | Swap, Request] = {}
    # The positions that were given come first, so that they are priced however many the loans' papers are.
    for one in sorted(positions, key=lambda one: one.role == Role.LOANS):
        if not (one.is_cash or one.role == Role.OPTION):
            request = requests.get(one.terms, Request(one.terms))
            if one.role == Role.LOANS:
                requests[one.terms] = request._replace(loans_price=request.loans_price or one.price)
            else:
                requests[one.terms] = request._replace(stated=request.stated or one.price)
    totals = [(centre, pools.loan_totals(book, loans, centre)) for centre in centres]
    return Plan(replace(basis, price_indices=None), totals, positions, list(requests.values())[:MOST_PAPERS])


def _without_model(position: Position, day: date) -> Valued:
    price = None if position.price is None else float(position.price)
    if position.is_cash:
        assert isinstance(position.terms, Paper)
        values = dict.fromkeys([shocks.BASE, *(shock.name for shock in shocks.ALL)], price or 100.0)
        interest = Payment(day + relativedelta(years=1), float(position.terms.coupon_pct or 0))
        return Valued(price or 100.0, values, [interest])
    if position.role == Role.OPTION:
        return Valued(price, problem=msg("There is no model for hedging options."))
    return Valued(problem=msg("A run prices at most {limit:number} different papers.", limit=MOST_PAPERS))


def with_tests(result: dict[str, Any], plan: Plan, valued: Iterable[Valued]) -> dict[str, Any]:
    """The result with each centre's tests. `valued` answers the plan's requests."""
    basis = plan.basis
    by_terms = dict(zip((request.terms for request in plan.requests), valued, strict=True))

    def held(position: Position) -> Held:
        is_priced = position.terms in by_terms and not (position.is_cash or position.role == Role.OPTION)
        own = by_terms[position.terms] if is_priced else _without_model(position, basis.date)
        rate = basis.kroner_per_100(position.terms.currency)
        return Held(position, own, None if rate is None else float(rate) / 100)

    currencies = sorted({position.terms.currency for position in plan.positions})
    history = {
        currency: _exchange_history(currency, basis.date) for currency in currencies if currency != KRONER
    }
    tested = {}
    for centre, loans in plan.centres:
        own = [held(position) for position in plan.positions if position.centre == centre.name]
        tested[centre.name] = pools.tested(Pool(centre, loans, own, basis, history))
    notices = list(result["notices"])
    if any(
        Market(one["currency"], basis.date).fingerprint != one["digest"]
        for one in result["inputs"]["markets"]
    ):
        notices.insert(
            0, msg("The market data changed during the run, so some figures may differ. Run it again.")
        )
    return result | {
        "centres": [centre | {"pool": tested.get(centre["name"])} for centre in result["centres"]],
        "notices": notices,
    }


def _exchange_history(currency: str, day: date) -> dict[date, Decimal]:
    first = day - relativedelta(years=_VALUE_AT_RISK_YEARS)
    return {on: rate for on, rate in rates.history(rates.FX_PREFIX + currency).items() if first <= on <= day}
