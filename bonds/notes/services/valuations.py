"""A note's figures on a day. Stored figures are used as long as their inputs have not changed."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db.models import QuerySet

from bonds.figures.market import METHOD_VERSION, Market
from bonds.figures.models import UsedCurve, digest
from bonds.figures.services import keep
from bonds.models import Quote
from bonds.notes.models import Note, Valuation
from bonds.notes.services.baskets import Standing, newest_quote, standing_on
from bonds.notes.services.share_markets import OLDEST_USABLE_PRICE, ShareMarkets, share_markets
from bonds.pricing.notes.market import EquityMarket, ShareMarket
from core.errors import InputError
from core.messages import Message, msg

SEED = 1
_MOST_MISSING = 3


def running_on(day: date) -> QuerySet[Note]:
    return Note.objects.filter(maturity__gt=day).prefetch_related("adjustments").order_by("isin")


def valuation_on(note: Note, day: date) -> tuple[Standing | None, Valuation]:
    """Return the note's basket and its valuation, which is unsaved if it had to be worked out now.

    The basket is None if the adjustments contradict each other.
    """
    standing, notes = None, []
    try:
        standing = standing_on(note, day)
        notes = standing.cautions
        standing.basket.require_complete()
        if note.terms.settlement(day) >= note.maturity:
            return standing, _unvalued(note, day, notes)
        market = Market(note.currency, day)
        shares, curve, quote = share_markets(standing), market.curve, newest_quote(note, day)
        notes += [*market.cautions(None, (note.maturity - day).days / 365), *shares.cautions]
        if quote and quote.date < day:
            notes.append(msg("The price is from {day:date}, before the trade date.", day=quote.date))
            quote = quote if day - quote.date <= OLDEST_USABLE_PRICE else None
        inputs = digest(METHOD_VERSION, SEED, standing.basket, shares, curve.pk, quote and str(quote), notes)
        if stored := Valuation.objects.filter(note=note, date=day, inputs=inputs).first():
            return standing, stored
        figures = _figures(standing, shares, curve, quote)
    except InputError as error:
        reasons = list(dict.fromkeys(problem.message for problem in error.problems))
        if len(reasons) > _MOST_MISSING + 1:
            reasons[_MOST_MISSING:] = [
                msg("More faults like these: {count}.", count=len(reasons) - _MOST_MISSING)
            ]
        return standing, _unvalued(note, day, [*reasons, *notes])
    if quote and figures["oas_bp"] is None:
        notes.append(msg("No spread over the curve gives the price {price:price}.", price=quote.price))
    valuation = _unvalued(note, day, notes)
    valuation.inputs, valuation.curve, valuation.figures = inputs, curve, figures
    valuation.basis = {
        "seed": SEED,
        "shares": [
            {k: str(v) if isinstance(v, date) else v for k, v in asdict(s).items()} for s in shares.shares
        ],
        "correlations": shares.correlations,
    }
    return standing, valuation


def reprice(day: date) -> Callable[[], None]:
    """Value the running notes, and return what stores the result."""
    valued = (valuation_on(note, day) for note in running_on(day))
    new = [valuation for _standing, valuation in valued if valuation.pk is None]

    def store() -> None:
        keep(*(valuation.curve for valuation in new))
        fields = ["inputs", "computed_at", "curve", "figures", "basis", "stored_notes"]
        Valuation.objects.bulk_create(
            new, update_conflicts=True, unique_fields=["note", "date"], update_fields=fields
        )

    return store


def _unvalued(note: Note, day: date, notes: list[Message]) -> Valuation:
    return Valuation(note=note, date=day, stored_notes=[message.to_json() for message in notes])


def _figures(
    standing: Standing, inputs: ShareMarkets, curve: UsedCurve, quote: Quote | None
) -> dict[str, Any]:
    # Imported here, so that SciPy's statistics are not loaded by every command.
    from bonds.pricing.notes.simulation import Sampling
    from bonds.pricing.notes.value import note_figures

    market = EquityMarket(
        standing.history.as_of,
        curve.zero_curve,
        {
            s.isin: ShareMarket(s.price, s.volatility_pct / 100, s.dividend_yield_pct / 100)
            for s in inputs.shares
        },
        {frozenset((first, second)): value for first, second, value in inputs.correlations},
    )
    found = note_figures(standing.basket, market, float(quote.price) if quote else None, Sampling(seed=SEED))
    value, risk = found.value, found.risk
    return {
        "model_price": value.price,
        "standard_error": value.standard_error,
        "bond_part": value.bond_part,
        "option_part": value.option_part,
        "expected_redemption": value.expected_redemption,
        "share_delta": found.share_delta,
        "share_vega": found.share_vega,
        "oas_bp": risk.oas_bp,
        "oabpv": risk.oabpv,
        "oac": risk.oac,
        "oa_duration": risk.duration,
        "key_rate_durations": {f"{years:g}": d for years, d in risk.key_rate_durations.items()} or None,
    }
