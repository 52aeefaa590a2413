"""An edition as a workbook with a sheet for each table. It can be imported again."""

from core.spreadsheets import Worksheet, xlsx_bytes
from tables import editions
from tables.engine.terms import TERM_TABLES
from tables.exports import labels
from tables.models import Edition


def as_xlsx(edition: Edition) -> bytes:
    about = [*labels.facts(edition), *labels.cautions(edition)]
    sheets = [
        Worksheet(
            table.label,
            labels.column_heads(table),
            [[coupon, *(table.price(coupon, term) for term in table.columns)] for coupon in table.coupons],
            titles=[labels.table_title(table), *about, *filter(None, [table.kind.caveat])],
            frozen_columns=1,
        )
        for table in editions.tables_of(edition).tables.values()
    ]
    sheets += [
        Worksheet(
            name,
            labels.column_heads(fixed),
            [[coupon, *years] for coupon, years in fixed.rows],
            titles=[labels.table_title(fixed), labels.TERM_TABLE_HINT],
            frozen_columns=1,
        )
        for name, fixed in TERM_TABLES.items()
    ]
    return xlsx_bytes(sheets)
