"""The dated limits for cover pools. The lending limits are those of the valuation rules."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.messages import Message, msg
from core.parameters.dated import DatedValue, Parameter, Unit

COVERED_BONDS_DIRECTIVE = date(2022, 7, 8)

_NYKREDIT = msg("Nykredit, Danish covered bonds, 2009")
_UNCONFIRMED = msg("A second-hand source, not confirmed")

ALL: list[Parameter] = []


def _order(section: int) -> Message:
    return msg("The executive order on bonds (BEK 1425/2014), § {section}", section=section)


def _parameter(
    name: str,
    label: Message,
    value: str,
    source: Message,
    *later: DatedValue,
    unit: Unit = Unit.PER_CENT,
    limits: tuple[Decimal | int, int] = (Decimal("0.01"), 100),
) -> Parameter:
    shipped = (DatedValue(date.min, Decimal(value), source), *later)
    step = None if unit is Unit.PER_CENT else 1
    ALL.append(Parameter(f"cover.{name}", label, unit, shipped, *limits, step))
    return ALL[-1]


def _years(name: str, label: Message, years: int) -> Parameter:
    return _parameter(name, label, str(years), _NYKREDIT, unit=Unit.NUMBER, limits=(1, 30))


DWELLING_YEARS = _years("dwelling_years", msg("Years between valuations of owner-occupied dwellings"), 3)
OTHER_YEARS = _years("other_years", msg("Years between valuations of other property"), 1)
OPTION_YEARS = _years("option_years", msg("Years that a hedging option may run"), 4)

MANDATORY = _parameter(
    "mandatory", msg("Mandatory overcollateralisation, of risk-weighted assets"), "8", _NYKREDIT
)
CREDIT_INSTITUTIONS = _parameter(
    "credit_institutions", msg("Most claims on credit institutions, of the bonds' nominal"), "15", _NYKREDIT
)
SAFE_RESERVES = _parameter(
    "safe_reserves", msg("Least share of the reserves in safe assets"), "60", _NYKREDIT, limits=(0, 99)
)
NOMINAL_EXCESS = _parameter(
    "nominal_excess",
    msg("Nominal overcollateralisation"),
    "0",
    _NYKREDIT,
    DatedValue(COVERED_BONDS_DIRECTIVE, Decimal(2), _UNCONFIRMED),
    limits=(0, 100),
)
BUFFER_DAYS = _parameter(
    "buffer_days",
    msg("Days that the liquidity buffer must cover"),
    "0",
    _NYKREDIT,
    DatedValue(COVERED_BONDS_DIRECTIVE, Decimal(180), msg("The mortgage credit act, § 21")),
    unit=Unit.NUMBER,
    limits=(0, 3650),
)


class Shares(NamedTuple):
    """A limit of the general principle, as per cents of the overcollateralisation."""

    label: Message
    of_mandatory: Parameter
    of_excess: Parameter
    of_commercial_bank: Parameter | None


def _shares(
    name: str, label: Message, source: Message, mandatory: str, excess: str, bank: str = ""
) -> Shares:
    def share(suffix: str, text: Message, value: str) -> Parameter:
        return _parameter(f"{name}.{suffix}", text, value, source)

    of_bank = msg("{risk}: a commercial bank's limit, of its overcollateralisation", risk=label)
    return Shares(
        label,
        share(
            "mandatory", msg("{risk}: limit, of the mandatory overcollateralisation", risk=label), mandatory
        ),
        share("excess", msg("{risk}: limit, of the excess overcollateralisation", risk=label), excess),
        share("bank", of_bank, bank) if bank else None,
    )


RATES = _shares("rates", msg("Interest rate risk"), _order(7), "1", "2", "10")
SEVERE_RATES = _shares(
    "severe_rates", msg("Interest rate risk in severe shocks"), _order(7), "5", "10", "100"
)
VOLATILITY = _shares("volatility", msg("Volatility risk"), _order(10), "0.5", "1", "5")
EURO = _shares("euro", msg("Currency risk in euro"), _NYKREDIT, "10", "10")
CURRENCIES = _shares("currencies", msg("Currency risk"), _NYKREDIT, "1", "1", "10")


def _of_base(name: str, label: Message, value: str, source: Message) -> Parameter:
    return _parameter(
        f"specific.{name}", msg("{risk}: limit, of the capital base", risk=label), value, source
    )


class Deficit(NamedTuple):
    """The liquidity deficit that is allowed up to the end of `last_year`. None stands for all later years."""

    name: str
    label: Message
    last_year: int | None
    limit: Parameter


def _deficit(name: str, label: Message, last_year: int | None, value: str) -> Deficit:
    return Deficit(name, label, last_year, _of_base(name, label, value, _order(25)))


SPECIFIC_RATES = _of_base("rates", RATES.label, "1", _order(26))
DEFICITS = (
    _deficit("deficit_short", msg("Liquidity deficit in years 1–3"), 3, "25"),
    _deficit("deficit_medium", msg("Liquidity deficit in years 4–10"), 10, "50"),
    _deficit("deficit_long", msg("Liquidity deficit after year 10"), None, "100"),
)
VALUE_AT_RISK_LABEL = msg("Currency risk as value at risk")
VALUE_AT_RISK = _of_base("value_at_risk", VALUE_AT_RISK_LABEL, "0.1", _order(29))
OWN_SECURITIES_LABEL = msg("Interest rate risk on own securities")
OWN_SECURITIES = _of_base("own_securities", OWN_SECURITIES_LABEL, "8", _order(13))
OTHER_CURRENCY = _parameter(
    "specific.other_currency",
    msg("Largest position in a currency outside the value at risk"),
    "30000000",
    _order(29),
    unit=Unit.KRONER,
    limits=(0, 10**11),
)
