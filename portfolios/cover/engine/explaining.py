"""Sentences that explain one loan's figures, and warnings about how a whole book was measured."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from core.intake.account import with_count
from core.messages import Message, msg
from portfolios.cover.engine import oere
from portfolios.cover.engine.book import KRONER, Book, Paper
from portfolios.cover.engine.loans import Basis, Measured, limit_of, within_limit
from portfolios.cover.engine.oere import ONE, kroner
from valuation.engine.property_types import PROPERTIES

FRESH_PRICE = timedelta(days=31)
_FRESH_EXCHANGE_RATE = timedelta(days=7)
_FRESH_INDEX = timedelta(days=366)
_UNLIKELY_LTV_PCT = 300
_UNLIKELY_MEDIAN_LTV_PCT = 2
_LONGEST_USUAL_SERIES_YEARS = 34  # A series for loans of 30 years is open for three years first.


def index_label(name: str) -> Message | str:
    """Return what a price index is called on screen. One named after a type of property gets its label."""
    return PROPERTIES[name].label if name in PROPERTIES else name


def explain(book: Book, loans: Measured, place: int) -> list[Message]:
    """Return the steps from a loan's row to its shortfall, with the figures that `measure` found."""
    if not loans.counted[place]:
        return why_left_out(book, loans, place)
    return [*_debt(book, loans, place), *_value(book, loans, place), *_eligible(book, loans, place)]


def why_left_out(book: Book, loans: Measured, place: int) -> list[Message]:
    rows = {(book.worksheets[one], book.rows[one]) for one in book.neighbours(place)}
    faults = [fault.as_message() for fault in loans.faults if (fault.source, fault.row) in rows]
    return [
        msg("The loan is left out, as its row or that of another loan on the property has a fault."),
        *faults,
    ]


def _debt(book: Book, loans: Measured, place: int) -> Iterator[Message]:
    paper, nominal = book.papers[place], kroner(loans.nominal[place])
    if paper.currency != KRONER:
        yield msg(
            "{debt:amount} {currency} at {rate:rate} kr per 100 is {kroner:amount} kr.",
            debt=kroner(book.debt[place]),
            currency=paper.currency,
            rate=oere.per_100(loans.exchange_rate[place]),
            kroner=nominal,
        )
    if not loans.price[place]:
        yield msg(
            "The row has no price or ISIN, so the debt counts at its nominal {debt:amount} kr.", debt=nominal
        )
        return
    yield msg(
        "The debt counts at market value: {nominal:amount} kr at {price:price} ({source}) is {debt:amount} "
        "kr.",
        nominal=nominal,
        price=oere.per_100(loans.price[place]),
        source=msg("the row's price") if book.price[place] else paper.isin,
        debt=kroner(loans.debt[place]),
    )


def _value(book: Book, loans: Measured, place: int) -> Iterator[Message]:
    due = date.fromordinal(int(loans.due_on[place]))
    yield msg(
        "The property was valued at {value:amount} kr on {day:date}.",
        value=kroner(book.value[place]),
        day=date.fromordinal(int(book.valued_on[place])),
    )
    if loans.overdue[place]:
        yield msg("A new valuation was due by {day:date}, and is overdue.", day=due)
    if factor := loans.index_factor[place]:
        yield msg(
            "The value is indexed by “{index}” with the factor {factor:number}, to {value:amount} kr.",
            index=index_label(book.price_indices[place]),
            factor=Decimal(int(factor)) / ONE,
            value=kroner(loans.value[place]),
        )
    if loans.price_fall_pct:
        yield msg("The value is lowered by a fall in prices of {fall:number} %.", fall=loans.price_fall_pct)


