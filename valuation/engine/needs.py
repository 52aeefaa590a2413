"""Which fields bear on which kind of line. The reader checks by this, and the page shows fields by it."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from valuation.engine.sheet import KRONER, PRIOR_CHARGES, PURCHASE

# A condition lists values by field. None stands for "not given".
Condition = Mapping[str, tuple[Any, ...]]


@dataclasses.dataclass(frozen=True, slots=True)
class Need:
    """A field bears on the line when all of `when` holds and nothing of `unless` does.

    A `required` field may be left out if one of `waived_by` is given. The page keeps a `rare` field
    behind "More details". `only` narrows a field's choices.
    """

    field: str
    when: Condition = dataclasses.field(default_factory=dict)
    unless: Condition = dataclasses.field(default_factory=dict)
    required: bool = False
    waived_by: tuple[str, ...] = ()
    rare: bool = False
    only: tuple[str, ...] = ()

    def applies(self, values: Mapping[str, Any]) -> bool:
        return all(values.get(name) in wanted for name, wanted in self.when.items()) and not any(
            values.get(name) in unwanted for name, unwanted in self.unless.items()
        )


_FIXED: Condition = {"rate_type": (None, "fixed")}
_BY_TABLE: Condition = {"rate_type": (None, "fixed", "adjustable")}
_PRIOR: Condition = {"purpose": (PRIOR_CHARGES,)}
_AGREED = ("favourable_price",)

_ANY_LINE = (
    Need("kind", required=True),
    Need("debt", required=True),
    Need("currency", rare=True),
    Need("exchange_rate", unless={"currency": (None, KRONER)}, rare=True),
    Need("label", rare=True),
)

_MORTGAGE_LOAN = (
    Need("bond_debt"),
    Need("rate_type"),
    Need("coupon", _BY_TABLE, required=True),
    Need("remaining_months", _BY_TABLE, required=True, waived_by=("annual_payment",)),
    Need(
        "amortisation",
        _FIXED,
        required=True,
        only=("annuity", "serial", "mixed", "bullet", "land_improvement"),
    ),
    Need("callable", _BY_TABLE, required=True),
    Need("cap_reached", {"rate_type": ("capped",)}, required=True),
    Need("day_price", {"rate_type": ("capped",), "cap_reached": (True,)}, required=True),
    Need("isin"),
    Need("annual_payment", _FIXED, rare=True),
    Need("highest_coupon", _FIXED, rare=True),
    Need("interest_only_months", _FIXED, rare=True),
)

_ANY_PRIVATE = (
    Need("forced_sale_clause", _PRIOR),
    Need("favourable_price", rare=True),
    Need("highest_coupon", rare=True),
    Need("terms_not_final", rare=True),
)

# At a variable rate, the coupon and the redemption terms are asked for only if a part proves unsafe.
_PRIVATE_TERMS = (
    Need("coupon", _FIXED, required=True, waived_by=_AGREED),
    Need("coupon", unless=_FIXED),
    Need("remaining_months", _FIXED, required=True, waived_by=(*_AGREED, "annual_payment")),
    Need(
        "amortisation",
        _FIXED,
        required=True,
        waived_by=_AGREED,
        only=("annuity", "serial", "mixed", "bullet", "atypical"),
    ),
    Need("annual_payment", _FIXED, rare=True),
    Need("interest_only_months", _FIXED, rare=True),
    *_ANY_PRIVATE,
)

_PRIVATE_MORTGAGE = (
    Need("rate_type", only=("fixed", "variable", "capped")),
    Need("redeemable_at_par", _FIXED, required=True, waived_by=_AGREED),
    Need("redeemable_at_par", unless=_FIXED),
    *_PRIVATE_TERMS,
)

_BELOW_PAR: Condition = {**_FIXED, "redeemable_below_par": (True,)}
_BANK_LOAN = (
    Need("rate_type", only=("fixed", "variable", "capped")),
    Need("redeemable_below_par", _FIXED),
    Need("due_on_sale", _BELOW_PAR, required=True),
    *(
        dataclasses.replace(need, when={**need.when, **_BELOW_PAR, "due_on_sale": (False,)})
        for need in _PRIVATE_TERMS
        if not need.unless
    ),
)

_PRIVATE_INDEX_MORTGAGE = (
    Need("coupon", required=True, waived_by=_AGREED),
    Need("remaining_months", required=True, waived_by=(*_AGREED, "annual_payment", "last_instalment")),
    Need("redeemable_at_par"),
    Need("amortisation", rare=True, only=("annuity", "serial")),
    Need("annual_payment", unless={"amortisation": ("serial",)}, rare=True),
    Need("last_instalment", unless={"amortisation": ("annuity",)}, rare=True),
    Need("interest_only_months", rare=True),
    *_ANY_PRIVATE,
)

LINE_NEEDS: dict[str, tuple[Need, ...]] = {
    kind: (*_ANY_LINE, *own)
    for kind, own in {
        "mortgage_loan": _MORTGAGE_LOAN,
        "new_cash_loan": (),
        "new_bond_loan": (
            Need("bond_debt", rare=True),
            Need("day_price", required=True, waived_by=("cash_loan_amount",)),
            Need("cash_loan_amount"),
            Need("isin"),
        ),
        "private_mortgage": _PRIVATE_MORTGAGE,
        "down_payment": (),
        "bank_loan": _BANK_LOAN,
        "index_loan": (Need("bond_debt"), Need("day_price", required=True), Need("isin")),
        "new_index_loan": (),
        "private_index_mortgage": _PRIVATE_INDEX_MORTGAGE,
        "perpetual_loan": (Need("bond_debt"), Need("coupon", required=True), Need("isin")),
        "equity_release_loan": (),
        "state_loan": (),
        "k_loan": (),
        "owners_mortgage": (),
        "association_charge": (),
    }.items()
}

SHEET_NEEDS = (
    Need("reference"),
    Need("purpose"),
    Need("date", required=True),
    Need("property_type", required=True),
    Need("cash_price", {"purpose": (None, PURCHASE)}),
    Need("assessed_value"),
    Need("funding", _PRIOR),
    Need("euro_rate", _PRIOR),
    Need("new_loan_years", {**_PRIOR, "property_type": ("dwelling",)}),
    Need("new_loan_interest_only_years", {**_PRIOR, "property_type": ("dwelling",)}),
    Need("commercially_let", {**_PRIOR, "property_type": ("holiday_home",)}),
    Need("extra_collateral", {**_PRIOR, "property_type": ("commercial", "farm")}),
)
