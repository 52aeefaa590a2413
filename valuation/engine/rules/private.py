"""Private mortgages, which have one price as far as they are safe and another beyond (II.B and F)."""

import dataclasses
import functools
from decimal import Decimal

from core.errors import InputError
from core.messages import Message, msg
from tables.engine.edition import EditionTables
from valuation.engine.field_types import Condition, Need
from valuation.engine.loan_fields import LOAN_FIELDS, given
from valuation.engine.property_types import PROPERTIES
from valuation.engine.results import PAR
from valuation.engine.rules.entry import table_coupon, table_months
from valuation.engine.rules.kind import FIXED, LineKind, own_price_needs
from valuation.engine.rules.own_price import own_price
from valuation.engine.rules.verdict import Price, TwoPrices, Verdict, table_price
from valuation.engine.sheet import PRIOR_CHARGES, Line
from valuation.engine.vocabulary import words

_FIXED = FIXED["rate_type"]
_UNSAFE_TABLES = ("C", "CL", "C-I")

# Each repayment profile has one safe table if it can be redeemed at or below par, and one if it cannot.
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


def _at_most_par(price: Price, at_par: bool | None) -> Price:
    """Lower a price that is over 100 to 100, if the mortgage can be redeemed at or below par."""
    if given(at_par, "redeemable_at_par"):
        capped = msg("It can be redeemed at par, so the price is 100, not {price:price}.", price=price.value)
        return price._replace(value=PAR, explanation=(*price.explanation, capped))
    return price


@functools.lru_cache(maxsize=16384)
def _from_table(edition: EditionTables, table: str, coupon: Decimal, months: int | None) -> Price:
    price = table_price(edition, table, coupon, months)
    return price._replace(explanation=(_WHY_TABLE[table], *price.explanation))


def _price(
    line: Line, edition: EditionTables, table: str, coupon: Decimal, months: int | None = None
) -> Price | InputError:
    """Return the price, or else the error to raise if the split turns out to need this price."""
    try:
        try:
            price = _from_table(edition, table, coupon, months)
        except InputError as error:
            price = own_price(
                line, error, "stated_unsafe_price" if table in _UNSAFE_TABLES else "stated_price"
            )
        return _at_most_par(price, line.redeemable_at_par) if price.value > PAR else price
    except InputError as error:
        return error


def _by_two_tables(
    line: Line, edition: EditionTables, section: str, why: tuple[Message, ...], safe: str, unsafe: str
) -> Verdict:
    """Price a mortgage from its safe table and its unsafe table.

    Only the safe table uses the term, so a mortgage that proves wholly unsafe needs no term.
    """
    coupon, about_coupon = table_coupon(line)
    unsafe_price = _price(line, edition, unsafe, coupon)
    try:
        months, about_term = table_months(line, line.debt, "D-I" if safe == "AB-I" else "D")
    except InputError as error:
        return Verdict(section, line.debt, why + about_coupon, TwoPrices(error, unsafe_price), private=True)
    prices = TwoPrices(_price(line, edition, safe, coupon, months), unsafe_price)
    return Verdict(section, line.debt, why + about_coupon + about_term, prices, months, private=True)


def _at_agreed_price(line: Line, price: Decimal, before: tuple[Message, ...] = ()) -> Verdict:
    why = msg("The contract's redemption price of {price:price} replaces the tables (I).", price=price)
    return Verdict("I", line.debt, (*before, why), Price(price), line.remaining_months, private=True)


def private_mortgage(
    line: Line, edition: EditionTables, property_type: str, before: tuple[Message, ...] = ()
) -> Verdict:
    if line.favourable_price is not None:
        return _at_agreed_price(line, line.favourable_price, before)
    unsafe_table = PROPERTIES[property_type].unsafe_table
    if line.rate_type not in _FIXED:
        if line.coupon is None:
            no_coupon = InputError(LOAN_FIELDS["coupon"].missing("coupon"))
            return Verdict("II.B", line.debt, _PRIVATE, TwoPrices(_VARIABLE, no_coupon), private=True)
        coupon, stepped = table_coupon(line)
        prices = TwoPrices(_VARIABLE, _price(line, edition, unsafe_table, coupon))
        return Verdict("II.B", line.debt, _PRIVATE + stepped, prices, private=True)
    if_at_par, if_not = _SAFE_TABLES[given(line.amortisation, "amortisation")]
    safe_table = if_at_par if given(line.redeemable_at_par, "redeemable_at_par") else if_not
    return _by_two_tables(line, edition, "II.B", (*before, *_PRIVATE), safe_table, unsafe_table)