def _eligible(book: Book, loans: Measured, place: int) -> Iterator[Message]:
    own = slice(place, place + 1)
    before, debt, others = loans.before[place], loans.debt[place], book.prior_charges[place]
    limit = within_limit(loans.value[own], loans.limit_pct[own], loans.price_fall_pct)[0]
    value = within_limit(loans.value[own], np.float64(100), loans.price_fall_pct)[0]
    if before:
        yield msg(
            "Before it rank {others:amount} kr of prior charges and {own:amount} kr of the book's earlier "
            "loans.",
            others=kroner(others),
            own=kroner(before - others),
        )
    if value:
        yield msg(
            "LTV is {top:amount} / {value:amount} = {ltv:2f} %.",
            top=kroner(before + debt),
            value=kroner(value),
            ltv=(before + debt) * 100.0 / value,
        )
    if loans.is_ro[place]:
        yield msg("An RO loan is tested only when it is granted, so all of it is eligible.")
        return
    yield msg(
        "{label}: {limit:number} % of the value is {amount:amount} kr, which leaves {room:amount} kr for "
        "the loan.",
        label=limit_of(book.lendings[place]).label,
        limit=float(loans.limit_pct[place]),
        amount=kroner(limit),
        room=kroner(max(limit - before, 0)),
    )
    if shortfall := debt - loans.eligible[place]:
        yield msg(
            "{eligible:amount} kr is eligible, and {shortfall:amount} kr needs supplementary collateral.",
            eligible=kroner(loans.eligible[place]),
            shortfall=kroner(shortfall),
        )
    else:
        yield msg("The whole loan is within the limit.")


def cautions(book: Book, loans: Measured, basis: Basis) -> Iterator[Message]:
    """Yield warnings about inputs that could be used, but may make the figures misleading."""
    ltv = loans.ltv_pct
    doubts = {
        msg("The valuation is dated after the book."): book.valued_on > basis.date.toordinal(),
        msg("LTV is over {ltv} %. Check the units of the debt and the value.", ltv=_UNLIKELY_LTV_PCT): (
            (ltv > _UNLIKELY_LTV_PCT) & (loans.debt > 0)
        ),
    }
    may_be_long = msg(
        "The series or the maturity suggests a loan of over 30 years, or with over 10 interest-only years. "
        "That has a lower limit, so check “loan_years” and “interest_only_years”."
    )
    doubts[may_be_long] = book.lendings.each(lambda one: one.would_be_lower_if_long, bool) & book.papers.each(
        lambda paper: _looks_long(paper, basis), bool
    )
    if basis.price_indices is not None:
        starts = {name: points[0].date.toordinal() for name, points in basis.price_indices.items() if points}
        first = book.price_indices.each(lambda name: starts.get(name, date.max.toordinal()))
        unindexed = msg("No price index reaches back to the valuation, so the value stays as it is.")
        doubts[unindexed] = book.valued_on < first
    for message, chosen in doubts.items():
        if len(places := np.flatnonzero(chosen & loans.counted)):
            yield book.at(int(places[0]), with_count(message, len(places) - 1), "doubt").as_message()
    if loans.debt.any() and (median := np.median(ltv[loans.debt > 0])) < _UNLIKELY_MEDIAN_LTV_PCT:
        yield msg(
            "Half the loans have an LTV under {ltv:2f} %. Check the unit of the debt.", ltv=float(median)
        )
    yield from _old_inputs(book, loans, basis)


def _looks_long(paper: Paper, basis: Basis) -> bool:
    if listed := basis.series.get(paper.isin):
        return listed.funds_long_loans
    return paper.maturity is not None and paper.maturity.year - basis.date.year > _LONGEST_USUAL_SERIES_YEARS


def _old_inputs(book: Book, loans: Measured, basis: Basis) -> Iterator[Message]:
    quoted = {
        book.papers.values[code].isin for code in np.unique(book.papers.codes[book.price == 0]).tolist()
    }
    prices = {isin: listed.price for isin, listed in basis.series.items() if isin in quoted}
    newest = {name: points[-1] for name, points in (basis.price_indices or {}).items() if points}
    inputs = ((prices, FRESH_PRICE), (basis.exchange_rates, _FRESH_EXCHANGE_RATE), (newest, _FRESH_INDEX))
    for found, fresh in inputs:
        old = sorted((one.date, name) for name, one in found.items() if one and basis.date - one.date > fresh)
        if old:
            yield msg(
                "Old figures are used for {names}. The oldest is from {day:date}.",
                names=[name for _, name in old[:5]] + ["…"] * (len(old) > 5),
                day=old[0][0],
            )
