"""A sales sheet or a list of prior charges, as it was read.

The records are named tuples, because a batch makes millions of them.
"""

import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from core.messages import Message

MAX_LINES = 200
# The tables end at 35 years. A longer term is accepted where no table reads it.
MAX_MONTHS = 35 * 12
LONGEST_TERM_MONTHS = 100 * 12
KRONER = "DKK"

PURCHASE = "purchase"
PRIOR_CHARGES = "prior_charges"


class Note(NamedTuple):
    """How a field's text was read. It goes in the explanation or, if it `warns`, among the warnings."""

    field: str
    message: Message
    warns: bool = False


class Line(NamedTuple):
    """One loan or payment. Amounts are in the line's currency. None means not given."""

    kind: str
    debt: Decimal
    label: str | None = None
    bond_debt: Decimal | None = None
    coupon: Decimal | None = None
    highest_coupon: Decimal | None = None
    remaining_months: int | None = None
    interest_only_months: int | None = None
    annual_payment: Decimal | None = None
    last_instalment: Decimal | None = None
    amortisation: str | None = None
    rate_type: str | None = None
    callable: bool | None = None
    redeemable_at_par: bool | None = None
    redeemable_below_par: bool | None = None
    due_on_sale: bool | None = None
    favourable_price: Decimal | None = None
    day_price: Decimal | None = None
    cash_loan_amount: Decimal | None = None
    cap_reached: bool | None = None
    forced_sale_clause: bool | None = None
    terms_not_final: bool | None = None
    isin: str | None = None
    currency: str | None = None
    exchange_rate: Decimal | None = None
    # These fields were given, but this kind of line does not use them.
    unused: tuple[str, ...] = ()
    product: str | None = None
    months_to_reset: int | None = None
    terms_per_year: str | None = None
    stated_price: Decimal | None = None
    stated_unsafe_price: Decimal | None = None
    stated_price_reason: str | None = None
    lenders_table: str | None = None
    lenders_price: Decimal | None = None
    # These fields were not given, and hold the product's usual terms.
    assumed: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def debt_in_bonds(self) -> Decimal:
        return self.debt if self.bond_debt is None else self.bond_debt


class Sheet(NamedTuple):
    date: datetime.date
    property_type: str
    lines: tuple[Line, ...] = ()
    reference: str = ""
    purpose: str = PURCHASE
    cash_price: Decimal | None = None
    assessed_value: Decimal | None = None
    funding: str | None = None
    euro_rate: str | None = None
    new_loan_years: Decimal | None = None
    new_loan_interest_only_years: Decimal | None = None
    commercially_let: bool | None = None
    extra_collateral: bool | None = None
    unused: tuple[str, ...] = ()
    agreed_price: Decimal | None = None
    new_loan_price: Decimal | None = None
    other_part_type: str | None = None
    other_part_value: Decimal | None = None


def given_fields(record: Line | Sheet) -> dict[str, Any]:
    """Return the fields that were given, without what the reader added and without a sheet's lines."""
    added = ("lines", "unused", "assumed", "notes", *getattr(record, "assumed", ()))
    return {
        name: value for name, value in record._asdict().items() if value is not None and name not in added
    }
