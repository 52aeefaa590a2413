"""A result's lines as spreadsheet rows: one for each part, so that the last column sums to the total."""

from collections.abc import Iterator
from decimal import Decimal

from core.messages import Message, msg
from valuation.display.statement import ALLOWANCE, ResultJson
from valuation.engine.choices import KINDS
from valuation.engine.products import PRODUCTS
from valuation.engine.results import SAFE, UNSAFE

LINE_FORMATS = dict.fromkeys((5, 6, 9, 12), "#,##0.00")
_PARTS = {SAFE: msg("safe"), UNSAFE: msg("unsafe")}


def line_header() -> list[Message]:
    return [
        msg("Line"),
        msg("Kind of line"),
        msg("Description"),
        msg("Safe or unsafe"),
        msg("Currency"),
        msg("Debt"),
        msg("Bond debt"),
        msg("Coupon, %"),
        msg("Months left"),
        msg("Amount that counts, kr"),
        msg("Table"),
        msg("Price"),
        msg("Value, kr"),
    ]


def _figure(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def line_rows(result: ResultJson) -> Iterator[list[object]]:
    for line in result["lines"]:
        debts = [_figure(line["debt"]), _figure(line["bond_debt"])]
        allowance = _figure(line.get("allowance")) or 0
        kind = PRODUCTS[line["product"]] if line.get("product") else KINDS[line["kind"]]
        for part in line["parts"]:
            yield [
                line["line"],
                kind.label,
                line["label"] or None,
                _PARTS.get(part["part"]),
                line["currency"],
                *debts,
                _figure(line["coupon"]),
                line["remaining_months"],
                Decimal(part["amount"]) + allowance,
                part["table"],
                _figure(part["price"]),
                Decimal(part["cash_value"]) + allowance,
            ]
            debts = [None, None]
        if allowance:
            yield [line["line"], ALLOWANCE, *[None] * 7, -allowance, None, None, -allowance]
