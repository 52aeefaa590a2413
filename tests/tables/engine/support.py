"""Editions made without a database, for tests of the rules."""

from datetime import date
from decimal import Decimal

from tables.engine.building import build
from tables.engine.calendar import Period
from tables.engine.catalogue import Group
from tables.engine.edition import EditionTables
from tables.engine.inputs import Inputs, SuppliedYield, TableParameters

PARAMETERS = TableParameters(
    {"A": 4, "B": 4, "IK": 4, "S": 1, "SIK": 1, "C": 4, "CL": 4, "U": 4, "AB-I": 2, "C-I": 2},
    cl_add_on_points=Decimal("1.5"),
    ci_add_on_points=Decimal(5),
    u_coupon=Decimal(6),
)
WORKED_AVERAGES = ("DKK callable 6 25 8.18", "DKK callable 6 30 8.16")
# The worked example's averages, and made-up ones for every other table in kroner and euro.
FULL_AVERAGES = (
    *WORKED_AVERAGES,
    "DKK noncallable - 10 5.5",
    "DKK noncallable - 30 6",
    "DKK callable_bullet 4 10 5",
    "DKK noncallable_bullet 2 5 3",
    "DKK noncallable_bullet 4 10 3.5",
    "EUR callable 5 30 5.6",
    "EUR noncallable - 20 4.5",
    "EUR callable_bullet 4 10 4.8",
    "EUR noncallable_bullet 2 5 2.7",
)
FULL_RATES = {"LONG_BOND": "9.375", "INDEX_REAL": "3", "FX_EUR": "744.5"}


def supplied(text):
    """From `currency group coupon term yield [reporter]`, with `-` for no coupon."""
    currency, group, coupon, term, rate, *reporter = text.split()
    coupon = None if coupon == "-" else Decimal(coupon)
    return SuppliedYield(currency, Group(group), coupon, int(term), Decimal(rate), *reporter)


def make_inputs(averages=(), rates=None, bonds=(), month="2009-10", extraordinary=False):
    days = Period(date.fromisoformat(f"{month}-01"), extraordinary).days
    return Inputs(
        days=days,
        parameters=PARAMETERS,
        bonds=tuple(bonds),
        supplied=tuple(map(supplied, averages)),
        rates={series: dict.fromkeys(days, Decimal(value)) for series, value in (rates or {}).items()},
    )


def make_tables(averages=FULL_AVERAGES, rates=FULL_RATES, bonds=()):
    """An edition of 7 October 2009. By default it has every table, and the worked example's prices."""
    built = build(make_inputs(averages, rates, bonds))
    tables = {(table.name, table.currency): table for table in built.tables}
    return EditionTables(id=1, valid_from=date(2009, 10, 7), euro_rate=built.euro_rate, tables=tables)


def discounted(shape, coupon, effective, years, terms_per_year):
    """The price per 100 by paying the loan off term by term: a check that shares no formula."""
    terms, rate = round(years * terms_per_year), coupon / 100 / terms_per_year
    level_payment = 100 / sum((1 + rate) ** -term for term in range(1, terms + 1))
    debt, value = 100.0, 0.0
    for term in range(1, terms + 1):
        interest = debt * rate
        repaid = {"annuity": level_payment - interest, "serial": 100 / terms, "bullet": 100 * (term == terms)}
        value += (interest + repaid[shape]) / (1 + effective / 100) ** (term / terms_per_year)
        debt -= repaid[shape]
    return value
