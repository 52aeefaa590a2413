"""Values a sheet by the rules for its purpose. This is the entry point of the engine."""

from collections.abc import Callable
from functools import partial

from core.messages import msg
from valuation.engine.basis import Basis
from valuation.engine.doubts import against_agreed_price, far_from_lines
from valuation.engine.lines import judge_lines
from valuation.engine.prior_charges import value_prior_charges
from valuation.engine.purchase import value_purchase
from valuation.engine.remarks import unused_sheet_fields
from valuation.engine.results import ZERO, Result
from valuation.engine.sheet import KRONER, PURCHASE, Sheet


def at_cash_price(sheet: Sheet) -> Result | None:
    """Return the result if the contract states a cash price, which needs no tables. Otherwise return None."""
    if sheet.cash_price is None or sheet.purpose != PURCHASE:
        return None
    in_kroner = sheet.lines and all(line.currency in (None, KRONER) for line in sheet.lines)
    nominal = sum([line.debt for line in sheet.lines], ZERO) if in_kroner else sheet.cash_price
    why = msg("The contract states a cash price. That is the cash value, and nothing is converted (I).")
    warnings = unused_sheet_fields(sheet)
    if in_kroner:
        warnings += against_agreed_price(sheet, nominal)
    if in_kroner or sheet.agreed_price:
        warnings += far_from_lines("cash_price", sheet.cash_price, sheet.agreed_price or nominal)
    return Result(sheet, sheet.cash_price, nominal, explanation=(why,), warnings=warnings)


def value_against(sheet: Sheet, basis: Basis) -> Result:
    """Value a sheet, or raise InputError with its faults."""
    return at_cash_price(sheet) or begin_valuing(sheet, basis)()


def begin_valuing(sheet: Sheet, basis: Basis) -> Callable[[], Result]:
    """Judge the lines of a sheet with no cash price, and return a function that does the rest, once.

    Both steps may raise InputError. A batch takes many sheets through one step before the next.
    """
    rest = value_purchase if sheet.purpose == PURCHASE else value_prior_charges
    return partial(rest, sheet, basis, judge_lines(sheet, basis))
