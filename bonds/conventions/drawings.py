"""A drawing: the share of a series that is repaid on a term date, and at what price."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from bonds.conventions.terms import PAR
from core.errors import InputError, Problem
from core.messages import msg


@dataclass(frozen=True, slots=True)
class Drawing:
    fraction: Decimal
    price: Decimal

    def drawn(self, holding: Decimal) -> Decimal:
        """Return the nominal amount drawn from a holding, to the øre."""
        return _to_ore(holding * self.fraction)

    def proceeds(self, holding: Decimal) -> Decimal:
        return _to_ore(self.drawn(holding) * self.price / PAR)


def drawing(outstanding: Decimal, scheduled: Decimal, prepaid: Decimal, call_price: Decimal = PAR) -> Drawing:
    """Return the drawing at its average price: 100 for scheduled repayments, the call price for prepaid."""
    drawn = scheduled + prepaid
    if outstanding <= 0 or min(scheduled, prepaid) < 0 or drawn > outstanding:
        message = msg(
            "Repayments cannot be negative, and together they cannot exceed the outstanding "
            "amount, which must be above 0."
        )
        raise InputError(Problem(message, code="impossible_drawing"))
    price = (scheduled * PAR + prepaid * call_price) / drawn if drawn else PAR
    return Drawing(drawn / outstanding, price)


def _to_ore(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)
