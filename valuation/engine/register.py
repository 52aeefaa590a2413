"""Fills a line in from the bond register, where it names an ISIN. What the officer typed comes first."""

import datetime
from typing import Any, NamedTuple

from bonds.conventions.terms import Amortisation, Kind, Terms
from core.calendars import DANISH
from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.engine.basis import Basis, SeriesOnDay
from valuation.engine.checking import check_line
from valuation.engine.fields import LINE_FIELDS
from valuation.engine.placing import Placed
from valuation.engine.products import PRODUCTS
from valuation.engine.sheet import KRONER, Line, Sheet, given_fields
from valuation.engine.typed_terms import DAYS_A_MONTH

# For these fields of a line, the register may only have inferred the series' term from a price list.
_SERIES_TERMS = {
    "coupon": "coupon",
    "amortisation": "amortisation",
    "callable": "callable",
    "remaining_months": "maturity",
}


class Filled(NamedTuple):
    line: Line
    values: dict[str, Any]
    explanation: list[Message]
    warnings: list[Message]


def _line_kinds(terms: Terms) -> tuple[str, ...]:
    if terms.kind is Kind.INDEX:
        return ("index_loan",)
    if terms.amortisation is Amortisation.PERPETUAL:
        return ("perpetual_loan",)
    return ("mortgage_loan", "new_bond_loan")


def _rate_type(terms: Terms) -> str:
    if not terms.floats:
        return "fixed"
    return "capped" if terms.fixing and terms.fixing.cap_pct is not None else "variable"


def _on_offer(series: SeriesOnDay, line: Line, day: datetime.date) -> dict[str, Any]:
    """Return every value that the register can supply for the line, by field."""
    terms = series.terms
    offer: dict[str, Any] = {
        "currency": terms.currency,
        "rate_type": _rate_type(terms),
        "amortisation": terms.amortisation.value,
        "callable": terms.callable,
        "coupon": terms.coupon_pct,
        "cap_reached": series.cap_reached,
    }
    if series.price and line.cash_loan_amount is None:
        offer["day_price"] = series.price.value
    end = terms.average_maturity
    if end and end > day and line.annual_payment is None:
        offer["remaining_months"] = round((end - day).days / DAYS_A_MONTH)
    return {name: value for name, value in offer.items() if value is not None}


def _find(line: Line, day: datetime.date, basis: Basis) -> SeriesOnDay | None:
    series = basis.series.get(line.isin or "")
    if series is None:
        return None
    terms = series.terms
    if line.kind not in _line_kinds(terms):
        reason = msg(
            "Series {isin} belongs on another kind of line: {kinds}.",
            isin=terms.isin,
            kinds=[LINE_FIELDS["kind"].choices[kind].label for kind in _line_kinds(terms)],
        )
        raise InputError(Problem(reason, code="wrong_series", field="isin"))
    if line.currency not in (None, terms.currency):
        reason = msg("Series {isin} is in {currency}.", isin=terms.isin, currency=terms.currency)
        raise InputError(Problem(reason, code="wrong_series", field="currency"))
    if terms.maturity and terms.maturity <= day:
        reason = msg("Series {isin} matured on {day:date}.", isin=terms.isin, day=terms.maturity)
        raise InputError(Problem(reason, code="wrong_series", field="isin"))
    return series


def _why_missing(problem: Problem, line: Line, known: bool, day: datetime.date) -> Problem:
    if problem.code != "missing":
        return problem
    if not known:
        reason = msg(
            "{missing} Series {isin} is not in the register.", missing=problem.message, isin=line.isin
        )
    else:
        reason = msg(
            "{missing} The register does not have it for {isin} on {day:date}.",
            missing=problem.message,
            isin=line.isin,
            day=day,
        )
    return Problem(reason, code="not_in_register", field=problem.field)


def _cautions(series: SeriesOnDay, filled: dict[str, Any], day: datetime.date) -> list[Message]:
    cautions: list[Message] = []
    if "day_price" in filled and series.price and series.price.date < DANISH.on_or_before(day):
        cautions.append(
            Placed(
                msg(
                    "The latest price of {isin} is from {quoted:date}, and so is not the price on "
                    "{day:date}.",
                    code="price_out_of_date",
                    isin=series.terms.isin,
                    quoted=series.price.date,
                    day=day,
                ),
                "day_price",
            )
        )
    if "remaining_months" in filled and series.terms.amortisation is not Amortisation.BULLET:
        cautions.append(
            Placed(
                msg(
                    "The remaining term is the series' average. Enter the loan's own, which may be "
                    "different.",
                    code="term_from_register",
                ),
                "remaining_months",
            )
        )
    if guessed := [
        name for name, term in _SERIES_TERMS.items() if name in filled and term in series.terms.inferred
    ]:
        caution = msg(
            "The register has only inferred this for {isin}, from a price list: {facts}. Check it against "
            "the loan.",
            code="terms_inferred",
            isin=series.terms.isin,
            facts=[LINE_FIELDS[name].describe(filled[name]) for name in guessed],
        )
        cautions.append(Placed(caution, guessed[0]))
    return cautions


def fill_from_register(line: Line, sheet: Sheet, basis: Basis) -> Filled:
    typed = given_fields(line)
    if "isin" in (findings := check_line(typed, sheet.purpose)).unused:
        if findings.problems:
            raise InputError(*findings.problems)
        return Filled(line._replace(unused=findings.unused), {}, [], [])

    series = _find(line, sheet.date, basis)
    offer = _on_offer(series, line, sheet.date) if series else {}
    usual = PRODUCTS[line.product].usual_terms(offer | typed) if line.product else {}
    problems, unused = check_line(usual | offer | typed, sheet.purpose)
    if problems:
        raise InputError(
            *(_why_missing(problem, line, series is not None, sheet.date) for problem in problems)
        )
    line = line._replace(
        unused=tuple(name for name in unused if name in typed), assumed=tuple(usual), **usual
    )
    if series is None:
        unknown = msg(
            "Series {isin} is not in the register, so nothing was checked.",
            code="series_unknown",
            isin=line.isin,
        )
        return Filled(line, {}, [], [Placed(unknown, "isin")])

    bearing = {name: value for name, value in offer.items() if name not in unused}
    filled = {name: value for name, value in bearing.items() if name not in typed}
    warnings = _cautions(series, filled, sheet.date)
    warnings += (
        Placed(
            msg(
                "What was entered is used ({typed}), though the register has otherwise ({registered}).",
                code="register_differs",
                typed=LINE_FIELDS[name].describe(typed[name]),
                registered=LINE_FIELDS[name].describe(value),
            ),
            name,
        )
        for name, value in bearing.items()
        if _contradicts(name, typed.get(name, value), value)
    )
    explanation = []
    if facts := [LINE_FIELDS[name].describe(value) for name, value in filled.items() if value != KRONER]:
        explanation.append(
            msg(
                "From the bond register, {isin} ({name}): {facts}.",
                isin=line.isin,
                name=series.terms.name,
                facts=facts,
            )
        )
    if "day_price" in filled and series.price:
        explanation.append(msg("The price is the register's quote of {day:date}.", day=series.price.date))
    return Filled(line._replace(**filled), filled, explanation, warnings)


def _contradicts(name: str, typed: Any, registered: Any) -> bool:
    """Return whether a typed value conflicts with the register's.

    Some differences are no conflict: a loan has its own term and price, and an adjustable-rate loan is funded
    by fixed-rate bonds.
    """
    own = name in ("remaining_months", "day_price") or (typed, registered) == ("adjustable", "fixed")
    return typed != registered and not own
