"""The centres' tests in two steps: planning what must be priced, and testing with the prices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from dateutil.relativedelta import relativedelta

from bonds.figures.market import Market
from bonds.services import rates
from core.messages import Message, msg
from portfolios.cover.engine import lent, oere, shocks
from portfolios.cover.engine.book import KRONER, Book, Paper
from portfolios.cover.engine.centre import Centre
from portfolios.cover.engine.loans import Basis, Measured, at_prices
from portfolios.cover.engine.pool import Pool
from portfolios.cover.engine.positions import Held, Payment, Position, Role, Swap, Valued
from portfolios.cover.engine.verdict import tested
from portfolios.cover.repricing import Request

MOST_PAPERS = 10_000
_VALUE_AT_RISK_YEARS = 3


@dataclass(frozen=True)
class Plan:
    """What is left to do when the loans have been measured: price the requests, and test the centres.

    `gaps` says what may be missing from the figures, and applies to every centre.
    """

    basis: Basis
    centres: list[Centre]
    positions: list[Position]  # with the loans, paper by paper
    requests: list[Request]
    gaps: list[Message]


def plan_for(
    book: Book, loans: Measured, basis: Basis, centres: list[Centre], given: Sequence[Position]
) -> Plan:
    names = [centre.name for centre in centres]
    lent_out = [one for name in names for one in lent.loan_positions(book, loans, name)]
    held = [one for one in given if one.centre in names]
    requests: dict[Paper | Swap, Request] = {}
    # The positions that were given come first, so that they are priced however many the loans' papers are.
    for one in filter(_needs_model, [*held, *lent_out]):
        request = requests.get(one.terms, Request(one.terms))
        if one.role != Role.LOANS:
            requests[one.terms] = request._replace(stated=request.stated or one.price)
        elif one.terms in requests or len(requests) < MOST_PAPERS:
            requests[one.terms] = request._replace(loans_price=request.loans_price or one.price)
    positions = [one for one in lent_out if one.terms in requests]
    positions += _lumped(one for one in lent_out if one.terms not in requests)
    gaps = []
    if strays := sorted({one.centre for one in given} - {*names, *book.centres.values}):
        gaps.append(
            msg(
                "Some positions are in {names}, which has no loans and is not set up. They may belong here.",
                names=strays,
            )
        )
    return Plan(replace(basis, price_indices=None), centres, positions + held, [*requests.values()], gaps)


def _needs_model(position: Position) -> bool:
    return not (position.is_cash or position.role == Role.OPTION)


def _lumped(unpriced: Iterable[Position]) -> Iterator[Position]:
    """Yield the loans beyond MOST_PAPERS as one position for each centre and currency.

    The positions get terms that no row has, so they never take another paper's price.
    """
    nominals: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for one in unpriced:
        nominals[one.centre, one.terms.currency] += one.nominal
    for (centre, currency), nominal in nominals.items():
        yield Position(centre, Role.LOANS, nominal, Paper(currency=currency, maturity=date.max))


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


def with_tests(
    result: dict[str, Any], plan: Plan, valued: Iterable[Valued], book: Book, loans: Measured
) -> dict[str, Any]:
    """Return the result with each centre's tests added. `valued` has one value for each request, in order."""
    if not plan.centres:
        return result
    basis = plan.basis
    by_terms = dict(zip((request.terms for request in plan.requests), valued, strict=True))

    def held(position: Position) -> Held:
        is_priced = position.terms in by_terms and _needs_model(position)
        own = by_terms[position.terms] if is_priced else _without_model(position, basis.date)
        rate = basis.kroner_per_100(position.terms.currency)
        return Held(position, own, None if rate is None else float(rate) / 100)

    currencies = {position.terms.currency for position in plan.positions} - {KRONER}
    history = {currency: _exchange_history(currency, basis.date) for currency in currencies}
    at_market, pools = _at_market(book, loans, by_terms), {}
    for centre in plan.centres:
        totals = lent.loan_totals(book, loans, at_market, centre)
        totals = replace(totals, gaps=[*totals.gaps, *plan.gaps])
        own = [held(position) for position in plan.positions if position.centre == centre.name]
        pools[centre.name] = tested(Pool(centre, totals, own, basis, history))
    notices = list(result["notices"])
    markets = result["inputs"]["markets"]
    if any(Market(one["currency"], basis.date).fingerprint != one["digest"] for one in markets):
        notices.insert(
            0, msg("The market data changed during the run, so some figures may differ. Run it again.")
        )
    return result | {
        "centres": [centre | {"pool": pools.get(centre["name"])} for centre in result["centres"]],
        "notices": notices,
    }


def _at_market(book: Book, loans: Measured, by_terms: Mapping[Paper | Swap, Valued]) -> Measured:
    """Return the loans measured at the prices that value their papers.

    If a loan and its bond had different prices, the difference would look like capital.
    """
    prices = {terms: oere.factor_of(Decimal(one.price or 0)) for terms, one in by_terms.items()}
    price = book.papers.each(lambda paper: prices.get(paper, 0))
    return at_prices(book, loans, np.where(price > 0, price, loans.price))


def _exchange_history(currency: str, day: date) -> dict[date, Decimal]:
    first = day - relativedelta(years=_VALUE_AT_RISK_YEARS)
    return {on: rate for on, rate in rates.history(rates.FX_PREFIX + currency).items() if first <= on <= day}
