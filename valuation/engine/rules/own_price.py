"""The officer's own price, which counts only where the tables have none, and then with a reservation."""

import dataclasses

from core.errors import InputError
from core.messages import msg
from valuation.engine.loan_fields import LOAN_FIELDS, given
from valuation.engine.rules.verdict import Price
from valuation.engine.sheet import Line

NO_PRICE_CODES = ("table_missing", "no_price", "coupon_outside_table", "term_too_long")


def _source_of_term(line: Line) -> str:
    sources = ("remaining_months", "months_to_reset", "last_instalment", "annual_payment")
    return next(name for name in sources if getattr(line, name) is not None)


def own_price(line: Line, error: InputError, field: str = "stated_price") -> Price:
    """Return the officer's price in `field`, for a table that has no price. Without one, raise the error."""
    problem, price = error.problems[0], getattr(line, field)
    if problem.code not in NO_PRICE_CODES:
        raise error
    if price is None:
        advice = msg(
            "{fault} If the line is right, enter “{label}” with a reason.",
            fault=problem.message,
            label=LOAN_FIELDS[field].label,
        )
        at = _source_of_term(line) if problem.field == "remaining_months" else problem.field
        raise InputError(dataclasses.replace(problem, message=advice, field=at))
    reservation = msg(
        "The price of {price:price} is the officer's own, and not from the tables. {fault} Reason: {reason}",
        price=price,
        fault=problem.message,
        reason=given(line.stated_price_reason or None, "stated_price_reason"),
    )
    return Price(price, None, (reservation,), stated_in=field, reservation=reservation)
