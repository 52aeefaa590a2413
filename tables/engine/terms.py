"""Tables D and D-I: the term left on an annuity, from its coupon and its yearly payment."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property, lru_cache

from core.errors import InputError, Problem
from core.messages import Message, msg
from tables.engine.catalogue import KINDS, coupon_rows

# A term beyond this is as good as never.
_NEVER_YEARS = 10_000


@dataclass(frozen=True)
class TermTable:
    """A table that never changes. A term is computed by its formula; the rows and columns are only shown."""

    name: str
    title: Message
    terms_per_year: int
    coupons: tuple[Decimal, ...]
    payments: tuple[Decimal, ...]

    def years(self, coupon: Decimal, payment_percent: Decimal) -> Decimal | None:
        """Return the years left, unrounded, or None if the payment never repays the debt."""
        if payment_percent <= max(coupon, Decimal(0)):
            return None
        rate = coupon / 100 / self.terms_per_year
        if abs(rate) < Decimal("1e-15"):
            return 100 / payment_percent
        terms = (payment_percent / (payment_percent - coupon)).ln() / (1 + rate).ln()
        return terms / self.terms_per_year

    @cached_property
    def rows(self) -> list[tuple[Decimal, list[Decimal | None]]]:
        """Return each coupon with the years to one decimal at each payment."""
        return [
            (coupon, [_rounded(self.years(coupon, payment)) for payment in self.payments])
            for coupon in self.coupons
        ]


def _rounded(years: Decimal | None) -> Decimal | None:
    return None if years is None else years.quantize(Decimal("0.1"), ROUND_HALF_UP)


def _rows_of(name: str) -> tuple[Decimal, ...]:
    return coupon_rows(KINDS[name].first_coupon, KINDS[name].last_coupon)


TERM_TABLES = {
    "D": TermTable(
        "D",
        msg("Years left on an annuity loan"),
        4,
        _rows_of("A"),
        tuple(map(Decimal, [*range(3, 17), 18, 20, 22, 25, 30, 40])),
    ),
    "D-I": TermTable(
        "D-I",
        msg("Years left on an index annuity loan"),
        2,
        _rows_of("AB-I"),
        tuple(map(Decimal, [*range(2, 17), 18, 20, 25, 30, 40])),
    ),
}


@dataclass(frozen=True)
class TermReading:
    table: str
    months: int
    explanation: tuple[Message, ...]


@lru_cache(maxsize=4096)
def remaining_term(table: str, coupon: Decimal, payment_percent: Decimal) -> TermReading:
    """Return the term to the nearest month, from the yearly payment in per cent of the debt."""
    fixed = TERM_TABLES[table]
    if not -100 < coupon < 100:
        message = msg("Table {table} has no term for {coupon:rate} %.", table=table, coupon=coupon)
        raise InputError(Problem(message, code="coupon_outside_table", field="coupon"))
    payment = Decimal(f"{payment_percent:.4f}")
    years = fixed.years(coupon, payment_percent)
    if years is None or years > _NEVER_YEARS:
        message = msg(
            "A yearly payment of {payment:rate} % of the debt never repays a loan at {coupon:rate} %.",
            payment=payment,
            coupon=coupon,
        )
        raise InputError(Problem(message, code="never_repaid", field="annual_payment"))
    months = max(1, int((years * 12).to_integral_value(ROUND_HALF_UP)))
    result = msg(
        "Table {table}: a yearly payment of {payment:rate} % of the debt at {coupon:rate} % leaves "
        "{years:number} years, or {months} months (IV).",
        table=table,
        payment=payment,
        coupon=coupon,
        years=round(years, 3),
        months=months,
    )
    if coupon:
        formula = msg(
            "Years = ln({payment:number}/({payment:number} − {coupon:number})) / "
            "ln(1 + {coupon:number}/{divisor}) / {terms}, with {terms} terms a year.",
            payment=payment,
            coupon=coupon,
            divisor=100 * fixed.terms_per_year,
            terms=fixed.terms_per_year,
        )
    else:
        formula = msg("Years = 100/{payment:number}, as there is no interest.", payment=payment)
    return TermReading(table, months, (result, formula))
