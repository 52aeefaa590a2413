"""Reading e-nettet's SOmregningstabeller6 message."""

from collections.abc import Callable, Iterator
from typing import Any

from core.intake.columns import parse_currency
from core.intake.dates import parse_date
from core.intake.enettet import NOTHING_NEW, check_status, is_test, status_of
from core.intake.runs import Row, Run
from core.messages import msg
from tables.engine.catalogue import KINDS
from tables.exports.enettet import AVERAGES, PRICES, ROOT
from tables.importers.cells import parse_coupon, parse_price, parse_table_name, parse_term

__all__ = ["ROOT", "read"]


def read(run: Run) -> Iterator[Row]:
    for root in run.source.xml_elements(ROOT):
        for notice in check_status(root):
            run.notice(notice)
        run.may_be_empty = status_of(root) == NOTHING_NEW
        for edition in root.iter("GYLDAT"):
            common = {
                "valid_from": _attribute(run, edition, "Gyldig_fra_dato", parse_date),
                "made_up": is_test(root),
            }
            for table in edition.iter("TABEL"):
                yield from _table_rows(run, table, common)


def _table_rows(run: Run, table: Any, common: dict[str, Any]) -> Iterator[Row]:
    name = _attribute(run, table, "Tabelnavn", parse_table_name)
    content = next((found.get("Type_tabel") for found in table.iter("TABTYP")), None)
    if content == AVERAGES:
        run.notice(msg("The message's tables of average rates are left out; only its prices are read."))
        return
    if content != PRICES:
        run.refuse(msg("The table does not say that it holds prices (Z19)."), Row(table.line, {}), "TABTYP")
        return
    for currency in table.iter("VALUTA") if name else ():
        code = _attribute(run, currency, "Valuta", parse_currency)
        for column in currency.iter("RESTID"):
            faults = len(run.problems)
            # The schema does not say what a one-column table writes here, so any term will do.
            term = _attribute(run, column, "Restloebetid_i_aar", parse_term) if KINDS[name].by_term else None
            for row in column.iter("RENTE"):
                for cell in row.iter("KURS"):
                    values = common | {"table": name, "currency": code, "term": term}
                    values["coupon"] = _attribute(run, row, "Renteprocent", parse_coupon)
                    values["price"] = _attribute(run, cell, "Kurs", parse_price)
                    if len(run.problems) == faults and code and values["valid_from"]:
                        yield Row(cell.line, values)


def _attribute(run: Run, element: Any, name: str, parse: Callable[[str], Any]) -> Any:
    return run.parse(parse, element.get(name), Row(element.line, {}), name)
