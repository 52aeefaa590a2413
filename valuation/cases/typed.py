"""A draft's text: its shape is checked, its content is not."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any, NamedTuple

from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.editor import LINE_INPUTS, screen_label
from valuation.engine.fields import SHEET_FIELDS, Field, Type
from valuation.engine.sheet import MAX_LINES

State = dict[str, Any]

# What a case has besides its sheet.
LABELS = {"address": msg("Address"), "bfe": msg("BFE number"), "notes": msg("Notes on the case")}
_ANSWERS = {"yes": msg("Yes"), "no": msg("No")}


def _is_text_for(values: object, inputs: Mapping[str, Field]) -> bool:
    return isinstance(values, dict) and all(k in inputs and isinstance(v, str) for k, v in values.items())


def checked_state(state: Any) -> State:
    if isinstance(state, dict):
        own = dict(state)
        lines = own.pop("lines", [])
        if (
            _is_text_for(own, SHEET_FIELDS)
            and isinstance(lines, list)
            and len(lines) <= MAX_LINES
            and all(_is_text_for(line, LINE_INPUTS) for line in lines)
        ):
            return own | {"lines": lines}
    raise InputError(Problem(msg("This is not a sheet as the form sends it."), code="invalid_shape"))


def shown(field: Field, text: str) -> Message | str:
    """Return an input's text as the form shows it."""
    if text in field.choices:
        return field.choices[text].label
    return _ANSWERS.get(text, text) if field.type is Type.FLAG else text


def entries(values: Mapping[str, Any], *, line: bool) -> list[tuple[Message, Message | str]]:
    """Return the label and the text of each input that is filled in, in the form's order."""
    inputs = LINE_INPUTS if line else SHEET_FIELDS
    return [
        (screen_label(name, values), shown(field, values[name]))
        for name, field in inputs.items()
        if values.get(name)
    ]


class Difference(NamedTuple):
    line: int | None
    label: Message
    first: Message | str
    second: Message | str


def changed_particulars(first: object, second: Mapping[str, str]) -> Iterator[Difference]:
    """Yield the differences in address, BFE number and notes.

    `first` is a case or a revision, and `second` has some of the texts that `LABELS` names.
    """
    for name, text in second.items():
        if getattr(first, name) != text:
            yield Difference(None, LABELS[name], getattr(first, name), text)


def differences(first: State, second: State) -> Iterator[Difference]:
    """Yield each input whose text differs between two drafts. Lines are paired by their numbers."""
    pairs = zip_longest([first, *first["lines"]], [second, *second["lines"]], fillvalue=State())
    for number, (one, other) in enumerate(pairs):
        for name, field in (LINE_INPUTS if number else SHEET_FIELDS).items():
            texts = one.get(name, ""), other.get(name, "")
            if texts[0] != texts[1]:
                yield Difference(
                    number or None, screen_label(name, other or one), *(shown(field, t) for t in texts)
                )
