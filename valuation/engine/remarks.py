"""The warnings and reservations of a whole sheet."""

from collections.abc import Sequence

from core.messages import Message, msg
from valuation.engine.basis import Basis
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.lines import Judged
from valuation.engine.sheet import Sheet

_NOT_FINAL = msg(
    "The repayment terms are not final. The offer must make a reservation for terms that give a "
    "materially lower value (I)."
)


def _on_line(entry: Judged, remark: Message) -> Message:
    return msg("Line {number}: {remark}", number=entry.number, remark=remark)


def unused_sheet_fields(sheet: Sheet) -> list[Message]:
    return [
        msg("“{label}” has no bearing on this sheet, and was not used.", label=SHEET_FIELDS[name].label)
        for name in sheet.unused
        if getattr(sheet, name) is not False
    ]


def remarks(sheet: Sheet, basis: Basis, judged: Sequence[Judged]) -> tuple[list[Message], list[Message]]:
    """The warnings, and the reservations."""
    warnings = list(basis.warnings)
    if sheet.unused:
        warnings += unused_sheet_fields(sheet)
    reservations = []
    for entry in judged:
        if entry.warnings:
            warnings += (_on_line(entry, warning) for warning in dict.fromkeys(entry.warnings))
        if entry.line.terms_not_final:
            reservations.append(_on_line(entry, _NOT_FINAL))
    return warnings, reservations
