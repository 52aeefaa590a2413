"""Rows of figures as worksheets for people, with headings in their language and the notes on top."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.conf import settings

from core import listings
from core.messages import Message, msg
from core.spreadsheets import Worksheet

DEMO_WARNING = msg("Demo: rates, tables and cases are made up. Do not lend against them.")


class Heading(NamedTuple):
    """A column's label, and the decimals that it shows if it holds numbers. The cells keep all decimals."""

    label: object
    decimals: int | None = None


def worksheet(
    name: Message, rows: listings.Rows, headings: Mapping[str, Heading], titles: Sequence[object] = ()
) -> Worksheet:
    """Make a worksheet of the rows' values that have a heading."""
    _, *cells = listings.as_cells(rows, list(headings))
    formats = {
        at: f"#,##0.{'0' * heading.decimals}".rstrip(".")
        for at, heading in enumerate(headings.values())
        if heading.decimals is not None
    }
    titles = [*(titles or [name]), *[DEMO_WARNING] * settings.DEMO]
    return Worksheet(str(name), [heading.label for heading in headings.values()], cells, titles, formats)
