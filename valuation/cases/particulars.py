"""What a case says besides its sheet: the address, the property's number, notes, and reasons."""

import re
from typing import Any

from core.errors import InputError, Problem
from core.messages import msg
from valuation.cases.models import MAX_BFE_LENGTH, MAX_NOTES_LENGTH
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.values import json_reader, not_text, shown

_read_text = json_reader(SHEET_FIELDS["reference"])
# As it is copied from the land register or a spreadsheet: "BFE-nr.: 1234567", or "1.234.567".
_BFE = re.compile(
    r"(?:bfe[ -]?(?:nr|nummer|number|no)?\.?:?\s*)?([0-9]+|[0-9]{1,3}(?:[.,\s][0-9]{3})+)", re.IGNORECASE
)
_MOST_BFE_DIGITS = 10
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


def one_line(text: Any, field: str) -> str:
    try:
        return str(_read_text(text))
    except InputError as error:
        raise error.at(field=field) from None


def bfe_digits(text: str) -> str:
    """Return the BFE number without leading zeros, or an empty text if the text is not a BFE number."""
    found = _BFE.fullmatch(text.strip())
    digits = re.sub(r"\D", "", found[1]).lstrip("0") if found else ""
    return digits if len(digits) <= _MOST_BFE_DIGITS else ""


def typed_bfe(text: Any) -> str:
    """Return the BFE number as it was typed, for a draft. It need only be one line that is not too long."""
    typed = one_line(str(text) if type(text) is int else text, "bfe")
    if len(typed) > MAX_BFE_LENGTH:
        raise _not_a_bfe(typed)
    return typed


def read_bfe(text: Any) -> str:
    typed = typed_bfe(text)
    if typed and not bfe_digits(typed):
        raise _not_a_bfe(typed)
    return bfe_digits(typed)


def _not_a_bfe(text: str) -> InputError:
    reason = msg(
        "“{value}” is not a BFE number. That has up to 10 digits, and is neither the title number nor the "
        "municipality's property number.",
        value=shown(text),
    )
    return InputError(Problem(reason, code="invalid_bfe", field="bfe"))


def read_notes(text: Any) -> str:
    """Check and return a case's notes, which may have several lines."""
    if not isinstance(text, str):
        raise not_text(text).at(field="notes")
    # A word processor's own line break is a vertical tab.
    notes = "\n".join(text.splitlines()).strip()
    if len(notes) > MAX_NOTES_LENGTH:
        reason = msg("The notes may have at most {most:number} characters.", most=MAX_NOTES_LENGTH)
        raise InputError(Problem(reason, code="too_long", field="notes"))
    if _CONTROL.search(notes):
        raise InputError(Problem(msg("The notes hold a control character."), field="notes"))
    return notes
