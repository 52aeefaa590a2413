"""The one reader of sheets, whichever way they arrive. It reports every fault that it finds."""

import datetime
import difflib
from collections.abc import Mapping
from typing import Any, NamedTuple

from core.errors import InputError, Problem
from core.intake.text import name_key
from core.messages import msg
from valuation.engine import values
from valuation.engine.checking import check_line, check_sheet, missing
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TERM_TWINS, TERMS_LEFT
from valuation.engine.line_reading import count_months, outlives_series, spell_out, with_product_in_place
from valuation.engine.loan_names import LoanName, read_loan_name
from valuation.engine.products import PRODUCTS
from valuation.engine.sheet import MAX_LINES, PURCHASE, Line, Note, Sheet
from valuation.engine.typed_terms import read_count_of_terms, read_term

_MAX_FIELDS = 100
_DASHES = ("-", "--", "\u2013", "\u2014")
NOT_A_STAND_IN = object()
_TWINS = frozenset(TERM_TWINS)


class _Notation(NamedTuple):
    sheet: Mapping[str, values.Reader]
    line: Mapping[str, values.Reader]
    typed: bool


def _json_name(field: str) -> values.Reader:
    def read(value: Any) -> LoanName:
        if not isinstance(value, str):
            raise values.not_one_of(value, LINE_FIELDS[field])
        try:
            return read_loan_name(value)
        except InputError:
            if values.is_meant_as_identifier(value):
                raise values.not_one_of(value, LINE_FIELDS[field]) from None
            raise

    return read


NAME_FIELDS = ("kind", "product")
_TYPED_SHEET = {name: values.typed_reader(field) for name, field in SHEET_FIELDS.items()}
_TYPED_LINE: Mapping[str, values.Reader] = (
    {name: values.typed_reader(field) for name, field in LINE_FIELDS.items()}
    | dict.fromkeys(NAME_FIELDS, read_loan_name)
    | dict.fromkeys(TERM_TWINS, read_term)
    | {TERMS_LEFT: read_count_of_terms}
)

TYPED_READERS = {**_TYPED_SHEET, **_TYPED_LINE}
_JSON = _Notation(
    sheet={name: values.json_reader(field) for name, field in SHEET_FIELDS.items()},
    line={name: values.json_reader(field) for name, field in LINE_FIELDS.items()}
    | {name: _json_name(name) for name in NAME_FIELDS},
    typed=False,
)
_TYPED = _Notation(
    sheet=_TYPED_SHEET,
    line=_TYPED_LINE,
    typed=True,
)


def read_sheet(data: Any) -> Sheet:
    """Read a sheet from parsed JSON, with plain decimals, true and false. Null means not given."""
    return _read(data, _JSON)


def read_typed_sheet(data: Any) -> Sheet:
    """Read a sheet whose values are text as people type it, in a form or a spreadsheet.

    It has the same shape as for `read_sheet`. An empty text means not given.
    """
    return _read(data, _TYPED)


def _unknown(name: str, known: Mapping[str, Any]) -> Problem:
    name = values.shown(name)
    reason = msg("There is no field called “{name}”.", name=name)
    for near in difflib.get_close_matches(name, known, n=1):
        reason = msg("There is no field called “{name}”. Did you mean “{near}”?", name=name, near=near)
    return Problem(reason, code="unknown_field", field=name)


def stand_in(name: str, text: Any) -> Any:
    """Return the value that a word typed in place of a value stands for, or else NOT_A_STAND_IN.

    None means "not given", which is what a dash stands for.
    """
    if not isinstance(text, str) or len(text) > values.MAX_TEXT_LENGTH:
        return NOT_A_STAND_IN
    if text.strip() in _DASHES:
        return None
    field = LINE_FIELDS.get(name)
    meanings = {name_key(word): meant for word, meant in field.stand_ins.items()} if field else {}
    return meanings.get(name_key(text), NOT_A_STAND_IN)


def _read_fields(
    data: Mapping[str, Any],
    readers: Mapping[str, values.Reader],
    typed: bool,
    problems: list[Problem],
) -> dict[str, Any]:
    """Read the given fields. One that cannot be read becomes None, so that it is not also called missing."""
    found = {}
    for name, value in data.items():
        read = readers.get(name)
        if read is None:
            problems.append(_unknown(name, readers))
        elif value is not None and not (typed and value == ""):
            try:
                if typed and type(value) is not str:
                    raise values.not_text(value)
                found[name] = read(value)
            except InputError as error:
                meant = stand_in(name, value) if typed else NOT_A_STAND_IN
                if meant is NOT_A_STAND_IN:
                    found[name] = None
                    problems += error.at(field=name).problems
                elif meant is not None:
                    found[name] = meant
    return found


