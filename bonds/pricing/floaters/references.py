"""The reference rates that the model can project, recognised by name."""

import re
from datetime import date

from bonds.conventions.fixing import fixing_terms
from bonds.conventions.terms import Terms
from bonds.pricing.curves import RateQuote
from core.errors import InputError, Problem
from core.messages import msg

_DEPOSIT = re.compile(r"(CIBOR|CITA|EURIBOR)(1|3|6|12)M")
_SWAP = re.compile(r"([A-Z]{3})SWAP([1-9]|[12][0-9]|30)Y")
_CURRENCIES = {"CIBOR": "DKK", "CITA": "DKK", "EURIBOR": "EUR"}


def reference_instrument(terms: Terms, day: date = date.max) -> RateQuote:
    """Return the deposit or swap whose par rate is observed on `day`. The default is after any succession."""
    name = fixing_terms(terms).observed_on(day).reference
    if match := _DEPOSIT.fullmatch(name):
        currency, instrument = _CURRENCIES[match[1]], RateQuote("deposit", int(match[2]), 0.0)
    elif match := _SWAP.fullmatch(name):
        currency, instrument = match[1], RateQuote("swap", 12 * int(match[2]), 0.0)
    else:
        message = msg(
            "The model cannot project the reference rate {reference} of {isin}. It knows names like CIBOR6M, "
            "CITA6M, EURIBOR3M and EURSWAP10Y.",
            reference=name or "–",
            isin=terms.isin,
        )
        raise InputError(Problem(message, code="unknown_reference"))
    if currency != terms.currency:
        message = msg(
            "{isin} pays in {currency}, but {reference} is a rate in another currency.",
            isin=terms.isin,
            currency=terms.currency,
            reference=name,
        )
        raise InputError(Problem(message, code="unknown_reference"))
    return instrument
