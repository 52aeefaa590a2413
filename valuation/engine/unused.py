"""Fields that were given, but that their line does not use. The result tells the officer about them."""

from collections.abc import Iterator
from typing import Any

from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.engine.explaining import Step
from valuation.engine.fields import LINE_FIELDS
from valuation.engine.placing import Placed
from valuation.engine.results import PAR
from valuation.engine.rules import LINE_KINDS
from valuation.engine.sheet import KRONER, Line

# Whoever gives one of these expects it to move the result, so leaving it unused is worth a warning.
_EXPECTED_TO_COUNT = (
    "favourable_price",
    "day_price",
    "cash_loan_amount",
    "highest_coupon",
    "cap_reached",
    "terms_not_final",
    "stated_price",
    "stated_unsafe_price",
)
_FIXED_RATE_ONLY = ("perpetual_loan", "private_index_mortgage")


def _is_expected_to_count(name: str, line: Line) -> bool:
    if name == "rate_type":
        return line.kind in _FIXED_RATE_ONLY and line.rate_type != "fixed"
    return name in _EXPECTED_TO_COUNT or (name, line.kind) == ("redeemable_at_par", "bank_loan")


def _suggests_another_kind(name: str, line: Line) -> bool:
    """Return whether only another kind of loan has the field, as when "Kontant" is meant as "Kontantlån"."""
    kind = LINE_KINDS[line.kind]
    if name == "bond_debt":
        return not kind.is_new and line.bond_debt not in (0, line.debt)
    if name == "months_to_reset":
        return line.kind == "mortgage_loan" and line.rate_type in (None, "fixed")
    return kind.ranks_last and name in ("coupon", "remaining_months") and bool(getattr(line, name))


def _warnings(names: list[str], line: Line) -> Iterator[Message]:
    for name in names:
        label = LINE_FIELDS[name].label
        if _is_expected_to_count(name, line):
            yield Placed(
                msg(
                    "“{label}” has no bearing on this line, and was not used.",
                    code="field_not_used",
                    label=label,
                ),
                name,
            )
        elif _suggests_another_kind(name, line):
            doubt = msg(
                "“{label}” belongs to another kind of loan, and was not used. Check the kind of line.",
                code="field_of_another_kind",
                label=label,
            )
            yield Placed(doubt, "kind")


def set_aside(line: Line, explanation: list[Step], warnings: list[Message]) -> Line:
    """Return the line without its unused fields. Name them in the explanation, and some in a warning too."""
    # A program that always sends an exchange rate sends 100, or 1, for a line in kroner.
    harmless = (PAR, 1) if line.currency == KRONER else (PAR,)
    if "exchange_rate" in line.unused and line.exchange_rate not in harmless:
        reason = msg("An exchange rate is given, but no foreign currency.")
        raise InputError(Problem(reason, field="currency"))
    stated = [name for name in line.unused if getattr(line, name) is not False]
    warnings += _warnings(stated, line)
    if stated:
        labels = [LINE_FIELDS[name].label for name in stated]
        explanation.append(msg("Given, but not needed by this rule: {labels}.", labels=labels))
    blanks: dict[str, Any] = dict.fromkeys(line.unused)
    return line._replace(**blanks)
