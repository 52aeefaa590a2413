"""`volatilities`: cap and swaption quotes, in Black or normal volatility."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from bonds.figures.models import VolatilityQuotes
from bonds.importers.cells import DATE, parse_interest
from bonds.importers.curves import CURRENCY
from bonds.importers.notices import announce_market_data
from core.intake.columns import Choice, Column, between
from core.intake.dates import parse_years
from core.intake.numbers import parse_rate
from core.intake.plausible import INTEREST, YEARS, Plausible, Unit, Values
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.text import name_key
from core.intake.upserts import upsert
from core.messages import Message, msg

MOST_QUOTES = 1000
# The unit of each convention, and the range outside which a quote must be in another unit.
_UNITS = {"black": (100, 2, 500), "normal": (10_000, 5, 500)}
_parse_term = between(parse_years, 0, 60)
_TERM = Plausible(Unit.PLAIN, 0, 50, counts=YEARS)


def _usual_volatility(values: Values) -> Plausible:
    """Return the usual range of a volatility.

    Only the normal one has a narrow range, as Black volatility grows without limit when rates near zero.
    """
    return (
        Plausible(Unit.PLAIN, 10, 300)
        if values.get("convention") == "normal"
        else Plausible(Unit.PLAIN, 2, 500)
    )


def _parse_strike(text: str) -> Decimal | None:
    return None if name_key(text) == "atm" else parse_interest(text)


@register
class Volatilities(Importer):
    kind, title = "volatilities", msg("Cap and swaption volatilities")
    description = msg("Black volatility in per cent, or normal volatility in basis points.")
    key = ("date", "currency", "instrument", "expiry", "tenor", "strike")
    date_column = "date"
    labels = {"quotes": msg("Volatilities")}
    columns = (
        DATE,
        CURRENCY,
        Column(
            "instrument",
            Choice({"cap": ["renteloft"], "swaption": []}),
            danish="instrument",
            aliases=("type",),
        ),
        Column("expiry", _parse_term, danish="udløb", optional=True, plausible=_TERM),
        Column("tenor", _parse_term, danish="løbetid", aliases=("term",), plausible=_TERM),
        Column("strike", _parse_strike, danish="strikerente", optional=True, plausible=INTEREST),
        Column("volatility", parse_rate, danish="volatilitet", aliases=("vol",), plausible=_usual_volatility),
        Column("convention", Choice({"black": ["lognormal"], "normal": ["bachelier"]}), danish="konvention"),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if fault := _fault(row.values):
                run.refuse(fault[1], row, fault[0])

    def store(self, rows: list[Row], run: Run) -> None:
        """Store the quotes. A file replaces all of a day's caps, or all of its swaptions."""
        key, sets = ("currency", "date", "instrument"), defaultdict(list)
        for row in rows:
            sets[tuple(row.values[name] for name in key)].append(row)
        records = []
        for identity, own in sets.items():
            if len(own) > MOST_QUOTES:
                message = msg(
                    "A day can have at most {most:number} quotes of each instrument.", most=MOST_QUOTES
                )
                run.refuse(message, own[MOST_QUOTES], "instrument")
            quotes = sorted(
                (_quote(row.values) for row in own), key=lambda q: (q[:2], q[4] is not None, q[4])
            )
            records.append(
                Row(own[0].number, dict(zip(key, identity, strict=True), quotes=quotes), own[0].sheet)
            )
        announce_market_data(upsert(VolatilityQuotes, records, run, key=key), run)
        run.link = "figures:calibrations"


def _quote(values: dict[str, Any]) -> list[Any]:
    strike, convention = values.get("strike"), values["convention"]
    return [
        float(values.get("expiry") or 0),
        float(values["tenor"]),
        float(values["volatility"] / _UNITS[convention][0]),
        convention,
        None if strike is None else float(strike / 100),
    ]


def _fault(values: dict[str, Any]) -> tuple[str, Message] | None:
    _, low, high = _UNITS[values["convention"]]
    if not low <= values["volatility"] <= high:
        return "volatility", msg(
            "The volatility must be from {low} to {high}: Black in per cent, normal in basis points.",
            low=low,
            high=high,
        )
    if values["instrument"] == "swaption" and not values.get("expiry"):
        return "expiry", msg("A swaption needs an expiry.")
    if values["tenor"] < 1:
        return "tenor", msg("The tenor must be at least a year.")
    if values["convention"] == "black" and values.get("strike") is not None and values["strike"] <= 0:
        return "strike", msg("Black volatility needs a strike above zero.")
    return None
