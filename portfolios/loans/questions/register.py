"""Completes the inputs from the bond register, where they name an ISIN. A given value is never replaced."""

import datetime
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from bonds.conventions.terms import Terms
from core.calendars import DANISH
from core.messages import msg
from portfolios.loans.questions.reading import Given
from valuation.engine.basis import Observed


class Registered(NamedTuple):
    """A series on a day, with its latest price and the coupon in force."""

    terms: Terms
    price: Observed | None
    coupon_pct: Decimal | None


LookUp = Callable[[str, datetime.date], Registered | None]


def series_of(given: Given, look_up: LookUp, day: datetime.date, *, in_place_of: str) -> Registered | None:
    """Find the series of the given ISIN, and refuse one that has matured.

    An unknown series is refused too, unless the field `in_place_of` is given. Then the result is None.
    """
    isin = given["isin"]
    series = look_up(isin, day)
    if series is None and in_place_of in given:
        given.warn(
            "isin",
            msg(
                "Series {isin} is not in the register, so nothing was checked.",
                isin=isin,
                code="series_unknown",
            ),
        )
        return None
    if series is None:
        reason = msg("Series {isin} is not in the register. Enter its terms instead.", isin=isin)
        raise given.fault("isin", reason, "not_in_register")
    if series.terms.maturity and series.terms.maturity <= day:
        reason = msg("Series {isin} matured on {day:date}.", isin=isin, day=series.terms.maturity)
        raise given.fault("isin", reason, "wrong_series")
    return series


def take_terms(given: Given, series: Registered, offer: Mapping[str, Any]) -> None:
    """Use what the register offers for the fields that were left out, and warn where the two differ."""
    taken = []
    for name, value in offer.items():
        if value is None:
            continue
        declared = given.fields[name]
        # A series may have terms that the form does not offer.
        known = not declared.choices or value in declared.choices
        described = declared.describe(value) if known else given.about(name, value)
        if name not in given:
            given.values[name] = value
            taken.append(described)
            if name in series.terms.inferred:
                given.warn(
                    name,
                    msg(
                        "The register has only inferred this for {isin}, from a price list: {facts}. Check "
                        "it against the loan.",
                        isin=series.terms.isin,
                        facts=[described],
                        code="terms_inferred",
                    ),
                )
        elif given[name] != value:
            given.warn(
                name,
                msg(
                    "What was entered is used ({typed}), though the register has otherwise ({registered}).",
                    typed=declared.describe(given[name]),
                    registered=described,
                    code="register_differs",
                ),
            )
    if taken:
        given.explanation.append(
            msg(
                "From the bond register, {isin} ({name}): {facts}.",
                isin=series.terms.isin,
                name=series.terms.name,
                facts=taken,
            )
        )


def take_price(given: Given, series: Registered, day: datetime.date) -> None:
    if "price" in given:
        return
    isin = series.terms.isin
    if series.price is None:
        reason = msg("The register has no price of {isin} on or before {day:date}.", isin=isin, day=day)
        raise given.fault("price", reason, "not_in_register")
    given.values["price"] = series.price.value
    given.explanation.append(
        msg(
            "The register has {isin} at {price:price} on {day:date}.",
            isin=isin,
            price=series.price.value,
            day=series.price.date,
        )
    )
    if series.price.date < DANISH.on_or_before(day):
        given.warn(
            "price",
            msg(
                "The latest price of {isin} is from {quoted:date}, and so is not the price on {day:date}.",
                isin=isin,
                quoted=series.price.date,
                day=day,
                code="price_out_of_date",
            ),
        )