def _check_shape(data: Any) -> None:
    if not isinstance(data, dict):
        raise InputError(Problem(msg("Expected an object with named fields."), code="invalid_shape"))
    if len(data) > _MAX_FIELDS:
        raise InputError(Problem(msg("There are far too many fields."), code="invalid_shape"))


def _line_fields(
    data: Any,
    notation: _Notation,
    purpose: str,
    day: datetime.date | None,
    converted: bool,
    problems: list[Problem],
) -> dict[str, Any]:
    """Read the fields of a `Line`. They are complete unless a problem is added to `problems`."""
    _check_shape(data)
    if notation.typed and "rate_type" in data:
        data = with_product_in_place(data)
    found = _read_fields(data, notation.line, notation.typed, problems)
    notes: list[Note] = []
    year = spell_out(found, problems, notes)
    if not _TWINS.isdisjoint(found):
        count_months(found, day, problems, notes)
    if year and day and found.get("remaining_months"):
        notes += outlives_series(found["remaining_months"], day, year)

    usual: Mapping[str, Any] = {}
    if found.get("kind") and converted and "isin" not in found:
        if "product" in found:
            usual = PRODUCTS[found["product"]].usual_terms(found)
            found |= usual
        faults, found["unused"] = check_line(found, purpose)
        problems += faults
    else:
        # An ISIN may supply the rest, and under a cash price the rest is not needed.
        problems += (missing(name) for name in ("kind", "debt") if name not in found)
    if usual or notes:
        found |= {"assumed": tuple(usual), "notes": tuple(notes)}
    return found


def line_so_far(texts: Mapping[str, str], day: datetime.date) -> Line | None:
    """Read as much of a typed line as possible, whatever it lacks. Return None if it has no kind or debt."""
    found = _line_fields(dict(texts), _TYPED, PURCHASE, day, True, [])
    return Line(**found) if found.get("kind") and found.get("debt") is not None else None


def _raw_lines(raw: Any, converted: bool) -> list[Any]:
    if raw is not None and not isinstance(raw, list):
        raise InputError(Problem(msg("The lines must be a list."), code="invalid_shape"))
    if not raw and converted:
        raise InputError(Problem(msg("The sheet has no lines."), code="missing"))
    if raw and len(raw) > MAX_LINES:
        reason = msg(
            "A sheet may have at most {most} lines; this has {count}.", most=MAX_LINES, count=len(raw)
        )
        raise InputError(Problem(reason, code="too_many_lines", line=MAX_LINES + 1))
    return raw or []


def _read(data: Any, notation: _Notation) -> Sheet:
    _check_shape(data)
    problems: list[Problem] = []
    own = dict(data)
    raw_lines = own.pop("lines", None)
    found = _read_fields(own, notation.sheet, notation.typed, problems)
    faults, unused = check_sheet(found)
    problems += faults
    # Other systems export an empty field as 0, which as a cash price would become the answer.
    for name in ("cash_price", "assessed_value", "agreed_price"):
        if found.get(name) == 0 and name not in unused:
            reason = msg("It cannot be 0. If there is none, leave it out.")
            problems.append(Problem(reason, code="out_of_range", field=name))

    purpose = found.get("purpose") or PURCHASE
    converted = "cash_price" not in found or "cash_price" in unused
    # With no prior charges the whole lending limit is room, so that list may be empty.
    needs_lines = converted and (purpose == PURCHASE or "assessed_value" not in found)
    lines = []
    try:
        for number, raw in enumerate(_raw_lines(raw_lines, needs_lines), 1):
            try:
                faulty: list[Problem] = []
                fields = _line_fields(raw, notation, purpose, found.get("date"), converted, faulty)
                if faulty:
                    raise InputError(*faulty)
                lines.append(Line(**fields))
            except InputError as error:
                problems += error.at(line=number).problems
    except InputError as error:
        problems += error.at(field="lines").problems
    if problems:
        raise InputError(*problems)
    return Sheet(**found, lines=tuple(lines), unused=unused)
