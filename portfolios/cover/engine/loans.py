"""Each loan's eligible part: `min(debt, max(0, limit × property value − what ranks before it))`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from dateutil.relativedelta import relativedelta
from numpy.typing import NDArray

from core.errors import Problem
from core.messages import Message, msg
from core.parameters.dated import Parameter, ParameterValues
from portfolios.cover.engine import oere, parameters
from portfolios.cover.engine.book import KRONER, Book, Lending, Paper
from portfolios.cover.engine.oere import ONE, Flags, Ints
from valuation.engine.property_types import PROPERTIES, RO, SDO

MOST_FAULTS = 10_000


class Dated(NamedTuple):
    date: date
    value: Decimal


class Listed(NamedTuple):
    """A registered series: its currency, and its newest price if it has one."""

    currency: str
    price: Dated | None
    funds_long_loans: bool = False


@dataclass(frozen=True)
class Basis:
    """What a book is measured against. Without `price_indices`, values stay as they were assessed."""

    date: date
    parameters: ParameterValues
    series: Mapping[str, Listed] = field(default_factory=dict)
    exchange_rates: Mapping[str, Dated] = field(default_factory=dict)  # kroner per 100
    price_indices: Mapping[str, Sequence[Dated]] | None = None  # by rising date
    price_fall_pct: Decimal = Decimal(0)

    def value_of(self, parameter: Parameter) -> Decimal:
        return self.parameters.on(parameter, self.date).value

    def kroner_per_100(self, currency: str) -> Decimal | None:
        found = self.exchange_rates.get(currency)
        return Decimal(100) if currency == KRONER else found.value if found else None


@dataclass(frozen=True, eq=False)
class Measured:
    """The figures of a book's loans, as columns in the book's order.

    Amounts are in øre, and are 0 for a loan that is not `counted`.
    """

    counted: Flags
    price: Ints  # 0 where the debt counts at its nominal
    exchange_rate: Ints
    index_factor: Ints  # 0 where the value is not indexed
    nominal: Ints
    debt: Ints
    value: Ints  # after the index, and before any fall in prices
    limit_pct: NDArray[np.float64]
    before: Ints
    eligible: Ints
    is_ro: Flags
    due_on: Ints  # the ordinal of the last day for a new valuation
    overdue: Flags
    price_fall_pct: Decimal
    faults: list[Problem]

    @property
    def shortfall(self) -> Ints:
        return self.debt - self.eligible

    @property
    def fallen_value(self) -> Ints:
        return within_limit(self.value, np.float64(100), self.price_fall_pct)

    @property
    def ltv_pct(self) -> NDArray[np.float64]:
        """Return each loan plus all that ranks before it, in per cent of the property's value.

        It is infinite where the value is 0.
        """
        value, top = self.fallen_value, (self.before + self.debt) * 100.0
        return np.divide(top, value, out=np.full(len(top), np.inf), where=value > 0)


def within_limit(value: Ints, limit_pct: NDArray[np.float64] | np.float64, fall_pct: Decimal | int) -> Ints:
    """Return `limit_pct` per cent of the value after a fall of `fall_pct` per cent, in øre, rounded half up.

    With whole per cents, the floats are exact for every property under 9 billion kroner.
    """
    return np.floor(value * limit_pct * float(100 - fall_pct) / 10_000 + 0.5).astype(np.int64)


def eligible_part(debt: Ints, before: Ints, limit: Ints, is_ro: Flags | bool = False) -> Ints:
    """Return the part of each debt that is within its limit, in øre.

    An RO loan is tested only when it is granted, so all of it is eligible.
    """
    return np.where(is_ro, debt, np.clip(limit - before, 0, debt))


def limit_of(lending: Lending) -> Parameter:
    return PROPERTIES[lending.property_type].limit_for(
        RO if lending.funding == RO else SDO,
        long_loan=lending.long_loan,
        commercially_let=lending.commercially_let,
        extra_collateral=lending.extra_collateral,
    )


def interval_of(lending: Lending) -> Parameter:
    is_dwelling = PROPERTIES[lending.property_type].owner_occupied and not lending.commercially_let
    return parameters.DWELLING_YEARS if is_dwelling else parameters.OTHER_YEARS


def in_kroner(debt: Ints, exchange_rate: Ints, price: Ints) -> tuple[Ints, Ints]:
    """Return the nominal debt and the debt that counts, both in øre.

    The debt counts at market value where it has a price, and otherwise at its nominal.
    """
    nominal = oere.times(debt, exchange_rate)
    return nominal, oere.times(nominal, np.where(price > 0, price, ONE))


def measure(book: Book, basis: Basis) -> Measured:
    """Work out each loan's debt, property value, eligible part and last day for a new valuation.

    A loan that lacks a needed price or exchange rate is left out, with the others on its property.
    """
    price = np.where(book.price > 0, book.price, book.papers.each(lambda paper: _quoted(paper, basis)))
    rate = book.papers.each(lambda paper: oere.factor_of(basis.kroner_per_100(paper.currency) or Decimal(0)))
    lacking, faults = _lacking(book, basis)
    counted = ~(book.faulty | book.on_same_property(lacking))
    nominal, debt = in_kroner(book.debt * counted, rate, price)
    index_factor = _index_factors(book, basis) * counted
    value = oere.times(book.value * counted, np.where(index_factor > 0, index_factor, ONE))
    limit_pct = book.lendings.each(
        lambda one: basis.value_of(limit_of(one)) if one.property_type else 0, float
    )
    before = book.prior_charges * counted + book.earlier(debt)
    is_ro = book.lendings.each(lambda lending: lending.funding == RO, bool)
    due_on = _due_dates(book, basis)
    return Measured(
        counted=counted,
        price=price,
        exchange_rate=rate,
        index_factor=index_factor,
        nominal=nominal,
        debt=debt,
        value=value,
        limit_pct=limit_pct,
        before=before,
        eligible=eligible_part(debt, before, within_limit(value, limit_pct, basis.price_fall_pct), is_ro),
        is_ro=is_ro,
        due_on=due_on,
        overdue=counted & (due_on < basis.date.toordinal()),
        price_fall_pct=basis.price_fall_pct,
        faults=sorted([*book.faults, *faults], key=lambda fault: (fault.source or "", fault.row or 0)),
    )


def at_prices(book: Book, loans: Measured, price: Ints) -> Measured:
    """Return the same loans, measured again with their debts at other prices."""
    _, debt = in_kroner(book.debt * loans.counted, loans.exchange_rate, price)
    before = book.prior_charges * loans.counted + book.earlier(debt)
    limit = within_limit(loans.value, loans.limit_pct, loans.price_fall_pct)
    eligible = eligible_part(debt, before, limit, loans.is_ro)
    return replace(loans, price=price, debt=debt, before=before, eligible=eligible)


def _quoted(paper: Paper, basis: Basis) -> int:
    listed = basis.series.get(paper.isin)
    return oere.factor_of(listed.price.value) if listed and listed.price else 0


def no_exchange_rate(currency: str, day: date) -> Message:
    return msg(
        "There is no exchange rate for {currency} on or before {day:date}. Import one.",
        currency=currency,
        day=day,
    )


def _lack(paper: Paper, basis: Basis, *, has_price: bool) -> Message | None:
    listed = basis.series.get(paper.isin)
    if listed and listed.currency != paper.currency:
        return msg(
            "{isin} is in {currency}, but the debt is read as {read_as}. State the debt's currency in a "
            "column “currency”.",
            isin=paper.isin,
            currency=listed.currency,
            read_as=paper.currency,
        )
    if basis.kroner_per_100(paper.currency) is None:
        return no_exchange_rate(paper.currency, basis.date)
    if has_price or not paper.isin or (listed and listed.price):
        return None
    if listed is None:
        return msg("{isin} is not registered. Import the series, or give the row a price.", isin=paper.isin)
    return msg(
        "{isin} has no price on or before {day:date}. Import one, or give the row a price.",
        isin=paper.isin,
        day=basis.date,
    )


def _lacking(book: Book, basis: Basis) -> tuple[Flags, list[Problem]]:
    """Return flags for the loans whose debt cannot be put in kroner at market value, and the reasons."""
    lacking, faults = np.zeros(len(book), bool), []
    for has_price in (False, True):
        reasons = [_lack(paper, basis, has_price=has_price) for paper in book.papers.values]
        has_reason = np.array([reason is not None for reason in reasons])[book.papers.codes]
        own = has_reason & ((book.price > 0) == has_price) & ~book.faulty
        lacking |= own
        for place in np.flatnonzero(own)[:MOST_FAULTS].tolist():
            if reason := reasons[book.papers.codes[place]]:
                faults.append(book.at(place, reason, "not_priced"))
    return lacking, faults


def _index_factors(book: Book, basis: Basis) -> Ints:
    """Return each loan's factor for the change in property prices (see `oere.ONE`), or 0 if it has none.

    It is the index on the book's date divided by that on the day of the valuation, each the newest known by
    then.
    """
    factors = np.zeros(len(book), np.int64)
    for code, name in enumerate(book.price_indices.values):
        points = [point for point in (basis.price_indices or {}).get(name, ()) if point.date <= basis.date]
        if points:
            own = book.price_indices.codes == code
            known = np.searchsorted(
                [point.date.toordinal() for point in points], book.valued_on[own], "right"
            )
            # A valuation from before the index began, or from after its last value, stays as it is.
            rises = [0, *(round(points[-1].value / point.value * ONE) for point in points[:-1]), 0]
            factors[own] = np.array(rises)[known]
    return factors


def _due_dates(book: Book, basis: Basis) -> Ints:
    years = book.lendings.each(lambda one: basis.value_of(interval_of(one)) if one.property_type else 0)
    # Each pair of a day and its years (under 100) is one number, so that its date is worked out only once.
    pairs, codes = np.unique(book.valued_on * 100 + years, return_inverse=True)
    due = (date.fromordinal(pair // 100) + relativedelta(years=pair % 100) for pair in pairs.tolist())
    return np.array([day.toordinal() for day in due])[codes]
