from datetime import date
from decimal import Decimal

from core.messages import msg
from core.parameters.dated import DatedValue, Parameter, Unit

ALLOWANCE = Parameter(
    "test.allowance",
    msg("Allowance"),
    Unit.KRONER,
    shipped=(DatedValue(date(2003, 1, 1), Decimal(41000)), DatedValue(date(2000, 1, 1), Decimal(37000))),
    minimum=0,
    maximum=1_000_000,
    step=100,
)


ADD_ON = Parameter("test.add_on", msg("Add-on"), Unit.POINTS, (DatedValue(date.min, Decimal("1.5")),))
