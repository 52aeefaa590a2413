"""Figures for series on a day: the stored ones while their inputs stand, else worked out now."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.db import transaction

from bonds.catalogue import MODELLED, Modelled
from bonds.figures.doubts import raise_doubts
from bonds.figures.fingerprints import is_by_earlier_method, of_inputs
from bonds.figures.market import Market
from bonds.figures.models import Calibration, Figures, ParameterSet, UsedCurve
from bonds.figures.new_loan import OLDEST_PRICE_DAYS
from bonds.figures.pricers import Detail, Priced, Pricer, pricer_for
from bonds.services.register import Position
from core.errors import InputError
from core.messages import Message, msg

logger = logging.getLogger(__name__)


def figures_on(day: date, positions: Sequence[Position]) -> dict[str, Figures]:
    """Return every position's figures by ISIN. Those worked out now are unsaved, and nothing is written."""
    found: dict[str, Figures] = {}
    for pricer, current, batches in _sorted_out(day, positions):
        found |= current
        found |= {figures.isin: figures for batch in batches for figures in _compute(day, pricer, batch)}
    raise_doubts(day, positions, found)
    return found


def stored_figures_on(day: date, positions: Sequence[Position]) -> dict[str, Figures]:
    """Return the stored figures whose inputs are unchanged, by ISIN. It is quick for any number of series.

    Figures by an earlier version of the model are among them, marked, until their day is repriced.
    """
    families = _sorted_out(day, positions, earlier_methods=True)
    found = {isin: one for _, current, _ in families for isin, one in current.items()}
    raise_doubts(day, positions, found)
    return found


def stale_batches(day: date, positions: Sequence[Position]) -> list[list[Position]]:
    """Return the positions that need pricing, in the portions that their pricers ask for."""
    return [batch for _, _, batches in _sorted_out(day, positions) for batch in batches]


def has_fresh_price(position: Position, day: date) -> bool:
    return position.quote is not None and (day - position.quote.date).days <= OLDEST_PRICE_DAYS


def detail(position: Position, figures: Figures, *, charts: bool = True) -> Detail:
    """Return the expected cash flow and the charts' lines behind figures from `figures_on`."""
    pricer = _pricer(Market(position.terms.currency, figures.date), [position])
    if pricer is None or figures.model_price is None:
        return Detail()
    return pricer.detail(position, figures, charts=charts)


@transaction.atomic
def store(figures: Sequence[Figures]) -> None:
    """Replace each series' figures for the day, keeping what they rest on."""
    new = [found for found in figures if found.pk is None]
    keep(*(basis for found in new for basis in (found.curve, found.calibration, found.parameter_set)))
    fields = [f.name for f in Figures._meta.concrete_fields if f.name not in ("id", "isin", "date")]
    Figures.objects.bulk_create(
        sorted(new, key=lambda found: found.isin),
        update_conflicts=True,
        unique_fields=["isin", "date"],
        update_fields=fields,
    )


def keep(*bases: UsedCurve | Calibration | ParameterSet | None) -> None:
    """Store these, unless the same already are."""
    model: Any
    for model in (UsedCurve, Calibration, ParameterSet):
        own = {basis.pk: basis for basis in bases if isinstance(basis, model)}
        known = model.objects.filter(pk__in=own).values_list("pk", flat=True)
        # Another worker may be storing the same record at this moment.
        model.objects.bulk_create([own[key] for key in sorted(own.keys() - known)], ignore_conflicts=True)


def _pricer(market: Market, positions: Sequence[Position]) -> Pricer | None:
    kind = pricer_for(positions[0].terms.kind)
    return kind(market, positions) if kind and positions[0].flow else None


