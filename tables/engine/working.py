"""The arithmetic behind one cell of a built table, written out."""

from decimal import Decimal

from core.messages import Message, msg
from tables.engine.catalogue import Shape
from tables.engine.filling import exact_columns
from tables.engine.formulas import PAR, rate_per_term, round_price
from tables.engine.origins import parent_cells, rate_keys
from tables.engine.reading import shown
from tables.engine.table import Table

_FORMULAS = {
    Shape.ANNUITY: "100 × r/(1 − (1 + r)^−n) × (1 − (1 + i)^−n)/i",
    Shape.SERIAL: "100 × (r/i + (1 − r/i) × (1 − (1 + i)^−n)/(i × n))",
    Shape.BULLET: "100 × (r × (1 − (1 + i)^−n)/i + (1 + i)^−n)",
    Shape.PERPETUAL: "100 × r/i",
}


def working(table: Table, coupon: Decimal, term: int | None, terms_per_year: int) -> list[Message]:
    columns = exact_columns(table.kind, table.coupons, table.rates, terms_per_year)

    def exact(row: Decimal, column: int | None) -> Decimal:
        return PAR if column == 0 else columns[column][table.coupons.index(row)][0]

    price = exact(coupon, term)
    if term and (parents := parent_cells(table, coupon, term)):
        (low, short), (high, long) = parents
        distance, span = (coupon - low, high - low) if low != high else (term - short, long - short)
        line = msg(
            "From the two cells' prices before rounding and cap: {first:number} + {distance:number}/"
            "{span:number} × ({second:number} − {first:number}) = {price:number}.",
            first=shown(exact(low, short)),
            second=shown(exact(high, long)),
            distance=distance,
            span=span,
            price=shown(price),
        )
        lines = [line]
    else:
        lines = _formula(table, coupon, term, terms_per_year, price)
    rounded = round_price(price)
    lines.append(msg("Rounded to the nearest 0.05: {price:price}.", price=rounded))
    if table.kind.capped and rounded > PAR:
        lines.append(msg("That price came out over 100 and is capped at 100."))
    if rounded <= 0:
        lines.append(msg("A cell that comes out at or below 0 has no price."))
    return lines


def _formula(
    table: Table, coupon: Decimal, term: int | None, terms_per_year: int, price: Decimal
) -> list[Message]:
    rate = table.rates[rate_keys(table, coupon, term)[0]]
    lines = [
        msg(
            "Coupon a term: r = {coupon:rate} %/{m} = {r:number}.",
            coupon=coupon,
            m=terms_per_year,
            r=round(coupon / 100 / terms_per_year, 10),
        ),
        msg(
            "Effective rate a term: i = (1 + {rate:rate} %)^(1/{m}) − 1 = {i:number}.",
            rate=rate,
            m=terms_per_year,
            i=round(rate_per_term(rate, terms_per_year), 10),
        ),
    ]
    if years := term or table.kind.fixed_years:
        count = years * terms_per_year
        lines.append(
            msg("Terms left: n = {years:number} × {m} = {n:number}.", years=years, m=terms_per_year, n=count)
        )
    if not (rate and coupon):
        lines.append(msg("Where a rate is 0, the formula's limit is taken."))
    formula = _FORMULAS[table.kind.shape]
    return [*lines, msg("Price = {formula} = {price:number}.", formula=formula, price=shown(price))]
