"""The reverse question: how large a private mortgage must be for the sheet to reach a cash value."""

from decimal import Decimal
from typing import NamedTuple

from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.engine.basis import Basis
from valuation.engine.purchase import value_purchase
from valuation.engine.results import Result
from valuation.engine.rules import LINE_KINDS
from valuation.engine.sheet import PURCHASE, Sheet
from valuation.engine.values import MAX_AMOUNT

MORTGAGE_KINDS = tuple(name for name, kind in LINE_KINDS.items() if kind.is_split)

# The cash value rises with the debt, but rounding the safe debt and the two parts can set it back
# by a krone or two. So the search ends by stepping down until it is clearly short.
_CLEARLY_SHORT = 4
_MOST_STEPS_DOWN = 200


class Needed(NamedTuple):
    """The debt that is needed, in the line's currency, and the sheet's result with that debt."""

    debt: Decimal
    result: Result


def _refuse(reason: Message, field: str, line: int | None = None) -> InputError:
    return InputError(Problem(reason, code="not_solvable", field=field, line=line))


def _check(sheet: Sheet, number: int) -> None:
    if sheet.purpose != PURCHASE or sheet.cash_price is not None:
        raise _refuse(msg("The question needs a purchase sum without a cash price."), "purpose")
    if not 0 < number <= len(sheet.lines) or sheet.lines[number - 1].kind not in MORTGAGE_KINDS:
        raise _refuse(msg("Choose a line that is a private mortgage."), "lines")
    line = sheet.lines[number - 1]
    if line.remaining_months is None and (line.annual_payment or line.last_instalment):
        reason = msg("Enter the term. Worked out from a fixed payment, it would change with the debt.")
        raise _refuse(reason, "remaining_months", number)


def mortgage_needed(sheet: Sheet, number: int, wanted: Decimal, basis: Basis) -> Needed:
    """Find the least whole debt on line `number` with which the cash value is at least `wanted` kroner.

    The other lines stay as they are. Every try is a real valuation, so the answer obeys every rule.
    """
    _check(sheet, number)

    def with_debt(debt: int) -> Result:
        lines = list(sheet.lines)
        lines[number - 1] = lines[number - 1]._replace(debt=Decimal(debt))
        return value_purchase(sheet._replace(lines=tuple(lines), agreed_price=None), basis)

    def shortfall(debt: int) -> Decimal:
        try:
            return wanted - with_debt(debt).cash_value
        except InputError:
            # A price that only a larger mortgage needs may be unknown. Look among the smaller ones.
            return Decimal(0)

    short, enough = -1, int(MAX_AMOUNT)
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (middle, enough) if shortfall(middle) > 0 else (short, middle)
    result = with_debt(enough)
    if result.cash_value < wanted:
        raise _refuse(msg("No mortgage is large enough to reach that."), "wanted")

    for debt in range(enough - 1, max(-1, enough - _MOST_STEPS_DOWN), -1):
        missing = shortfall(debt)
        if missing > _CLEARLY_SHORT:
            break
        if missing <= 0:
            enough, result = debt, with_debt(debt)
    return Needed(Decimal(enough), result)
