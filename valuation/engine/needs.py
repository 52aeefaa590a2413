"""Which fields a sheet and each kind of line use. The reader and the page both follow these lists."""

from collections.abc import Iterable, Iterator

from core.messages import msg
from valuation.engine.field_types import Condition as Condition
from valuation.engine.field_types import Need as Need
from valuation.engine.property_types import PROPERTIES
from valuation.engine.rules import LINE_KINDS
from valuation.engine.sheet import PRIOR_CHARGES, PURCHASE

_PURCHASE: Condition = {"purpose": (None, PURCHASE)}
_PRIOR: Condition = {"purpose": (PRIOR_CHARGES,)}
_ONE_TYPE: Condition = {"other_part_type": (None,)}


def _choosing_a_limit(field: str, types: Iterable[str]) -> Iterator[Need]:
    """Return the needs for a field that prior charges use if a part of the property has one of the types."""
    types = tuple(types)
    return (Need(field, {**_PRIOR, part: types}) for part in ("property_type", "other_part_type"))


_LONG_LOANS_DIFFER = [name for name, kind in PROPERTIES.items() if kind.if_long_sdo_loan]

LINE_NEEDS: dict[str, tuple[Need, ...]] = {name: kind.all_needs for name, kind in LINE_KINDS.items()}

SHEET_NEEDS = (
    Need("reference"),
    Need("purpose"),
    Need("date", unless=_PRIOR, required=True, label=msg("Buyer signed on")),
    Need("date", _PRIOR, required=True, label=msg("Date of the offer")),
    Need("property_type", required=True),
    Need("agreed_price", _PURCHASE),
    Need("cash_price", _PURCHASE),
    Need("assessed_value", _ONE_TYPE),
    Need("assessed_value", unless=_ONE_TYPE, required=True, hint=msg("Of the whole property")),
    Need("funding", _PRIOR),
    Need("new_loan_price", _PRIOR),
    Need("euro_rate", _PRIOR, rare=True),
    *_choosing_a_limit("new_loan_years", _LONG_LOANS_DIFFER),
    *_choosing_a_limit("new_loan_interest_only_years", _LONG_LOANS_DIFFER),
    *_choosing_a_limit("commercially_let", (n for n, kind in PROPERTIES.items() if kind.if_let_commercially)),
    *_choosing_a_limit(
        "extra_collateral", (name for name, kind in PROPERTIES.items() if kind.if_sdo_with_collateral)
    ),
    Need("other_part_type", rare=True),
    Need("other_part_value", unless=_ONE_TYPE, required=True),
)
