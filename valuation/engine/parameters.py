"""The dated figures in the valuation rules. The limits are declared with their types of property."""

from datetime import date
from decimal import Decimal

from core.messages import msg
from core.parameters.dated import DatedValue, Parameter, Unit
from valuation.engine.property_types import EXTRA_COLLATERAL_LIMIT as EXTRA_COLLATERAL_LIMIT
from valuation.engine.property_types import LET_HOLIDAY_HOME_LIMIT as LET_HOLIDAY_HOME_LIMIT
from valuation.engine.property_types import LONG_LOAN_LIMIT as LONG_LOAN_LIMIT
from valuation.engine.property_types import PROPERTIES

SAFE_LIMITS = {name: kind.safe_limit for name, kind in PROPERTIES.items()}
LENDING_LIMITS = {name: kind.lending_limit for name, kind in PROPERTIES.items()}

_SECOND_HAND = msg("A second-hand source, not confirmed")
BASE_ALLOWANCE = DatedValue(date(2003, 1, 1), Decimal(41000), msg("The 2003 base amount"))

ASSOCIATION_ALLOWANCE = Parameter(
    "valuation.association_allowance",
    msg("Allowance for charges to owners' associations"),
    Unit.KRONER,
    shipped=(
        DatedValue(date(2000, 1, 1), Decimal(37000), msg("The conversion rules, III")),
        BASE_ALLOWANCE,
        DatedValue(date(2009, 1, 1), Decimal(50000), _SECOND_HAND),
        DatedValue(date(2011, 1, 1), Decimal(52000), _SECOND_HAND),
        DatedValue(date(2016, 11, 1), Decimal(57000), _SECOND_HAND),
        DatedValue(date(2020, 1, 1), Decimal(60000), _SECOND_HAND),
        DatedValue(date(2021, 11, 1), Decimal(61000), msg("Finans Danmark's guidance, November 2021")),
    ),
    minimum=0,
    maximum=10_000_000,
    step=1,
)

ALL = (
    *dict.fromkeys(parameter for kind in PROPERTIES.values() for parameter in kind.parameters),
    ASSOCIATION_ALLOWANCE,
)
