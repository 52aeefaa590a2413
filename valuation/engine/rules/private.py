"""Private mortgages, which have one price as far as they are safe and another beyond (II.B and F)."""

import functools
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from core.errors import InputError
from core.messages import Message, msg
from tables.engine.edition import EditionTables
from valuation.engine.checking import given
from valuation.engine.results import PAR
from valuation.engine.rules.entry import table_coupon, table_months
from valuation.engine.rules.verdict import Price, TwoPrices, Verdict, table_price
from valuation.engine.sheet import Line

_FIXED = (None, "fixed")

# By repayment profile: the safe table if it can be redeemed at or below par, and if it cannot.
_SAFE_TABLES = {
    "annuity": ("A", "IK"),
    "mixed": ("A", "IK"),
    "atypical": ("A", "IK"),
    "serial": ("B", "IK"),
    "bullet": ("S", "SIK"),
}

_WHY_TABLE = {
    "A": msg("Safe price: a fixed-rate annuity or atypical loan, redeemable at par, uses table A (II.B.1)."),
    "B": msg("Safe price: a fixed-rate serial loan, redeemable at par, uses table B (II.B.1)."),
    "S": msg("Safe price: a fixed-rate bullet loan, redeemable at par, uses table S (II.B.1)."),
    "IK": msg("Safe price: a fixed-rate loan that cannot be redeemed at par uses table IK (II.B.1)."),
    "SIK": msg(
        "Safe price: a fixed-rate bullet loan that cannot be redeemed at par uses table SIK (II.B.1)."
    ),
    "AB-I": msg("Safe price: an index mortgage uses table AB-I (II.F.1)."),
    "C": msg("Unsafe price: table C, whatever the term (II.B.2)."),
    "CL": msg("Unsafe price: on a farm table CL, whatever the term (II.B.2)."),
    "C-I": msg("Unsafe price: an index mortgage uses table C-I, whatever the term (II.F.2)."),
}
_VARIABLE = Price(PAR, None, (msg("Safe price: at a variable rate it is 100 (II.B.1)."),))
_PRIVATE = (msg("A private mortgage has one price as far as it is safe, and another beyond (II.B)."),)


def _attempt(price: Callable[..., Price], *arguments: Any) -> Price | InputError:
    try:
        return price(*arguments)
    except InputError as error:
        return error


@functools.lru_cache(maxsize=16384)
def _from_table(
    edition: EditionTables, table: str, coupon: Decimal, months: int | None, at_par: bool | None
) -> Price:
    """The price is at most 100 if the mortgage can be redeemed at or below par."""
    value, _, explanation, notices = table_price(edition, table, coupon, months)
    explanation = (_WHY_TABLE[table], *explanation)
    if value > PAR and given(at_par, "redeemable_at_par"):
        capped = msg("It can be redeemed at par, so the price is 100, not {price:price}.", price=value)
        return Price(PAR, table, (*explanation, capped), notices)
    return Price(value, table, explanation, notices)


def _at_agreed_price(line: Line, price: Decimal, before: tuple[Message, ...] = ()) -> Verdict:
    why = msg("The contract's redemption price of {price:price} replaces the tables (I).", price=price)
    return Verdict("I", line.debt, (*before, why), Price(price), line.remaining_months, private=True)


def private_mortgage(
    line: Line, edition: EditionTables, property_type: str, before: tuple[Message, ...] = ()
) -> Verdict:
    if line.favourable_price is not None:
        return _at_agreed_price(line, line.favourable_price, before)
    unsafe_table = "CL" if property_type == "farm" else "C"
    at_par = line.redeemable_at_par
    if line.rate_type not in _FIXED:
        unsafe = _attempt(lambda: _from_table(edition, unsafe_table, table_coupon(line)[0], None, at_par))
        stepped = () if line.coupon is None else table_coupon(line)[1]
        return Verdict("II.B", line.debt, (*_PRIVATE, *stepped), TwoPrices(_VARIABLE, unsafe), private=True)

    coupon, about_coupon = table_coupon(line)
    months, about_term = table_months(line, line.debt)
    at_par = given(at_par, "redeemable_at_par")
    safe_table = _SAFE_TABLES[given(line.amortisation, "amortisation")][0 if at_par else 1]
    prices = TwoPrices(
        _attempt(_from_table, edition, safe_table, coupon, months, at_par),
        _attempt(_from_table, edition, unsafe_table, coupon, None, at_par),
    )
    why = (*before, *_PRIVATE, *about_coupon, *about_term)
    return Verdict("II.B", line.debt, why, prices, months, private=True)


def private_index_mortgage(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    if line.favourable_price is not None:
        return _at_agreed_price(line, line.favourable_price)
    coupon, about_coupon = table_coupon(line)
    months, about_term = table_months(line, line.debt, "D-I")
    prices = TwoPrices(
        _attempt(_from_table, edition, "AB-I", coupon, months, line.redeemable_at_par),
        _attempt(_from_table, edition, "C-I", coupon, None, line.redeemable_at_par),
    )
    rule = msg("An index mortgage counts by its indexed debt, at a safe price and an unsafe one (II.F).")
    return Verdict("II.F", line.debt, (rule, *about_coupon, *about_term), prices, months, private=True)


def bank_loan(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    if line.rate_type not in _FIXED:
        why = msg("A bank loan at a variable rate counts at its amount (II.D).")
    elif not line.redeemable_below_par:
        why = msg("A bank loan that is not stated to be redeemable below par counts at its amount (II.D).")
    elif given(line.due_on_sale, "due_on_sale"):
        why = msg("A bank loan that falls due on a sale counts at its amount (II.D).")
    else:
        why = msg("A fixed-rate bank loan, redeemable below par and not due on sale, is a private mortgage.")
        return private_mortgage(line._replace(redeemable_at_par=True), edition, property_type, (why,))
    return Verdict("II.D", line.debt, (why,))
