"""What each rate usually is, so that a rate per 1 or a fraction is noticed."""

from decimal import Decimal
from functools import lru_cache

from bonds.importers.cells import INTEREST_RATES
from bonds.rate_names import CONSTRUCTION_COST
from bonds.services.rates import FX_PREFIX
from core.intake.plausible import INTEREST, Plausible, Unit, Values

# Kroner per 100. These are our own generous bounds, not quotations: they need only tell a hundredfold.
_KRONER_PER_100 = {
    "EUR": (600, 900),
    "BGN": (300, 500),
    **dict.fromkeys(("USD", "GBP", "XDR"), (300, 2500)),
    **dict.fromkeys(("CHF", "CAD", "AUD", "NZD", "SGD"), (150, 1500)),
    **dict.fromkeys(("PLN", "RON", "ILS", "MYR", "BRL"), (50, 900)),
    **dict.fromkeys(("SEK", "NOK", "CNY", "HKD"), (30, 300)),
    **dict.fromkeys(("ZAR", "MXN", "TRY"), (8, 790)),
    **dict.fromkeys(("CZK", "THB", "PHP", "INR", "RUB"), (3, 100)),
    **dict.fromkeys(("JPY", "HUF", "ISK"), (1, 50)),
}
_ANY_CURRENCY = Plausible(Unit.PER_100, 0, 5000)
# Unlike the short rates it has not been near zero, so a fraction shows even among other series.
_LONG_RATE = Plausible(Unit.PER_CENT, Decimal("0.3"), INTEREST.high, fractions_under=0)
_INDEX = Plausible(Unit.PLAIN, 50, 400)
_UNFAMILIAR = Plausible(Unit.PLAIN, Decimal("-Infinity"), Decimal("Infinity"))


def usual_rate(values: Values) -> Plausible:
    return _usual(values.get("series") or "")


@lru_cache(maxsize=1024)
def _usual(name: str) -> Plausible:
    if name.startswith(FX_PREFIX):
        bounds = _KRONER_PER_100.get(name.removeprefix(FX_PREFIX))
        return Plausible(Unit.PER_100, *bounds) if bounds else _ANY_CURRENCY
    if name == "LONG_BOND":
        return _LONG_RATE
    if name in INTEREST_RATES:
        return INTEREST
    return _INDEX if name == CONSTRUCTION_COST else _UNFAMILIAR
