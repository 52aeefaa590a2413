"""Build conversion tables, value a sheet and price a bond, with no server, database or settings.

The names in `__all__` are the interface. Bad input raises `InputError`, and sentences are in English.
"""

from core.errors import InputError, Problem
from kontantvurdering._bonds import Bond, BondFigures, Market, price_bond
from kontantvurdering._sheets import Valuation, ValuedLine, value_sheet
from kontantvurdering._tables import Average, TablePrice, Tables, build_tables

__all__ = [
    "Average",
    "Bond",
    "BondFigures",
    "InputError",
    "Market",
    "Problem",
    "TablePrice",
    "Tables",
    "Valuation",
    "ValuedLine",
    "build_tables",
    "price_bond",
    "value_sheet",
]
