"""The fields of the issuers' XML records."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element

from core.intake.columns import between
from core.intake.numbers import parse_rate
from core.intake.runs import Row, Run
from core.messages import msg

Parsers = Mapping[str, Callable[[str], Any]]

# In XML a point is always the decimal mark, so these are not read as typed amounts.
parse_debt: Callable[[str], Decimal] = between(parse_rate, 0, 10**13)


def place_of(element: Element) -> Row:
    return Row(getattr(element, "line", None), {})


def read_fields(record: Element, parsers: Parsers, run: Run) -> list[Any] | None:
    """Return the child elements' values in the order of `parsers`, or record each fault and return None."""
    children = {child.tag: child for child in record}
    has_repeated_tags = len(children) < len(record)
    values = []
    for tag, parse in parsers.items():
        child = children.get(tag)
        if has_repeated_tags and len({(twin.text or "").strip() for twin in record.findall(tag)}) > 1:
            run.refuse(msg("The record gives more than one value for this."), place_of(record), tag)
        text, place = (None, record) if child is None else (child.text, child)
        values.append(run.parse(parse, text, place_of(place), tag))
    return None if None in values else values
