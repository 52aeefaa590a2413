"""The worked example's edition, made-up editions from then until today, and a draft to review."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.conf import settings
from django.db import transaction

from bonds.services import rates
from core.audit.log import SCHEDULE
from core.intake.services import import_file
from core.parameters.dated import ParameterValues
from demo import helper, market
from tables import drafts, publishing
from tables.engine.calendar import Period, months, next_ordinary
from tables.engine.catalogue import KINDS, TERMS_YEARS, Group
from tables.engine.formulas import prices
from tables.engine.inputs import (
    FX_EUR,
    INDEX_REAL,
    LONG_BOND,
    REFERENCE_AVERAGE,
    BondQuote,
    Inputs,
    QuotedBond,
    SuppliedYield,
)
from tables.models import Edition, SuppliedAverage
from tables.parameters import table_parameters

WORKED = Period(date(2009, 10, 1))
# The newest editions get made-up bonds too, so that there is something to drill down to.
_DAYS_WITH_BONDS = 120
# Points over the made-up market's zero rates.
_SPREADS = {
    Group.CALLABLE: 0.9,
    Group.NONCALLABLE: 0.2,
    Group.CALLABLE_BULLET: 0.7,
    Group.NONCALLABLE_BULLET: 0.2,
}

_built_ahead: dict[Period, Callable[[], drafts.Draft]] = {}


def build_ahead(today: date) -> None:
    """Work out some 200 editions on the helper, while the database is made and the other parts load."""
    for period in map(Period, months(WORKED.month, today)):
        if period != WORKED:
            _built_ahead[period] = helper.begin(_ready_to_store, period, today)


def _ready_to_store(period: Period, today: date) -> drafts.Draft:
    """Return the draft with its tables in their stored form only, as cells are slow to send."""
    draft = _draft(period, today)
    light = replace(draft, tables=())
    vars(light).update(stored_tables=draft.stored_tables, digest=draft.digest)
    return light


def load(today: date) -> None:
    def stored(period: Period) -> Edition:
        ahead = _built_ahead.pop(period, None)
        return drafts.store(ahead() if ahead else _draft(period, today), actor=SCHEDULE)

    coming = Period(next_ordinary(today))
    published = set(Edition.objects.current().values_list("valid_from", flat=True))
    with transaction.atomic():
        for period in map(Period, months(WORKED.month, today)):
            if period.valid_from <= today and period.valid_from not in published:
                publishing.publish_as_operator(stored(period))
        if not Edition.objects.filter(valid_from=coming.valid_from).exists():
            publishing.submit(stored(coming), actor=SCHEDULE)


def _draft(period: Period, today: date) -> drafts.Draft:
    inputs = _worked_inputs() if period == WORKED else _made_up_inputs(period)
    if (today - period.valid_from).days < _DAYS_WITH_BONDS and period != WORKED:
        bonds = [bond for row in enumerate(inputs.supplied) for bond in _bonds_behind(*row, period)]
        inputs = replace(inputs, supplied=(), bonds=tuple(bonds))
    return drafts.draft_from(period, inputs, made_up=True)


def _worked_inputs() -> Inputs:
    """From the example's two files alone, whatever quotes the demo has for the time."""
    for kind in ("averages", "rates"):
        import_file(kind, settings.EXAMPLES_DIR / "worked" / f"{kind}.csv")
    return Inputs(
        days=WORKED.days,
        parameters=table_parameters(ParameterValues(), WORKED.valid_from),
        supplied=tuple(row.as_input for row in SuppliedAverage.objects.filter(month=WORKED.month)),
        rates={LONG_BOND: rates.on_days(LONG_BOND, WORKED.days[-1:])},
    )


def _made_up_inputs(period: Period) -> Inputs:
    day = period.days[-1]
    long = market.zero_rate_pct("DKK", day, 30)
    daily = {
        INDEX_REAL: long / 2 + 0.1,
        REFERENCE_AVERAGE: long + 0.5,
        FX_EUR: 746 + math.sin(day.toordinal() / 90),
    }
    return Inputs(
        days=period.days,
        parameters=table_parameters(ParameterValues(), period.valid_from),
        supplied=(*_averages("DKK", day), *_averages("EUR", day)),
        rates={
            LONG_BOND: {day: _percent(long + 1.1)},
            **{series: dict.fromkeys(period.days, _percent(value)) for series, value in daily.items()},
        },
    )


def _averages(currency: str, day: date) -> Iterator[SuppliedYield]:
    for group, spread in _SPREADS.items():
        for term in TERMS_YEARS[:-1] if group is Group.CALLABLE else (5, 10, 20, 30):
            rate = market.zero_rate_pct(currency, day, 0.6 * term) + spread
            if not group.by_coupon:
                yield SuppliedYield(currency, group, None, term, _percent(rate))
                continue
            # A callable bond over par yields more, as it may soon be repaid at 100.
            call_premium = 0.5 if group in (Group.CALLABLE, Group.CALLABLE_BULLET) else 0.02
            for coupon in (1, 2, 3, 4, 5, 6) if group is Group.CALLABLE else (1, 2, 4):
                own = rate + call_premium * max(coupon - rate, 0)
                yield SuppliedYield(currency, group, Decimal(coupon), term, _percent(own))


def _bonds_behind(number: int, average: SuppliedYield, period: Period) -> Iterator[QuotedBond]:
    kind = next(kind for kind in KINDS.values() if kind.group is average.group)
    coupon = average.coupon or Decimal(2)
    maturity = date(period.month.year + average.term, 10, 1)
    for issuer, spread, millions in (("A", "-0.02", 3000), ("B", "0.03", 2000)):
        quotes = []
        for day, move in zip(period.days, ("-0.01", "0.02", "-0.01"), strict=True):
            rate = average.yield_percent + Decimal(spread) + Decimal(move)
            (price,) = prices(kind.shape, (coupon,), rate, average.term, 4)
            quotes.append(BondQuote(day, round(price, 2), rate, Decimal(millions * 10**6)))
        name = f"{coupon} % Fiktiv Kredit {issuer} {maturity.year}"
        isin = f"FIKTIV{issuer}{number:05}"
        yield QuotedBond(isin, name, average.currency, average.group, coupon, maturity, tuple(quotes))


def _percent(value: float) -> Decimal:
    return Decimal(f"{value:z.2f}")