def _sorted_out(
    day: date, positions: Sequence[Position], *, earlier_methods: bool = False
) -> Iterator[tuple[Pricer | None, dict[str, Figures], list[list[Position]]]]:
    """Yield a pricer, the stored figures that are still valid and the rest in batches, for each family.

    A family is a group of similar series.
    """
    families = defaultdict(list)
    for position in positions:
        terms = position.terms
        families[terms.currency, terms.kind, terms.callable, position.flow is None].append(
            position if has_fresh_price(position, day) else replace(position, quote=None)
        )
    markets = {currency: Market(currency, day) for currency, *_ in families}
    rows = Figures.objects.filter(date=day, isin__in=[position.terms.isin for position in positions])
    stored = {found.isin: found for found in rows.prefetch_related("curve", "parameter_set")}
    for (currency, *_), family in families.items():
        # Series that pay on the same dates share the costliest part of the work.
        family.sort(
            key=lambda p: (p.terms.terms_per_year, p.flow.dates[0], len(p.flow.years)) if p.flow else ()
        )
        pricer, current, stale = _pricer(markets[currency], family), {}, []
        for position in family:
            found = stored.get(position.terms.isin)
            if found and found.inputs == of_inputs(pricer, position):
                current[found.isin] = found
            elif found and earlier_methods and is_by_earlier_method(found.inputs, pricer, position):
                current[found.isin], found.outdated = found, True
            else:
                stale.append(position)
        size = pricer.chunk_size if pricer else len(family)
        yield pricer, current, [stale[first : first + size] for first in range(0, len(stale), size)]


def _compute(day: date, pricer: Pricer | None, positions: Sequence[Position]) -> list[Figures]:
    if pricer is None:
        no_model = msg("There is no model for this kind of series, as the curves are for nominal payments.")
        return [_unpriced(day, of_inputs(None, p), p, [p.problem or no_model]) for p in positions]
    try:
        return [_figures(pricer, *pair) for pair in zip(positions, pricer.price(positions), strict=True)]
    except Exception as error:
        if len(positions) > 1:
            return [found for position in positions for found in _compute(day, pricer, [position])]
        [position] = positions
        if isinstance(error, InputError):
            return [
                _unpriced(day, of_inputs(pricer, position), position, [p.message for p in error.problems])
            ]
        logger.exception("Could not price %s on %s", position.terms.isin, day)
        # With no digest of its inputs, the series is tried again next time.
        return [
            _unpriced(day, "", position, [msg("The model failed on this series. The log has the details.")])
        ]


def _unpriced(day: date, inputs: str, position: Position, reasons: list[Message]) -> Figures:
    return Figures(
        isin=position.terms.isin,
        date=day,
        inputs=inputs,
        price=float(position.quote.price) if position.quote else None,
        stored_notes=[reason.to_json() for reason in reasons],
    )


def _figures(pricer: Pricer, position: Position, priced: Priced) -> Figures:
    market, risk = pricer.market, priced.risk
    modelled = Modelled(position, priced)
    numbers = {figure.name: figure.of(modelled) for figure in MODELLED}
    if not all(math.isfinite(number) for number in (numbers | priced.extras).values() if number is not None):
        raise InputError(msg("The model gives no finite price on this curve and these volatilities."))
    years = float(position.flow.years[-1]) if position.flow else 0.0
    notes = [*market.cautions(priced.calibration, years), *priced.notes]
    if position.quote is None:
        notes.append(
            msg("OAS and risk figures need a price from the last {days} days.", days=OLDEST_PRICE_DAYS)
        )
    elif risk.oas_bp is None:
        notes.append(
            msg("No spread over the curve gives the price {price:price}.", price=position.quote.price)
        )
    found = _unpriced(market.day, of_inputs(pricer, position), position, notes)
    found.curve, found.calibration, found.parameter_set = (
        market.curve,
        priced.calibration,
        priced.parameter_set,
    )
    found.debtors_date, found.extras = priced.debtors_date, dict(priced.extras)
    if priced.refinancing_spread is not None:
        found.refinancing_spread = priced.refinancing_spread * 100
    if priced.new_loan:
        found.refinancing_isin, found.refinancing_price = priced.new_loan.isin, priced.new_loan.price
    for name, number in numbers.items():
        found.set_figure(name, number)
    found.key_rate_durations = [list(pair) for pair in risk.key_rate_durations.items()] or None
    if (expected := priced.expected) and (flow := position.flow):
        found.expected_payments = expected.payments_by_year(float(position.terms.call_price))
        if modelled.coming_prepayment_rates() is not None:
            found.next_prepayment_date = expected.dates[flow.drawn_terms]
    return found
