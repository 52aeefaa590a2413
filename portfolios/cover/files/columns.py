"""The columns that loan books and files of positions share."""

from decimal import Decimal

from bonds.conventions.terms import Amortisation
from bonds.importers.cells import parse_interest, parse_isin_or_fund_code, parse_price
from bonds.importers.series import parse_amortisation, parse_terms_per_year
from core.intake.columns import Column, between, parse_currency, parse_text
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_amount
from core.intake.plausible import BOND_PRICE, INTEREST
from core.intake.text import quoted, refusal
from core.messages import msg
from portfolios.cover.engine.centre import MAX_NAME
from portfolios.cover.files.words import parse_callable, parse_rate_type

_LOWEST_PRICE, _HIGHEST_PRICE = 5, 400

parse_sum = between(parse_amount, 0, 10**12)


def _parse_price(text: str) -> Decimal:
    if (price := parse_price(text)) < _LOWEST_PRICE:
        message = msg(
            "{value:number} looks like a fraction or a price per 1. Prices and exchange rates are per "
            "100, so write {meant:number}.",
            value=price,
            meant=price.scaleb(2),
        )
        raise refusal(message, "per_one")
    if price > _HIGHEST_PRICE:
        message = msg("{value:number} is too high for a bond's price. Is it an exchange rate?", value=price)
        raise refusal(message, "out_of_range")
    return price


def _parse_isin(text: str) -> str:
    return str(parse_isin_or_fund_code(text))


def _parse_amortisation(text: str) -> str:
    if (amortisation := parse_amortisation(text)) == Amortisation.PERPETUAL:
        raise refusal(
            msg("“{text}” needs a registered series. Give its ISIN.", text=quoted(text)), "not_a_choice"
        )
    return str(amortisation)


def optional(name: str, parse: object, danish: str, *aliases: str, **more: object) -> Column:
    return Column(name, parse, danish=danish, aliases=aliases, optional=True, **more)  # type: ignore[arg-type]


CENTRE = optional(
    "capital_centre",
    lambda text: parse_text(text, MAX_NAME),
    "kapitalcenter",
    *("capital center", "kapitalcentre", "KC", "cover pool", "register"),
    default="",
)
PRICE = optional("price", _parse_price, "kurs", "dagskurs", "obligationskurs", plausible=BOND_PRICE)
ISIN = optional("isin", _parse_isin, "fondskode", "isin-kode", "isin code", default="")
CURRENCY = optional(
    "currency", parse_currency, "valuta", "møntsort", "valutakode", "lånevaluta", "currency code"
)
COUPON = optional("coupon", parse_interest, "kupon", "rente", "kuponrente", "rentesats", plausible=INTEREST)
MATURITY = optional("maturity", parse_file_date, "udløb", "udløbsdato", "slutdato", "maturity date")
AMORTISATION = optional(
    "amortisation", _parse_amortisation, "afvikling", "afdragsform", "amortisering", default=""
)
CALLABLE = optional("callable", parse_callable, "konverterbar", "konverterbart")
TERMS_PER_YEAR = optional("terms_per_year", parse_terms_per_year, "terminer pr. år", "antal terminer")
RATE_TYPE = optional("rate_type", parse_rate_type, "rentetype", default="fixed")

# These must be in the order of the fields of `Paper`.
PAPER = (ISIN, CURRENCY, COUPON, MATURITY, AMORTISATION, CALLABLE, TERMS_PER_YEAR)
