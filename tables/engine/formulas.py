"""The price formulas, per 100 of debt and before rounding.

They work in Decimal, so that an edition rebuilt years later, on another machine, comes out the
same to the last digit.
"""

from decimal import Decimal
from functools import lru_cache
from math import floor

from tables.engine.catalogue import Shape

PAR = Decimal(100)
PRICE_STEP = Decimal("0.05")
_STEPS_PER_POINT = Decimal(20)
# Slightly over a half, because division with 28 digits can leave an exact half just under it.
_HALF = Decimal("0.500000000000001")


def price_steps(price: Decimal) -> int:
    """Return the price as a whole number of steps of 0.05. Halves round up."""
    return floor(price * _STEPS_PER_POINT + _HALF)


def round_price(price: Decimal) -> Decimal:
    return price_steps(price) * PRICE_STEP


@lru_cache(maxsize=4096)
def rate_per_term(effective_percent: Decimal, terms_per_year: int) -> Decimal:
    """Return the rate per payment period, as a fraction, that compounds to the yearly effective rate."""
    return (1 + effective_percent / 100) ** (Decimal(1) / terms_per_year) - 1


@lru_cache(maxsize=8192)
def annuity_factor(rate: Decimal, terms: Decimal) -> Decimal:
    """Return the present value of a payment of 1 in each of `terms` periods, at `rate` per period."""
    return (1 - (1 + rate) ** -terms) / rate if rate else terms


@lru_cache(maxsize=4096)
def _level_payment(coupon: Decimal, divisor: int, terms: Decimal) -> Decimal:
    """Return an annuity's payment per period, per 100 of debt. The rate per period is coupon / divisor."""
    return PAR / annuity_factor(coupon / divisor, terms)


def prices(
    shape: Shape,
    coupons: tuple[Decimal, ...],
    effective_percent: Decimal,
    years: Decimal | int,
    terms_per_year: int,
) -> list[Decimal]:
    """Return the price at each coupon of a loan with `years` left, all at one effective rate."""
    i = rate_per_term(effective_percent, terms_per_year)
    n = Decimal(years * terms_per_year)
    per_term = 100 * terms_per_year
    if shape is Shape.PERPETUAL:
        # Without a positive rate the sum has no limit; a price of 0 stands for no price.
        return [PAR * coupon / per_term / i if i > 0 else Decimal(0) for coupon in coupons]
    a = annuity_factor(i, n)
    if shape is Shape.ANNUITY:
        return [a * _level_payment(coupon, per_term, n) for coupon in coupons]
    if shape is Shape.SERIAL:
        # r/i + (1 − r/i)·a/n, rearranged as repayments plus r times the discounted mean debt.
        repayments = a / n
        debt = (1 - repayments) / i if i else (n + 1) / 2
    else:
        repayments, debt = (1 + i) ** -n, a
    base, slope = PAR * repayments, PAR * debt / per_term
    return [base + slope * coupon for coupon in coupons]


def on_line(x: Decimal | int, x1: Decimal | int, y1: Decimal, x2: Decimal | int, y2: Decimal) -> Decimal:
    """Return the value at x of the line through two points."""
    return y1 + (y2 - y1) * (x - x1) / (x2 - x1)
