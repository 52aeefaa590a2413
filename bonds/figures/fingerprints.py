"""The digest of a series' inputs, which says whether its stored figures still stand."""

from dataclasses import dataclass, fields
from typing import Any

from bonds.conventions.terms import FixingTerms, Terms
from bonds.figures.market import METHOD_VERSION
from bonds.figures.models import digest
from bonds.figures.pricers import Pricer
from bonds.services.register import Position

# The last field of each in release 1.0.0. A later one counts only where it is set.
_LAST_RELEASED = {Terms: "fixing", FixingTerms: "coupon_decimals"}


def of_inputs(pricer: Pricer | None, position: Position, version: int = METHOD_VERSION) -> str:
    """Return the digest of a series' inputs, as the given version of the method calculates it."""
    model: tuple[object, ...] | None = None
    if pricer:
        model = pricer.market.fingerprint_for(version), pricer.inputs(position)
        if version > 1:
            model += (pricer.inputs_from_other_series(position),)
    price = position.quote and float(position.quote.price)
    return digest(
        _Stable(position.terms), price, position.coupon, position.next_coupon, position.published, model
    )


def is_by_earlier_method(stored: str, pricer: Pricer | None, position: Position) -> bool:
    """Return whether the stored digest is of the same inputs under an earlier version of the method."""
    return any(stored == of_inputs(pricer, position, version) for version in range(1, METHOD_VERSION))


@dataclass(frozen=True, repr=False)
class _Stable:
    """A value whose repr stays the same when its class gains a field."""

    value: Any

    def __repr__(self) -> str:
        kind = type(self.value)
        parts, is_later = [], False
        for field in fields(kind):
            own = getattr(self.value, field.name)
            if not (is_later and own == field.default):
                parts.append(f"{field.name}={_Stable(own) if type(own) in _LAST_RELEASED else own!r}")
            is_later = is_later or field.name == _LAST_RELEASED[kind]
        return f"{kind.__qualname__}({', '.join(parts)})"
