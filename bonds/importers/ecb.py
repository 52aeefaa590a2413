"""The European Central Bank's reference rates, crossed to kroner."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from bonds.importers.records import place_of
from bonds.services.rates import FX_PREFIX
from core.intake.columns import between, parse_currency
from core.intake.dates import parse_date
from core.intake.numbers import parse_rate
from core.intake.registry import Format
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.messages import msg

# Four decimals, as Nationalbanken gives, but at least this many digits for a currency of small units.
_DIGITS = 6
_parse_units = between(parse_rate, Decimal("0.0001"), 10**7)


def _recognises(source: Source) -> bool:
    return source.xml_root == "Envelope" and next(source.xml_elements("Cube"), None) is not None


def _read(run: Run) -> Iterator[Row]:
    """Yield the rates in kroner per 100 units.

    The file gives units for one euro, so each is 100 times the DKK rate divided by the currency's rate.
    """
    for outer in run.source.xml_elements("Cube"):
        for day in (cube for cube in outer.iter("Cube") if "time" in cube.attrib):
            date = run.parse(parse_date, day.get("time"), place_of(day), "time")
            per_euro = [("EUR", Decimal(1), place_of(day))]
            for cube in day:
                code = run.parse(parse_currency, cube.get("currency"), place_of(cube), "currency")
                units = run.parse(_parse_units, cube.get("rate"), place_of(cube), "rate")
                if code and units:
                    per_euro.append((code, units, place_of(cube)))
            kroner = next((units for code, units, _ in per_euro if code == "DKK"), None)
            if kroner is None:
                run.refuse(msg("The day has no rate for DKK to cross the others with."), place_of(day))
            elif date:
                for code, units, row in per_euro:
                    if code != "DKK":
                        row.values.update(date=date, series=FX_PREFIX + code, value=_crossed(kroner, units))
                        yield row


def _crossed(kroner: Decimal, units: Decimal) -> Decimal:
    exact = 100 * kroner / units
    return exact.quantize(Decimal(1).scaleb(min(-4, exact.adjusted() + 1 - _DIGITS)), ROUND_HALF_UP)


REFERENCE_RATES = Format(
    msg("The ECB's reference rates (XML), crossed to kroner per 100"), _recognises, _read
)
