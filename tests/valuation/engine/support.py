"""Made-up tables whose prices can be worked out in the head, so that a result shows what was read.

    price = the table's base + 2 × coupon + term in years / 5

At 6 % and 10 years: A 84, B 86, IK 88, S 90, SIK 92, AB-I 94. At 6 %: C 72, CL 67, C-I 77, U 62.
A table in euro is 30 lower. A, B and S stop at 100.
"""

from datetime import date
from decimal import Decimal

import pytest

from core.errors import InputError
from tables.engine.edition import EditionTables
from tables.engine.table import Cell, Step, Table
from valuation.engine.basis import Basis
from valuation.engine.output import result_to_json
from valuation.engine.placing import FILE_READING
from valuation.engine.reading import read_sheet
from valuation.engine.valuing import value_against

BY_TERM = {"A": 70, "B": 72, "IK": 74, "S": 76, "SIK": 78, "AB-I": 80}
ONE_COLUMN = {"C": 60, "CL": 55, "C-I": 65, "U": 50}
COUPONS = tuple(Decimal(half) / 2 for half in range(1, 51))


def _table(name, currency, base):
    def cell(coupon, term):
        price = base + 2 * coupon + (term or 0) // 5
        return Cell(min(price, Decimal(100)) if name in ("A", "B", "S") else price, Step.IMPORTED)

    terms = range(5, 40, 5) if name in BY_TERM else [None]
    return Table(name, currency, COUPONS, {t: tuple(cell(c, t) for c in COUPONS) for t in terms})


def plain_tables(without=(), euro_rate=Decimal(744)):
    tables = [_table(name, "DKK", base) for name, base in (BY_TERM | ONE_COLUMN).items()]
    tables += [_table(name, "EUR", BY_TERM[name] - 30) for name in ("A", "SIK")]
    kept = {(table.name, table.currency): table for table in tables if table.name not in without}
    return EditionTables(id=1, valid_from=date(2009, 10, 7), euro_rate=euro_rate, tables=kept)


TABLES = plain_tables()
TEN_YEARS_AT_6 = {"debt": "100000", "coupon": "6", "remaining_months": 120}


def line(kind, debt="100000", **fields):
    return {"kind": kind, "debt": str(debt), **fields}


def loan(**fields):
    return {"kind": "mortgage_loan", **TEN_YEARS_AT_6, "amortisation": "annuity", "callable": True, **fields}


def mortgage(**fields):
    terms = {"amortisation": "annuity", "redeemable_at_par": True}
    return {"kind": "private_mortgage", **TEN_YEARS_AT_6, **terms, **fields}


def index_mortgage(**fields):
    return {"kind": "private_index_mortgage", **TEN_YEARS_AT_6, **fields}


def sheet(*lines, **fields):
    return {"date": "2009-10-12", "property_type": "dwelling", "lines": list(lines), **fields}


def value(*lines, basis=None, **fields):
    result = result_to_json(value_against(read_sheet(sheet(*lines, **fields)), basis or Basis(TABLES)))
    assert [one for one in result["warning_details"] if one["code"] == FILE_READING] == [], "It needs a code."
    return result


def refusal(*lines, **fields):
    """The (line, field, code) of each problem, and all the messages as one text."""
    with pytest.raises(InputError) as caught:
        value(*lines, **fields)
    return [(p.line, p.field, p.code) for p in caught.value.problems], str(caught.value)


def parts(result, number=1):
    found = result["lines"][number - 1]["parts"]
    return [(p["part"], p["amount"], p["table"], p["price"], p["cash_value"]) for p in found]


def explanation(result, number=1):
    return " ".join(result["lines"][number - 1]["explanation"])
