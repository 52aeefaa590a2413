"""The result as a table like the one in the rules' example, for the page, the terminal and the reports."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from core import formats
from core.messages import Message, active_language, msg
from valuation.engine.choices import KINDS
from valuation.engine.results import SAFE, UNSAFE
from valuation.engine.sheet import KRONER, PRIOR_CHARGES

ResultJson = Mapping[str, Any]

_PARTS = {SAFE: msg("Safe part"), UNSAFE: msg("Unsafe part")}
ALLOWANCE = msg("Allowance")
_SIDES = {SAFE: msg("safe"), UNSAFE: msg("unsafe")}


class Row(NamedTuple):
    """One row of the table, as text. `part` is set on the rows under a line, which have no number."""

    number: int | None
    name: str
    part: str = ""
    term: str = ""
    debt: str = ""
    bond_debt: str = ""
    coupon: str = ""
    price: str = ""
    table: str = ""
    cash_value: str = ""


def total_label(result: ResultJson) -> Message:
    return msg("Weight") if result["purpose"] == PRIOR_CHARGES else msg("Cash value")


class Figure(NamedTuple):
    """One of a result's main figures, in kroner. `key` is its name in the result."""

    key: str
    label: Message
    value: str


def main_figures(result: ResultJson) -> list[Figure]:
    """Return the total and, where the result has them, the room for a new loan and its largest principal."""
    labels = {
        "cash_value": total_label(result),
        "room": msg("Room for a new loan"),
        "max_principal": msg("Largest principal"),
    }
    return [Figure(key, label, result[key]) for key, label in labels.items() if result.get(key) is not None]


def headings(result: ResultJson) -> list[Message]:
    return [
        msg("Line"),
        msg("Term left"),
        msg("Debt"),
        msg("Debt in bonds"),
        msg("Coupon"),
        msg("Price"),
        total_label(result),
    ]


def line_name(line: ResultJson) -> str:
    # A result that release 1.0.0 stored has no name.
    return line.get("name") or line["label"] or str(KINDS[line["kind"]].label)


def term_text(months: int) -> str:
    years, rest = divmod(months, 12)
    if rest in (0, 6) and years:
        return str(msg("{years} y", years=f"{years}½" if rest else years))
    return str(
        msg("{years} y {months} m", years=years, months=rest) if years else msg("{months} m", months=rest)
    )


def _amount(value: str | None, currency: str = KRONER) -> str:
    if value is None:
        return ""
    text = formats.amount(value, active_language())
    return text if currency == KRONER else f"{text} {currency}"


def _priced(row: Row, part: ResultJson) -> Row:
    return row._replace(
        price="" if part["price"] is None else formats.price(part["price"], active_language()),
        table=part["table"] or "",
        cash_value=_amount(part["cash_value"]),
    )


def rows(result: ResultJson) -> Iterator[Row]:
    for line in result["lines"]:
        months, coupon, parts = line["remaining_months"], line["coupon"], line["parts"]
        row = Row(
            line["line"],
            line_name(line),
            term="" if months is None else term_text(months),
            debt=_amount(line["debt"], line["currency"]),
            bond_debt=_amount(line["bond_debt"], line["currency"]),
            coupon="" if coupon is None else f"{formats.number(coupon, active_language())} %",
        )
        if allowance := line.get("allowance"):
            whole = Decimal(line["cash_value"]) + Decimal(allowance)
            yield _priced(row, parts[0])._replace(cash_value=_amount(str(whole)))
            yield Row(None, str(ALLOWANCE), "allowance", cash_value=_amount(f"-{allowance}"))
            continue
        if len(parts) > 1:
            yield row
            for part in parts:
                name = str(_PARTS[part["part"]])
                yield _priced(Row(None, name, part["part"], debt=_amount(part["amount"])), part)
            continue
        if parts[0]["part"] in _SIDES and result["purpose"] != PRIOR_CHARGES:
            row = row._replace(name=f"{row.name}, {_SIDES[parts[0]['part']]}")
        yield _priced(row, parts[0])


def total_row(result: ResultJson) -> Row:
    return Row(
        None,
        str(msg("Total")),
        debt=_amount(result["nominal_price"]),
        cash_value=_amount(result["cash_value"]),
    )
