"""Warnings about figures that the rules can use, but that are probably mistakes. They are still used."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

from core.messages import Message, msg
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS
from valuation.engine.placing import Placed
from valuation.engine.products import PRODUCTS
from valuation.engine.results import ZERO
from valuation.engine.rules import LINE_KINDS
from valuation.engine.rules.loans import LONGEST_FUNDING_MONTHS, reset_stands_in
from valuation.engine.sheet import PURCHASE, Line, Sheet

_FIELDS = SHEET_FIELDS | LINE_FIELDS
_LOWEST_PRICE, _HIGHEST_PRICE = 20, 200
# This factor is wide enough for an old cash loan paid out at a price of 50, and for decades of indexing.
_DEBT_FACTOR = Decimal(4)
# A spreadsheet keeps 4 % as 0.04.
_LARGEST_FRACTION = Decimal("0.15")
# Danish mortgage bonds have not been issued at over 8 % since 2000, and a loan runs for 30 years.
_HIGHEST_MODERN_COUPON, _LAST_YEAR_OF_OLDER_LOANS = 8, 2030
_POINTS_OVER_THE_REST = 10
# A buyer pays at least 5 % down, so one loan is at most 19 times the rest.
_TIMES_THE_REST = 25
_SMALL_AMOUNT, _SMALL_TOTAL, _LARGE_TOTAL = Decimal(1000), Decimal(25_000), Decimal(100_000)
_VALUE_FACTOR = 3
_DAYS_AHEAD = 31


def _unusual_price(name: str, price: Decimal | None) -> Iterator[Message]:
    if price is not None and not _LOWEST_PRICE <= price <= _HIGHEST_PRICE:
        doubt = msg(
            "“{label}” is {price:number}, which is unusual for a price per 100 of debt. Check it.",
            code="unusual_price",
            label=_FIELDS[name].label,
            price=price,
        )
        yield Placed(doubt, name)


def _is_far(amount: Decimal, debt: Decimal) -> bool:
    return amount > debt * _DEBT_FACTOR or debt > amount * _DEBT_FACTOR


def _far_from_debt(name: str, amount: Decimal, debt: Decimal) -> Message:
    doubt = msg(
        "“{label}” is {amount:amount}, which is far from the debt of {debt:amount}. Check both.",
        code="far_from_debt",
        label=LINE_FIELDS[name].label,
        amount=amount,
        debt=debt,
    )
    return Placed(doubt, name)


def doubts(line: Line) -> Iterator[Message]:
    """Yield warnings about figures that are unlikely when the line is seen on its own."""
    if line.day_price or line.favourable_price or line.stated_price or line.stated_unsafe_price:
        for name in ("day_price", "favourable_price", "stated_price", "stated_unsafe_price"):
            yield from _unusual_price(name, getattr(line, name))
    if line.bond_debt is not None and _is_far(line.bond_debt, line.debt):
        yield _far_from_debt("bond_debt", line.bond_debt, line.debt)
    if line.cash_loan_amount is not None and _is_far(line.cash_loan_amount, line.debt):
        yield _far_from_debt("cash_loan_amount", line.cash_loan_amount, line.debt)
    if line.remaining_months == 0 and line.debt:
        doubt = msg("The remaining term is 0, though there is still a debt. Check it.", code="no_term_left")
        yield Placed(doubt, "remaining_months")
    if line.rate_type == "adjustable":
        yield from _adjustable_term(line)
    elif line.product and PRODUCTS[line.product].is_cash_loan:
        yield from _cash_loan(line)
    elif line.product == "bond_loan" and abs(line.debt_in_bonds - line.debt) * 10 > line.debt:
        doubt = msg(
            "A bond loan's debt and bond debt are the same. Check both, or choose a cash loan.",
            code="bond_debt_differs",
        )
        yield Placed(doubt, "bond_debt")


def _adjustable_term(line: Line) -> Iterator[Message]:
    name, months = "remaining_months", line.remaining_months
    if reset_stands_in(line):
        name, months = "months_to_reset", line.months_to_reset
    reset_years = PRODUCTS[line.product].reset_years if line.product else None
    longest = (reset_years + 1) * 12 if reset_years else LONGEST_FUNDING_MONTHS
    if name == "remaining_months" and line.months_to_reset is not None:
        longest = min(longest, (line.months_to_reset // 12 + 2) * 12)
    if months is not None and months > longest:
        doubt = msg(
            "{years:1f} years looks like the loan's own term, and then the value is far off. The table needs "
            "the weighted term of the bonds behind the loan, which is under {longest} years. Enter that, or "
            "the date of the next reset.",
            code="loans_own_term",
            years=Decimal(months) / 12,
            longest=longest // 12,
        )
        yield Placed(doubt, name)


def _cash_loan(line: Line) -> Iterator[Message]:
    if line.bond_debt is None:
        doubt = msg(
            "A cash loan counts by its bond debt. None is given, so its debt is used instead.",
            code="bond_debt_missing",
        )
        yield Placed(doubt, "bond_debt")
    if line.coupon is not None and line.coupon % Decimal("0.25"):
        doubt = msg(
            "{coupon:rate} % looks like the cash loan's own rate. The table needs the bonds' coupon.",
            code="cash_loan_rate",
            coupon=line.coupon,
        )
        yield Placed(doubt, "coupon")


def _highest_usual_coupon(line: Line, day: datetime.date) -> int:
    if line.kind == "mortgage_loan":
        last_year = day.year + (line.remaining_months or 0) // 12
        if line.rate_type == "adjustable" or last_year > _LAST_YEAR_OF_OLDER_LOANS:
            return _HIGHEST_MODERN_COUPON
    return LINE_KINDS[line.kind].highest_usual_coupon


def _is_far_over_the_rest(coupon: Decimal, line: Line, lines: Sequence[Line]) -> bool:
    others = [other.coupon for other in lines if other is not line and other.coupon is not None]
    return bool(others) and coupon > max(others) + _POINTS_OVER_THE_REST


def _coupons(lines: Sequence[Line], day: datetime.date) -> Iterator[Message]:
    for number, line in enumerate(lines, 1):
        coupon = line.coupon
        if coupon is None or _LARGEST_FRACTION < coupon <= _HIGHEST_MODERN_COUPON:
            continue
        if 0 < coupon <= _LARGEST_FRACTION and coupon * 100 <= _highest_usual_coupon(line, day):
            doubt = msg(
                "The coupon is {coupon:rate} %. If {per_cent:rate} % is meant, enter that.",
                code="coupon_as_fraction",
                coupon=coupon,
                per_cent=coupon * 100,
            )
        elif coupon > _highest_usual_coupon(line, day) or _is_far_over_the_rest(coupon, line, lines):
            doubt = msg(
                "A coupon of {coupon:rate} % is unusually high for this loan. Check it.",
                code="unusual_coupon",
                coupon=coupon,
            )
        else:
            continue
        yield Placed(doubt, "coupon", number)


def _amounts(sheet: Sheet, nominals: Sequence[Decimal], total: Decimal) -> Iterator[Message]:
    if total < _LARGE_TOTAL:
        if sheet.purpose == PURCHASE and 0 < total < _SMALL_TOTAL:
            doubt = msg(
                "The lines add up to only {total:amount} kr. Are the amounts in thousands?",
                code="amounts_in_thousands",
                total=total,
            )
            yield Placed(doubt, None)
        return
    # A line that is far too small also makes the others look too large, and is the one to name.
    if min(nominals) < _SMALL_AMOUNT:
        odd = [amount for amount in nominals if 0 < amount < _SMALL_AMOUNT]
    else:
        largest = max(nominals)
        is_outsize = sheet.purpose == PURCHASE and 0 < (total - largest) * _TIMES_THE_REST < largest
        odd = [largest] if is_outsize else []
    for number, amount in enumerate(nominals, 1) if odd else ():
        if amount in odd:
            doubt = msg(
                "{amount:amount} kr is out of line with the other lines, which add up to {rest:amount} kr. "
                "Check the number of digits.",
                code="unusual_amount",
                amount=amount,
                rest=total - amount,
            )
            yield Placed(doubt, "debt", number)


def against_agreed_price(sheet: Sheet, total: Decimal) -> Iterator[Message]:
    """Warn if `total`, the sum of the lines' debts in kroner, differs from the agreed price."""
    agreed = sheet.agreed_price
    if agreed is not None and sheet.purpose == PURCHASE and abs(total - agreed) >= 1:
        doubt = msg(
            "The lines add up to {total:amount} kr, but the agreed price is {agreed:amount} kr. The "
            "difference is {difference:amount} kr.",
            code="agreed_price_differs",
            total=total,
            agreed=agreed,
            difference=abs(total - agreed),
        )
        yield Placed(doubt, "agreed_price")


