"""Figures that the rules can work with, but that are more likely a slip. They are used, with a warning."""

from collections.abc import Iterator

from core.messages import Message, msg
from valuation.engine.fields import LINE_FIELDS
from valuation.engine.sheet import Line

_LOWEST_PRICE, _HIGHEST_PRICE = 20, 200
# Wide enough for an old cash loan paid out at a price of 50, and for decades of indexing.
_DEBT_FACTOR = 4


def doubts(line: Line) -> Iterator[Message]:
    for name, price in (("day_price", line.day_price), ("favourable_price", line.favourable_price)):
        if price is not None and not _LOWEST_PRICE <= price <= _HIGHEST_PRICE:
            yield msg(
                "“{label}” is {price:number}, which is unusual for a price per 100 of debt. Check it.",
                label=LINE_FIELDS[name].label,
                price=price,
            )
    for name, amount in (("bond_debt", line.bond_debt), ("cash_loan_amount", line.cash_loan_amount)):
        if amount is not None and not line.debt <= amount * _DEBT_FACTOR <= line.debt * _DEBT_FACTOR**2:
            yield msg(
                "“{label}” is {amount:amount}, which is far from the debt of {debt:amount}. Check both.",
                label=LINE_FIELDS[name].label,
                amount=amount,
                debt=line.debt,
            )
    if line.remaining_months == 0 and line.debt:
        yield msg("The remaining term is 0, though there is still a debt. Check it.")
