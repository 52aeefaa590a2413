"""Cells that several of the register's files have."""

import re
from dataclasses import replace
from decimal import Decimal

from stdnum import isin

from bonds.rate_names import OTHER_NAMES
from core.intake.columns import Column, between, parse_text
from core.intake.dates import parse_file_date
from core.intake.isins import parse_isin as parse_isin
from core.intake.numbers import parse_rate
from core.intake.text import name_key, quoted, refusal
from core.messages import msg

MAX_RATE_NAME = 40
INTEREST_RATES: tuple[str, ...] = ("LONG_BOND", "INDEX_REAL", "REFERENCE_AVERAGE", "EURSWAP10Y", "DESTR")
INTEREST_RATES += tuple(
    f"{name}{months}M" for name in ("CIBOR", "EURIBOR", "CITA") for months in (1, 3, 6, 12)
)
_RATES_BY_KEY = {name_key(name): name for name in INTEREST_RATES} | {
    name_key(spelling): name for name, others in OTHER_NAMES.items() for spelling in (name, *others)
}

parse_interest = between(parse_rate, -20, 100)
parse_price = between(parse_rate, Decimal("0.01"), 1000)


class FromFundCode(str):
    """An ISIN whose check digit was worked out rather than checked."""


def parse_isin_or_fund_code(text: str) -> str:
    """Parse an ISIN or a fund code.

    Totalkredit names DK0009527293 as DKK000952729 or as 952729, both without the check digit.

    One code in ten of the first form would pass for an ISIN by chance, so it is looked for first.
    """
    if match := re.fullmatch("DKK([0-9]{9})|0{0,3}([0-9]{6})", text.strip().upper()):
        return FromFundCode(isin.from_natid("DK", match[1] or match[2]))
    return parse_isin(text)


def _parse_series_code(text: str) -> str:
    """Read an ISIN or a DKK code. Six bare digits are accepted only in a price list."""
    return parse_isin(text) if text.strip().isdigit() else parse_isin_or_fund_code(text)


def parse_rate_name(text: str) -> str:
    """Parse the name of a rate.

    `CIBOR 6M` and `cibor6m` are both CIBOR6M; `fx eur` is FX_EUR, and `Lang rente` LONG_BOND.
    """
    key = name_key(parse_text(text))
    if key in _RATES_BY_KEY:
        return _RATES_BY_KEY[key]
    if tenor := re.fullmatch("(cibor|euribor|cita)(1|3|6|12)(?:mdr?|maaned(?:er)?|months?)", key):
        return f"{tenor[1].upper()}{tenor[2]}M"
    if re.fullmatch("fx[a-z]{3}", key):
        return f"FX_{key[2:].upper()}"
    name = "_".join(filter(None, map(name_key, re.split(r"[\W_]+", parse_text(text))))).upper()
    if not re.fullmatch(rf"[A-Z][A-Z0-9_]{{0,{MAX_RATE_NAME - 1}}}", name):
        message = msg("“{text}” is not the name of a rate, such as CIBOR6M or FX_EUR.", text=quoted(text))
        raise refusal(message, "not_a_rate_name")
    return name


ISIN = Column("isin", parse_isin, danish="fondskode", aliases=("isin-kode", "isin code"))
SERIES_CODE = replace(ISIN, parse=_parse_series_code)
DATE = Column(
    "date", parse_file_date, danish="dato", aliases=("timestamp", "handelsdag", "handelsdato", "kursdato")
)
