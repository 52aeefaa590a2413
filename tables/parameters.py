"""The dated parameters of the tables. An edition uses those in force on its first day."""

from datetime import date
from decimal import Decimal

from core.messages import Message, msg
from core.parameters.dated import DatedValue, Parameter, ParameterValues, Unit
from tables.engine.catalogue import COUPON_STEP, HIGHEST_COUPON
from tables.engine.inputs import TableParameters

_RULES = msg("The conversion rules, part IV")
_GUIDANCE = msg("Finans Danmark's later guidance")
_READING = msg("Our reading; the rules are silent")
_CHOICE = msg("Our choice; it bears only on the review's warnings")


def _always(value: int | str, source: Message) -> tuple[DatedValue]:
    return (DatedValue(date.min, Decimal(value), source),)


TERMS_PER_YEAR = {
    name: Parameter(
        f"tables.terms_per_year.{name}",
        msg("Table {table}: terms a year", table=name),
        Unit.TERMS_PER_YEAR,
        _always(terms, source),
        choices=(1, 2, 4, 12),
    )
    for name, terms, source in (
        ("A", 4, _READING),
        ("B", 4, _READING),
        ("IK", 4, _READING),
        ("S", 1, _READING),
        ("SIK", 1, _READING),
        ("C", 4, _RULES),
        ("CL", 4, _RULES),
        ("U", 4, _RULES),
        ("AB-I", 2, _READING),
        ("C-I", 2, _READING),
    )
}
CL_ADD_ON = Parameter(
    "tables.cl_add_on",
    msg("Table CL: add-on to the long rate"),
    Unit.POINTS,
    _always("1.5", _RULES),
    minimum=0,
    maximum=20,
)
CI_ADD_ON = Parameter(
    "tables.ci_add_on",
    msg("Table C-I: add-on to the real rate"),
    Unit.POINTS,
    _always(5, _RULES),
    minimum=0,
    maximum=20,
)
U_COUPON = Parameter(
    "tables.u_coupon",
    msg("Table U: the coupon whose 30-year average it uses"),
    Unit.PER_CENT,
    _always(6, _RULES),
    minimum=0,
    maximum=HIGHEST_COUPON,
    step=COUPON_STEP,
)
TRIGGER_MOVE = Parameter(
    "tables.trigger_move",
    msg("Extraordinary edition: the move in the reference average that must be exceeded"),
    Unit.POINTS,
    _always("0.5", _RULES),
    minimum=0,
    maximum=10,
)
LARGE_MOVE = Parameter(
    "tables.large_move",
    msg("Review: a change in price that counts as large"),
    Unit.NUMBER,
    _always(5, _CHOICE),
    minimum=Decimal("0.05"),
    maximum=100,
)
EURO_LOW = Parameter(
    "tables.euro_low",
    msg("Extraordinary euro rate: the band's lower limit, in kroner per 100"),
    Unit.NUMBER,
    _always("729.252", _GUIDANCE),
    minimum=100,
    maximum=2000,
)
EURO_HIGH = Parameter(
    "tables.euro_high",
    msg("Extraordinary euro rate: the band's upper limit, in kroner per 100"),
    Unit.NUMBER,
    _always("762.824", _GUIDANCE),
    minimum=100,
    maximum=2000,
)
ALL = (
    *TERMS_PER_YEAR.values(),
    CL_ADD_ON,
    CI_ADD_ON,
    U_COUPON,
    TRIGGER_MOVE,
    EURO_LOW,
    EURO_HIGH,
    LARGE_MOVE,
)


def table_parameters(values: ParameterValues, day: date) -> TableParameters:
    return TableParameters(
        terms_per_year={name: int(values.on(found, day).value) for name, found in TERMS_PER_YEAR.items()},
        cl_add_on_points=values.on(CL_ADD_ON, day).value,
        ci_add_on_points=values.on(CI_ADD_ON, day).value,
        u_coupon=values.on(U_COUPON, day).value,
    )
