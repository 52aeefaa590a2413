"""Reading a price from a table, with an account of how it was read."""

from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal

from core.errors import InputError, Problem
from core.messages import Message, msg
from tables.engine.catalogue import COUPON_STEP, TERMS_YEARS, on_grid
from tables.engine.formulas import on_line, round_price
from tables.engine.origins import describe_cell
from tables.engine.table import Table

COLUMN_MONTHS = 60
LONGEST_MONTHS = TERMS_YEARS[-1] * 12
_PAR = Decimal("100.00")


@dataclass(frozen=True)
class Reading:
    table: str
    currency: str
    price: Decimal
    explanation: tuple[Message, ...]
    notices: tuple[Message, ...] = ()
    # The coupon and term (years) of each cell that was read.
    cells: tuple[tuple[Decimal, int | None], ...] = ()


def read_table(table: Table, coupon: Decimal, months: int | None, heading: Message) -> Reading:
    """Interpolate between terms, then between coupons, and round once."""
    rows = _rows(table, coupon)
    terms, months_short = _columns(table, months)
    cells = tuple((row, term) for row in rows for term in terms if term != 0)
    explanation = [heading]
    if 0 in terms:
        explanation.append(msg("The price at a term of 0 years is 100 (IV)."))
    by_row = [_read_row(table, row, terms, months_short, explanation) for row in rows]
    price, notices = by_row[0], []
    if len(rows) == 2:
        price = on_line(coupon, rows[0], by_row[0], rows[1], by_row[1])
        explanation.append(_between_coupons(coupon, rows[0], by_row, price))
        notices.append(
            msg(
                "Table {table} has no row for {coupon:rate} %. The price is interpolated between "
                "{low:rate} % and {high:rate} %.",
                code="coupon_interpolated",
                table=table.label,
                coupon=coupon,
                low=rows[0],
                high=rows[1],
            )
        )
    if len(rows) == 2 or months_short:
        price = round_price(price)
        explanation.append(msg("Rounded to the nearest 0.05: {price:price}.", price=price))
    if table.beyond_official_range(coupon):
        notices.append(
            msg(
                "A coupon of {coupon:rate} % is beyond the official range of table {table}, which "
                "starts at {first:rate} %.",
                code="coupon_beyond_official_range",
                coupon=coupon,
                table=table.label,
                first=table.kind.first_coupon,
            )
        )
    if caveat := table.kind.caveat:
        explanation.append(caveat)
    return Reading(table.name, table.currency, price, tuple(explanation), tuple(notices), cells)


def _rows(table: Table, coupon: Decimal) -> tuple[Decimal, ...]:
    if not table.coupons[0] <= coupon <= table.coupons[-1]:
        message = msg(
            "A coupon of {coupon:rate} % is outside table {table}, whose rows run from "
            "{first:rate} % to {last:rate} %.",
            coupon=coupon,
            table=table.label,
            first=table.coupons[0],
            last=table.coupons[-1],
        )
        raise InputError(Problem(message, code="coupon_outside_table", field="coupon"))
    below = (coupon * 2).to_integral_value(ROUND_FLOOR) * COUPON_STEP
    return (below,) if on_grid(coupon) else (below, below + COUPON_STEP)


def _columns(table: Table, months: int | None) -> tuple[tuple[int | None, ...], int]:
    """Return the columns to read (in years, the higher first), and the months up to the higher one."""
    if months is not None and months < 0:
        raise _bad_term(msg("A remaining term cannot be negative."), "negative_term")
    if not table.kind.by_term:
        return (None,), 0
    if months is None:
        raise _bad_term(msg("Table {table} needs the remaining term.", table=table.label), "term_missing")
    if months > LONGEST_MONTHS:
        raise _bad_term(
            msg(
                "A remaining term of {months} months is over 35 years, where table {table} ends.",
                months=months,
                table=table.label,
            ),
            "term_too_long",
        )
    months_short = -months % COLUMN_MONTHS
    higher = (months + months_short) // 12
    return ((higher, higher - 5) if months_short else (higher,)), months_short


def _bad_term(message: Message, code: str) -> InputError:
    return InputError(Problem(message, code=code, field="remaining_months"))


def _read_row(
    table: Table,
    coupon: Decimal,
    terms: tuple[int | None, ...],
    months_short: int,
    explanation: list[Message],
) -> Decimal:
    found = [_PAR if term == 0 else _read_cell(table, coupon, term, explanation) for term in terms]
    if not months_short:
        return found[0]
    higher, lower = found
    price = on_line(months_short, 0, higher, COLUMN_MONTHS, lower)
    explanation.append(
        msg(
            "The term is {n} months short of {term} years, so at {coupon:rate} %: {higher:price} + "
            "{n}/60 × ({lower:price} − {higher:price}) = {price:number}.",
            n=months_short,
            term=terms[0],
            coupon=coupon,
            higher=higher,
            lower=lower,
            price=shown(price),
        )
    )
    return price


def _read_cell(table: Table, coupon: Decimal, term: int | None, explanation: list[Message]) -> Decimal:
    cell = table.cell(coupon, term)
    if cell is None or cell.price is None:
        raise InputError(_no_price(table, coupon, term))
    explanation.append(describe_cell(table, coupon, term, cell))
    if cell.capped:
        explanation.append(msg("That price came out over 100 and is capped at 100."))
    return cell.price


def _no_price(table: Table, coupon: Decimal, term: int | None) -> Problem:
    row_has_prices = any(table.price(coupon, other) for other in table.columns)
    if not row_has_prices:
        message = msg("Table {table} has no price for {coupon:rate} %.", table=table.label, coupon=coupon)
        return Problem(message, code="no_price", field="coupon")
    message = msg(
        "Table {table} has no price for {coupon:rate} % at {term} years.",
        table=table.label,
        coupon=coupon,
        term=term,
    )
    return Problem(message, code="no_price", field="remaining_months")


def _between_coupons(coupon: Decimal, low: Decimal, by_row: list[Decimal], price: Decimal) -> Message:
    return msg(
        "Between the rows, at {coupon:rate} %: {first:number} + {distance:number}/{step:number} × "
        "({second:number} − {first:number}) = {price:number}.",
        coupon=coupon,
        first=shown(by_row[0]),
        second=shown(by_row[1]),
        distance=coupon - low,
        step=COUPON_STEP,
        price=shown(price),
    )


def shown(exact: Decimal) -> Decimal:
    """Return an unrounded price, cut to the four decimals that show which way it rounds."""
    return (exact + Decimal("1e-15")).quantize(Decimal("0.0001"), ROUND_FLOOR)