def far_from_lines(name: str, value: Decimal, total: Decimal) -> Iterator[Message]:
    """Warn if a value of the whole property is far from `total`, the nominal price. Both are in kroner."""
    if not value <= total * _VALUE_FACTOR <= value * _VALUE_FACTOR**2:
        doubt = msg(
            "“{label}” is {value:amount} kr, which is far from the nominal price of {total:amount} kr. "
            "Check both.",
            code="far_from_nominal_price",
            label=SHEET_FIELDS[name].label,
            value=value,
            total=total,
        )
        yield Placed(doubt, name)


def sheet_doubts(
    sheet: Sheet, lines: Sequence[Line], nominals: Sequence[Decimal], today: datetime.date | None
) -> Iterator[Message]:
    """Yield warnings about figures that are unlikely when compared with the rest of the sheet.

    `nominals` are the lines' debts in kroner.
    """
    total = sum(nominals, ZERO)
    if today and (sheet.date - today).days > _DAYS_AHEAD:
        doubt = msg(
            "{day:date} is more than a month ahead. Check the date.", code="date_ahead", day=sheet.date
        )
        yield Placed(doubt, "date")
    if sheet.agreed_price is not None:
        yield from against_agreed_price(sheet, total)
    if sheet.new_loan_price is not None:
        yield from _unusual_price("new_loan_price", sheet.new_loan_price)
    if sheet.assessed_value is not None and sheet.purpose == PURCHASE:
        yield from far_from_lines("assessed_value", sheet.assessed_value, total)
    if sheet.other_part_value is not None and sheet.other_part_value < _SMALL_AMOUNT:
        yield Placed(
            msg("The part's value must be in kroner, and not in per cent.", code="value_in_per_cent"),
            "other_part_value",
        )
    yield from _coupons(lines, sheet.date)
    yield from _amounts(sheet, nominals, total)
