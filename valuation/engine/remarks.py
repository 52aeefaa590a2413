"""The warnings and reservations of a whole sheet."""

from collections.abc import Sequence

from core.messages import Message, msg
from valuation.engine.basis import Basis
from valuation.engine.doubts import sheet_doubts
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.lines import Judged
from valuation.engine.placing import Placed, on_line
from valuation.engine.sheet import Sheet

_NOT_FINAL = msg(
    "The repayment terms are not final. The offer must make a reservation for terms that give a "
    "materially lower value (I)."
)


def unused_sheet_fields(sheet: Sheet) -> list[Message]:
    return [
        Placed(
            msg(
                "“{label}” has no bearing on this sheet, and was not used.",
                code="field_not_used",
                label=SHEET_FIELDS[name].label,
            ),
            name,
        )
        for name in sheet.unused
        if getattr(sheet, name) is not False
    ]


def remarks(sheet: Sheet, basis: Basis, judged: Sequence[Judged]) -> tuple[list[Message], list[Message]]:
    """Return the sheet's warnings and its reservations, as two lists."""
    warnings: list[Message] = [Placed(warning, "date") for warning in basis.warnings]
    if sheet.unused:
        warnings += unused_sheet_fields(sheet)
    lines, nominals = [entry.line for entry in judged], [entry.nominal for entry in judged]
    warnings += sheet_doubts(sheet, lines, nominals, basis.today)
    reservations: list[Message] = []
    for entry in judged:
        if entry.warnings:
            warnings += (on_line(entry.number, warning) for warning in dict.fromkeys(entry.warnings))
        if entry.own_prices:
            reservations += (on_line(entry.number, p.reservation) for p in entry.own_prices if p.reservation)
        if entry.line.terms_not_final:
            reservations.append(on_line(entry.number, _NOT_FINAL))
    return warnings, reservations
