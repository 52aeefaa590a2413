"""What the titles over a printed grid say about it, in Danish or English."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Self

from core.errors import InputError
from core.intake.columns import parse_currency
from core.intake.dates import parse_date
from tables.engine.catalogue import KINDS
from tables.engine.terms import TERM_TABLES
from tables.importers.cells import parse_euro_rate

_NAMES = "|".join(sorted([*KINDS, *TERM_TABLES], key=len, reverse=True))
# "Tabel C og CL må ikke …" is a footnote, not a title.
_TITLE = re.compile(rf"\b(?:omregnings|kurs)?tab(?:el|le)[ _-]+({_NAMES})(?![a-zæøå]|-i\b| og | and )", re.I)
_BARE_NAME = re.compile(rf"({_NAMES})(?:[ _(-]+[A-Z]{{3}}\)?)?(?:\.\w+)?$", re.I)
_CURRENCY = re.compile(r"\(([A-Z]{3})\)|(?i:(?<![a-z])(DKK|EUR|SEK|NOK|CHF|GBP|USD|euro)(?![a-z]))")
_DATE = re.compile(
    r"(?:gyldig|gældende|gælder|valid|in force)[ _](?:fra og med|fra|from|pr\.?|(?:for|i) perioden):? +(.+)",
    re.I,
)
_PERIOD = re.compile(r"((?:den )?[0-9]{1,2}\.? [a-z]+\.?) ?(?:[-–]|til og med|til|to) ?(.+)", re.I)
EURO_RATE = re.compile(r"(?:fixed euro rate|fast eurokurs):? +(\S+)", re.I)
_MADE_UP = re.compile(r"made[ -]up|opdigte|fiktiv", re.I)
_MAX_CHARACTERS = 500


@dataclass
class Titles:
    """All that has been said so far. The date and the euro rate hold until others are given."""

    table: str | None = None
    currency: str | None = None
    valid_from: date | None = None
    euro_rate: Decimal | None = None
    made_up: bool = False
    # Whether a grid has begun under the present title.
    used: bool = False
    # Whether the present title began its line, and so outranks a table that the text under it mentions.
    headed: bool = False

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        """From the name of a sheet or a file, if it names a table."""
        table = _table(name)
        return cls(table, _currency(name)) if table else None

    def read(self, text: str) -> None:
        text = " ".join(text[:_MAX_CHARACTERS].split())
        self.made_up |= _MADE_UP.search(text) is not None
        if day := _DATE.search(text):
            self.valid_from = _leading_date(day[1]) or parse_date(day[1])
        if rate := EURO_RATE.search(text):
            self.euro_rate = parse_euro_rate(rate[1].rstrip(".,"))
        table, currency = _table(text), _currency(EURO_RATE.sub("", text))
        is_heading = _TITLE.match(text) is not None
        if not self.used:
            if table and (is_heading or not self.headed):
                self.table, self.headed = table, is_heading
            self.currency = currency or self.currency
        elif table or currency not in (None, self.currency):
            # A line that names only another currency may be a title or a footnote, so it names no table.
            self.table, self.currency, self.used = table, currency if table else None, False
            self.headed = is_heading


def parsed(parse: Callable[[str], Any], text: str) -> Any:
    try:
        return parse(text)
    except InputError:
        return None


def _table(text: str) -> str | None:
    found = _TITLE.search(text) or _BARE_NAME.match(text.strip())
    return found[1].upper() if found else None


def _currency(text: str) -> str | None:
    found = _CURRENCY.search(text)
    return parse_currency(found[1] or found[2]) if found else None


def _leading_date(text: str) -> date | None:
    # A period may name its year at its end alone, as in "7. oktober - 6. november 2009".
    if (period := _PERIOD.match(text)) and (last := _leading_date(period[2])):
        firsts = (parsed(parse_date, f"{period[1]} {last.year - back}") for back in (0, 1))
        return next((first for first in firsts if first and first <= last), None)
    words = text.split()[:5]
    starts = (" ".join(words[:count]).rstrip(".,;)") for count in range(len(words), 0, -1))
    return next(filter(None, (parsed(parse_date, start) for start in starts)), None)
