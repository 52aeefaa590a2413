"""A sales sheet or a list of prior charges, as read. Named tuples, as a batch makes them by the million."""

import datetime
from decimal import Decimal
from typing import NamedTuple

MAX_LINES = 200
MAX_MONTHS = 35 * 12
KRONER = "DKK"

PURCHASE = "purchase"
PRIOR_CHARGES = "prior_charges"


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
    # Fields that were given, but have no bearing on this kind of line.
    unused: tuple[str, ...] = ()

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
