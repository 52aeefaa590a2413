"""What the editor shows at its inputs: how their text was read, and the warnings about them."""

import contextlib
import datetime
from collections.abc import Mapping
from typing import Any

from core.errors import InputError
from core.messages import Message, msg
from valuation.display.statement import term_text
from valuation.editor import LINE_INPUTS, input_name, typed_text
from valuation.engine.fields import SHEET_FIELDS, Type
from valuation.engine.loan_fields import in_words
from valuation.engine.placing import Placed
from valuation.engine.products import PRODUCTS
from valuation.engine.reading import TYPED_READERS
from valuation.engine.results import Result
from valuation.engine.sheet import MAX_LINES

_INPUTS = SHEET_FIELDS | LINE_INPUTS


def _readable(texts: Any) -> dict[str, Any]:
    """Return the value of each input whose text can be read."""
    values = {}
    for name, text in texts.items() if isinstance(texts, dict) else ():
        if name in _INPUTS and isinstance(text, str):
            with contextlib.suppress(InputError):
                values[name] = TYPED_READERS[name](text)
    return values


def _usual_terms(values: Mapping[str, Any]) -> Message | None:
    product = PRODUCTS.get(values["kind"].product)
    # With an ISIN the register has the terms.
    usual = product.usual_terms({**values, **product.terms}) if product and "isin" not in values else {}
    return msg("Taken as usual: {terms}", terms=in_words(usual)) if usual else None


def _reading(name: str, values: Mapping[str, Any], day: datetime.date | None) -> Message | None:
    value = values[name]
    if name == "kind":
        return _usual_terms(values)
    if _INPUTS[name].type is Type.DATE:
        return msg("{day:date}", day=value)
    if _INPUTS[name].type is not Type.MONTHS:
        return None
    if day is None and value.ends:
        return msg("{day:date}", day=value.ends)
    try:
        months = value.months(day, values.get("terms_per_year"))
    except InputError:
        return None
    if value.ends:
        return msg("{term}, to {day:date}", term=term_text(months), day=value.ends)
    return msg("{term} = {months} months", term=term_text(months), months=months)


def _answers_for(texts: Any, day: datetime.date | None) -> dict[str, dict[str, str]]:
    values, answers = _readable(texts), {}
    for name, value in values.items():
        if _INPUTS[name].type is Type.AMOUNT:
            answers[name] = {"text": texts[name], "regrouped": typed_text(name, value)}
        elif reading := _reading(name, values, day):
            answers[name] = {"text": texts[name], "reading": str(reading)}
    return answers


def read_back(state: Any) -> list[dict[str, dict[str, str]]]:
    """Return how each input was read, first for the sheet and then for each line. The sheet may be faulty."""
    lines = state.get("lines") if isinstance(state, dict) else None
    day = _readable(state).get("date")
    return [
        _answers_for(texts, day) for texts in (state, *(lines[:MAX_LINES] if isinstance(lines, list) else ()))
    ]


def warnings_at_inputs(result: Result) -> list[dict[str, Any]]:
    """Return the warnings with the line and input that each is about. Line 0 is the sheet's own inputs."""
    return [
        {"line": one.line or 0, "field": one.field and input_name(one.field), "text": str(one.remark)}
        for one in result.warnings
        if isinstance(one, Placed)
    ]
