"""Quotes, supplied averages and estimates are combined into one effective rate for each cell."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from tables.engine.catalogue import HIGHEST_COUPON, KRONER, LOWEST_COUPON, TERMS_YEARS, Group, on_grid
from tables.engine.inputs import BondQuote, Inputs, QuotedBond, SuppliedYield


class AverageKey(NamedTuple):
    currency: str
    group: Group
    coupon: Decimal | None
    term: int


@dataclass(frozen=True)
class QuoteDay:
    """The quotes of one cell's bonds on one day."""

    day: date
    quotes: tuple[tuple[QuotedBond, BondQuote], ...]

    @cached_property
    def by_amount(self) -> bool:
        """Return whether the quotes are weighted by outstanding amount.

        That needs an amount on every quote.
        """
        amounts = [quote.outstanding for _, quote in self.quotes]
        return None not in amounts and any(amounts)

    @cached_property
    def weights(self) -> list[Decimal]:
        if not self.by_amount:
            return [Decimal(1)] * len(self.quotes)
        return [quote.outstanding or Decimal(0) for _, quote in self.quotes]

    @cached_property
    def yield_percent(self) -> Decimal:
        pairs = zip(self.weights, self.quotes, strict=True)
        total = sum((weight * quote.yield_percent for weight, (_, quote) in pairs), Decimal(0))
        return total / sum(self.weights)


@dataclass(frozen=True)
class Average:
    key: AverageKey
    days: tuple[QuoteDay, ...]
    supplied: Decimal | None
    estimates: tuple[SuppliedYield, ...]

    @cached_property
    def computed(self) -> Decimal | None:
        """Return the mean effective rate of the quotes in per cent, even if a supplied rate replaces it."""
        return round_rate(mean([day.yield_percent for day in self.days])) if self.days else None

    @property
    def from_quotes(self) -> bool:
        return self.supplied is None and not self.estimates

    @property
    def is_estimate(self) -> bool:
        return self.supplied is None and bool(self.estimates)

    @property
    def yield_percent(self) -> Decimal:
        if self.supplied is not None:
            return self.supplied
        if self.estimates:
            return round(mean([estimate.yield_percent for estimate in self.estimates]), 8)
        assert self.computed is not None
        return self.computed

    @cached_property
    def bonds(self) -> list[QuotedBond]:
        return list({bond.isin: bond for day in self.days for bond, _ in day.quotes}.values())


def mean(values: Collection[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)


def round_rate(percent: Decimal) -> Decimal:
    # The first rounding undoes the error of the divisions, so that a true half stays one.
    return round(percent, 20).quantize(Decimal("0.01"), ROUND_HALF_UP)


def term_of(average_maturity: date, day: date) -> int | None:
    """Return the column T, in years, where T − 2.5 < years to average maturity ≤ T + 2.5, or None."""
    column = bisect_left(_term_limits(day), average_maturity) - 1
    return TERMS_YEARS[column] if 0 <= column < len(TERMS_YEARS) else None


@lru_cache(maxsize=512)
def _term_limits(day: date) -> list[date]:
    return [day + relativedelta(months=12 * term + 30) for term in (0, *TERMS_YEARS)]


def key_of(bond: QuotedBond, day: date) -> AverageKey | None:
    """Return the cell in which a bond's quote of that day counts, if any."""
    term = term_of(bond.average_maturity, day)
    if term is None:
        return None
    if not bond.group.by_coupon:
        return AverageKey(bond.currency, bond.group, None, term)
    if on_grid(bond.coupon) and LOWEST_COUPON <= bond.coupon <= HIGHEST_COUPON:
        return AverageKey(bond.currency, bond.group, bond.coupon, term)
    return None


def nearest_first(candidates: Iterable[date], days: Collection[date]) -> list[date]:
    """Sort the candidates by their distance from the days. In a tie, the earlier comes first."""
    return sorted(candidates, key=lambda candidate: (min(abs(candidate - day) for day in days), candidate))


def averages_of(inputs: Inputs) -> dict[AverageKey, Average]:
    quotes: dict[AverageKey, dict[date, list[tuple[QuotedBond, BondQuote]]]]
    quotes = defaultdict(lambda: defaultdict(list))
    for bond in inputs.bonds:
        for quote in bond.quotes:
            if key := key_of(bond, quote.day):
                quotes[key][quote.day].append((bond, quote))
    given: dict[AverageKey, list[SuppliedYield]] = defaultdict(list)
    for row in inputs.supplied:
        given[AverageKey(row.currency, row.group, row.coupon, row.term)].append(row)
    return {
        key: Average(
            key,
            days=tuple(QuoteDay(day, tuple(found)) for day, found in sorted(quotes[key].items())),
            supplied=next((row.yield_percent for row in given[key] if not row.reporter), None),
            estimates=tuple(row for row in given[key] if row.reporter),
        )
        for key in sorted(quotes.keys() | given.keys())
    }


def index_average(inputs: Inputs) -> Average | None:
    """Return the real rate as one average over all index-linked series, whatever their terms."""
    by_day: dict[date, list[tuple[QuotedBond, BondQuote]]] = defaultdict(list)
    for bond in inputs.index_bonds:
        for quote in bond.quotes:
            by_day[quote.day].append((bond, quote))
    days = tuple(QuoteDay(day, tuple(found)) for day, found in sorted(by_day.items()))
    return Average(AverageKey(KRONER, Group.NONCALLABLE, None, 0), days, None, ()) if days else None