def private_index_mortgage(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    if line.favourable_price is not None:
        return _at_agreed_price(line, line.favourable_price)
    rule = msg("An index mortgage counts by its indexed debt, at a safe price and an unsafe one (II.F).")
    return _by_two_tables(line, edition, "II.F", (rule,), "AB-I", "C-I")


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


_AGREED = ("favourable_price",)
_RATE_TYPE = Need("rate_type", only=("fixed", "variable", "capped"))

_ANY_PRIVATE = (
    Need("forced_sale_clause", {"purpose": (PRIOR_CHARGES,)}),
    Need("favourable_price", rare=True),
    Need("highest_coupon", rare=True),
    Need("terms_not_final", rare=True),
    *own_price_needs({}, "stated_price", "stated_unsafe_price"),
)

_FIXED_TERMS = (
    Need("coupon", FIXED, required=True, waived_by=_AGREED),
    Need("remaining_months", FIXED),
    Need("amortisation", FIXED, required=True, waived_by=_AGREED, only=tuple(_SAFE_TABLES)),
    Need("terms_per_year", FIXED, rare=True),
    Need("annual_payment", FIXED, rare=True),
    Need("interest_only_months", FIXED, rare=True),
    *_ANY_PRIVATE,
)

_BELOW_PAR: Condition = {**FIXED, "redeemable_below_par": (True,)}

KINDS = {
    "private_mortgage": LineKind(
        label=msg("Private mortgage"),
        spellings=words(
            "privat pantebrev; pantebrev; privatpantebrev; pensionskasselån; pensionskassepantebrev; "
            "forsikringslån; kommunelån; kommunalt lån; knæklån"
        ),
        rule=private_mortgage,
        needs=(
            _RATE_TYPE,
            Need("redeemable_at_par", FIXED, required=True, waived_by=_AGREED),
            *_FIXED_TERMS,
            # At a variable rate these two are asked for only if a part proves unsafe.
            Need("redeemable_at_par", unless=FIXED),
            Need("coupon", unless=FIXED),
        ),
        as_new="private_mortgage",
        is_split=True,
    ),
    "bank_loan": LineKind(
        label=msg("Bank loan"),
        spellings=words(
            "banklån; pengeinstitutlån; sparekasselån; boliglån; boligkredit; prioritetslån; "
            "prioritetskredit; kassekredit; byggelån; mellemfinansiering"
        ),
        rule=bank_loan,
        needs=(
            _RATE_TYPE,
            Need("redeemable_below_par", FIXED),
            Need("due_on_sale", _BELOW_PAR, required=True),
            *(
                dataclasses.replace(need, when={**need.when, **_BELOW_PAR, "due_on_sale": (False,)})
                for need in _FIXED_TERMS
            ),
        ),
        as_new="bank_loan",
    ),
    "private_index_mortgage": LineKind(
        label=msg("Private index mortgage"),
        spellings=words("privat indekspantebrev; indekspantebrev; indeksreguleret pantebrev"),
        rule=private_index_mortgage,
        needs=(
            Need("coupon", required=True, waived_by=_AGREED),
            Need("remaining_months"),
            Need("redeemable_at_par"),
            Need("amortisation", rare=True, only=("annuity", "serial")),
            Need("terms_per_year", rare=True),
            Need("annual_payment", unless={"amortisation": ("serial",)}, rare=True),
            Need("last_instalment", unless={"amortisation": ("annuity",)}, rare=True),
            Need("interest_only_months", rare=True),
            *_ANY_PRIVATE,
        ),
        debt_label=msg("Indexed debt"),
        as_new="private_index_mortgage",
        is_split=True,
        highest_usual_coupon=10,
    ),
}
