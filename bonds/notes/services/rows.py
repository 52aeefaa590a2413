"""Notes as plain rows, for `price_bonds` and the API."""

from collections.abc import Iterator, Sequence
from datetime import date

from bonds.extensions import Row
from bonds.notes.models import Note, Valuation
from bonds.notes.services.baskets import Standing, newest_quote
from bonds.notes.services.valuations import running_on, valuation_on
from core.messages import msg

KIND = "note"
_OWN_FIGURES = (
    "standard_error",
    "bond_part",
    "option_part",
    "expected_redemption",
    "share_delta",
    "share_vega",
)


def isins() -> list[str]:
    return list(Note.objects.values_list("isin", flat=True))


def price_rows(day: date, asked: Sequence[str] | None = None) -> Iterator[Row]:
    """Yield a row for each running note or, if ISINs are given, for those notes even if they are repaid."""
    for note in running_on(day) if asked is None else Note.objects.filter(isin__in=asked).order_by("isin"):
        yield as_row(note, *valuation_on(note, day))


def as_row(note: Note, standing: Standing | None, valuation: Valuation) -> Row:
    day, notes = valuation.date, valuation.notes
    quote, settlement = newest_quote(note, day), note.terms.settlement(day)
    running = settlement < note.maturity
    if not running:
        notes.append(msg("{isin} matured on {maturity:date}.", isin=note.isin, maturity=note.maturity))
    elif quote is None:
        notes.append(msg("There is no price on or before {day:date}.", day=day))
    return {
        "isin": note.isin,
        "name": note.name,
        "currency": note.currency,
        "kind": KIND,
        "price": quote.price if quote else None,
        "price_date": quote.date if quote else None,
        "settlement": settlement if running else None,
        "accrued": 0.0 if running else None,
        "curve_date": valuation.curve.date if valuation.curve else None,
        **dict.fromkeys(_OWN_FIGURES),
        **valuation.figures,
        "redemption": standing.basket.redemption if standing else None,
        "notes": notes,
    }
