"""The dated figures in the valuation rules, with the values that we ship."""

from datetime import date
from decimal import Decimal

from core.messages import Message, msg
from core.parameters.dated import DatedValue, Parameter, Unit

_RULES = msg("The conversion rules, II.B.1")
_LAW = msg("The statutory lending limits")


def _share(name: str, label: Message, source: Message, first: int, *later: DatedValue) -> Parameter:
    shipped = (DatedValue(date.min, Decimal(first), source), *later)
    return Parameter(f"valuation.{name}", label, Unit.PER_CENT, shipped, minimum=1, maximum=100)


SAFE_LIMITS = {
    "dwelling": _share("safe_limit.dwelling", msg("Safe limit, year-round dwellings"), _RULES, 80),
    "holiday_home": _share("safe_limit.holiday_home", msg("Safe limit, holiday homes"), _RULES, 60),
    "commercial": _share("safe_limit.commercial", msg("Safe limit, commercial property"), _RULES, 60),
    "farm": _share("safe_limit.farm", msg("Safe limit, farms"), _RULES, 70),
}

LENDING_LIMITS = {
    "dwelling": _share("lending_limit.dwelling", msg("Lending limit, year-round dwellings"), _LAW, 80),
    "holiday_home": _share(
        "lending_limit.holiday_home",
        msg("Lending limit, holiday homes"),
        _LAW,
        60,
        DatedValue(date(2017, 5, 1), Decimal(75), _LAW),
    ),
    "commercial": _share("lending_limit.commercial", msg("Lending limit, trade and industry"), _LAW, 60),
    "farm": _share("lending_limit.farm", msg("Lending limit, farms"), _LAW, 60),
}
LONG_LOAN_LIMIT = _share(
    "lending_limit.dwelling_long_loan",
    msg("Lending limit, dwellings with a term over 30 years or over 10 years interest-only"),
    _LAW,
    75,
)
LET_HOLIDAY_HOME_LIMIT = _share(
    "lending_limit.holiday_home_let", msg("Lending limit, holiday homes let commercially"), _LAW, 60
)
EXTRA_COLLATERAL_LIMIT = _share(
    "lending_limit.extra_collateral",
    msg("Lending limit, trade, industry and farms against extra collateral"),
    _LAW,
    70,
)

ASSOCIATION_ALLOWANCE = Parameter(
    "valuation.association_allowance",
    msg("Allowance for charges to owners' associations"),
    Unit.KRONER,
    shipped=(
        DatedValue(date(2000, 1, 1), Decimal(37000), msg("The conversion rules, III")),
        DatedValue(date(2003, 1, 1), Decimal(41000), msg("The 2003 base amount")),
        DatedValue(date(2021, 11, 1), Decimal(61000), msg("Finans Danmark's guidance, November 2021")),
    ),
    minimum=0,
    maximum=10_000_000,
    step=1,
)

ALL = (
    *SAFE_LIMITS.values(),
    *LENDING_LIMITS.values(),
    LONG_LOAN_LIMIT,
    LET_HOLIDAY_HOME_LIMIT,
    EXTRA_COLLATERAL_LIMIT,
    ASSOCIATION_ALLOWANCE,
)
