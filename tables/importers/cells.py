"""Parsers and columns for the coupons, terms, table names and prices in files."""

import re
from decimal import Decimal

from core.intake.columns import Choice, Column, between, parse_currency
from core.intake.dates import parse_file_date, parse_years
from core.intake.numbers import parse_rate
from core.intake.plausible import YEARS, Plausible, Unit
from core.intake.text import quoted, refusal
from core.messages import msg
from tables.engine.catalogue import HIGHEST_COUPON, KINDS, LOWEST_COUPON, TERMS_YEARS, on_grid

# The most that e-nettet's format can carry.
_HIGHEST_PRICE = 999_999
_coupon = between(parse_rate, LOWEST_COUPON, HIGHEST_COUPON)

parse_euro_rate = between(parse_rate, 100, 9999)
parse_table_name = Choice({name: [f"tabel {name}", f"table {name}"] for name in KINDS})


def parse_coupon(text: str) -> Decimal:
    coupon = _coupon(text)
    if not on_grid(coupon):
        message = msg(
            "“{text}” is not a whole or half per cent, as the tables' coupons are.", text=quoted(text)
        )
        raise refusal(message, "coupon_off_grid")
    return Decimal(int(coupon * 2) * 5).scaleb(-1)


def parse_term(text: str) -> int:
    years = parse_years(text)
    if years not in TERMS_YEARS:
        message = msg(
            "“{text}” is not one of the terms 5, 10, 15, 20, 25, 30 and 35 years.", text=quoted(text)
        )
        raise refusal(message, "not_a_term")
    return int(years)


def parse_price(text: str) -> Decimal:
    price = parse_rate(text)
    # A spreadsheet's 83.15000000000001 is 83.15.
    if not 0 < price <= _HIGHEST_PRICE or abs(price - round(price, 2)) > Decimal("1e-9"):
        message = msg("“{text}” is not a price above 0 with at most two decimals.", text=quoted(text))
        raise refusal(message, "not_a_price")
    return round(price, 2)


def is_empty(text: str) -> bool:
    """Return whether the cell is blank, or has a dash that stands for no value."""
    return re.fullmatch(r"\s*'?[-–—]?\s*", text) is not None


VALID_FROM = Column(
    "valid_from", parse_file_date, danish="gyldig fra", aliases=("gældende fra", "gælder fra")
)
TABLE = Column("table", parse_table_name, danish="tabel")
CURRENCY = Column("currency", parse_currency, danish="valuta")
COUPON = Column(
    "coupon",
    parse_coupon,
    danish="kupon",
    aliases=("kuponrente", "rente", "nominel rente"),
    plausible=Plausible(Unit.PER_CENT, LOWEST_COUPON, 25),
)
TERM = Column(
    "term",
    parse_term,
    danish="løbetid",
    aliases=("restløbetid",),
    plausible=Plausible(Unit.PLAIN, 5, 35, counts=YEARS),
)
PRICE = Column(
    "price",
    parse_price,
    danish="kurs",
    aliases=("omregningskurs",),
    plausible=Plausible(Unit.PER_100, 0, 2000),
)
