"""What the titles over a printed grid say about it, in Danish or English."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, Self

from core.errors import InputError
from core.intake.columns import parse_currency
from core.intake.dates import parse_date
from core.intake.text import quoted
from core.messages import Message, msg
from tables.engine.catalogue import KINDS, KRONER
from tables.engine.terms import TERM_TABLES
from tables.importers.cells import parse_euro_rate

_BY_LETTERS = {name.replace("-", ""): name for name in (*KINDS, *TERM_TABLES)}
_NAMES = "|".join("-?".join(letters) for letters in sorted(_BY_LETTERS, key=len, reverse=True))
_WORD = r"\b(?:omregnings|kurs)?tab(?:el|le):?[ _-]+"
# "Tabel C og CL må ikke …" is a footnote, not a title.
_TITLE = re.compile(rf"{_WORD}({_NAMES})(?![a-zæøå]|-(?:i|ik|l)\b| og | and )", re.I)
_ANY_TITLE = re.compile(rf"(?i:{_WORD})[A-Z][A-Z-]{{0,3}}\b(?! og | and )")
_BARE_NAME = re.compile(rf"({_NAMES})(?:-tabel|-table)?(?:[ _(-]+[A-Z]{{3}}\)?)?(?:\.\w+)?$", re.I)
_DASH = re.compile("[\u2010-\u2015\u2212\u00ad]")
# "Tabel C – I" is the index table, and "TABEL C I KRONER" is not.
_LOOSE_INDEX = re.compile(r"\b(AB|C|D)(?: ?- ?|[ _])I\b(?! (?i:danske|kr|dkk|eur))")
_CURRENCY = re.compile(r"\(([A-Z]{3})\)|(?i:(?<![a-z])(DKK|EUR|SEK|NOK|CHF|GBP|USD|euro|kroner)(?![a-z]))")
_DATE = re.compile(
    r"(?:(?:gyldige?|gældende|gælder|valid|in force)[ _](?:fra og med|fra|from|pr\.?|(?:for|i) perioden)"
    r"|træder i kraft|ikrafttræden|ikrafttrædelse(?:sdato)?|gyldighedsperiode"
    r"|tabel(?:ler)? for perioden):? +(?=.*[0-9])(.+)",
    re.I,
)
_ANOTHER_EDITION = re.compile(r"\b(?:erstatte|afløse|næste|forrige|tidligere|replace|next|previous)", re.I)
_PERIOD = re.compile(r"((?:den )?[0-9]{1,2}\.? [a-z]+\.?) ?(?:[-–]|til og med|til|to) ?(.+)", re.I)
EURO_RATE = re.compile(r"(?:fixed euro rate|faste? eurokurs):? +(?:er |is |på )?(\S+)", re.I)
_OTHER_EURO_RATE = re.compile(r"(?:eur.*kurs|kurs.*eur|euro.*rate).*\b7[0-9]{2}[.,][0-9]", re.I)
_MADE_UP = re.compile(r"made[ -]up|opdigte|fiktiv", re.I)
_MAX_CHARACTERS = 500


@dataclass
class Titles:
    """What the titles read so far have stated. The date and the euro rate hold until others are given."""

    table: str | None = None
    currency: str | None = None
    valid_from: date | None = None
    euro_rate: Decimal | None = None
    made_up: bool = False
    # Whether a grid has begun under the present title.
    used: bool = False
    # Whether the present title began its line, and so outranks a table that the text under it mentions.
    headed: bool = False
    # The lines that hold a title and little else, since the last grid. Several are a menu.
    listed: list[str] = field(default_factory=list)
    # The line that gave the currency, if the title did not.
    currency_line: str = ""
    # A heading such as "Lån i euro" over several tables, which holds until another currency is named.
    section: str = ""

    @classmethod
    def from_name(cls, name: str) -> Self | None:
        """Read the titles from the name of a worksheet or a file. Return None if it names no table."""
        table = _table(name)
        return cls(table, _currency(name)) if table else None

    def read(self, text: str) -> None:
        text = " ".join(text[:_MAX_CHARACTERS].split())
        self.made_up |= _MADE_UP.search(text) is not None
        if (day := _DATE.search(text)) and not _ANOTHER_EDITION.search(text, 0, day.start()):
            self.valid_from = _leading_date(day[1]) or parse_date(day[1])
        if rate := EURO_RATE.search(text):
            self.euro_rate = parse_euro_rate(rate[1].rstrip(".,"))
        tidied = _tidied(text)
        titles = [found[0] for found in _ANY_TITLE.finditer(tidied) if found[0][0].isupper()]
        # Titles side by side do not say which is over which grid.
        table = _table(text) if len(set(titles)) < 2 else None
        # A line about the euro rate does not make the table under it one for euro loans.
        currency = _currency(text[: rate.start()] if rate else text)
        currency = None if not table and _OTHER_EURO_RATE.search(text) else currency
        is_sentence = text.endswith(".")
        if self.used:
            if not (table or _ANY_TITLE.match(tidied)):
                if currency in (None, _currency(self.section) or self.currency or KRONER):
                    return
                # Another currency may be a heading or a footnote, so it ends the table and names no other.
                currency = None if is_sentence else currency
            self.table, self.used, self.headed, self.listed = None, False, False, []
            self.currency, self.currency_line = None, ""
        if currency and not (table or self.table or is_sentence):
            self.section = text
        is_heading = _TITLE.match(tidied) is not None
        if table and (is_heading or not self.headed):
            self.table, self.headed = table, is_heading
            self.listed += [table] if _TITLE.fullmatch(tidied) else []
            if self.section:
                has_currencies = table in KINDS and KINDS[table].group is not None
                self.currency = _currency(self.section) if has_currencies else None
                self.currency_line = self.section
            self._name_currency(currency, "")
        else:
            self._name_currency(currency, text)

    def _name_currency(self, currency: str | None, line: str) -> None:
        """Set the currency, unless it comes from another line and the title has already named one."""
        if currency and not (line and self.currency and not self.currency_line):
            self.currency, self.currency_line = currency, line
            self.section = self.section if _currency(self.section) == currency else ""

    def doubts(self) -> Iterator[Message]:
        """Yield what the reader should check, if the title alone did not settle the table or the currency."""
        if len(set(self.listed)) > 1 and self.listed.count(self.table or "") == 1:
            yield msg(
                "Several titles stand above one grid ({titles}). It is read as the last, table {table}.",
                titles=self.listed,
                table=self.table,
            )
        if self.currency_line and self.currency not in (None, KRONER):
            yield msg(
                "Table {table} is read as {currency} because of the line “{line}”. If that is wrong, write "
                "(DKK) in its title.",
                table=self.table,
                currency=self.currency,
                line=quoted(self.currency_line),
            )


def parsed(parse: Callable[[str], Any], text: str) -> Any:
    try:
        return parse(text)
    except InputError:
        return None


def _tidied(text: str) -> str:
    return _LOOSE_INDEX.sub(r"\1-I", _DASH.sub("-", text.strip()))


def _table(text: str) -> str | None:
    found = _TITLE.search(_tidied(text)) or _BARE_NAME.match(_tidied(text))
    return _BY_LETTERS.get(found[1].upper().replace("-", "")) if found else None


def _currency(text: str) -> str | None:
    found = _CURRENCY.search(text)
    name = found and (found[1] or found[2])
    return (KRONER if name.lower() == "kroner" else parse_currency(name)) if name else None


def _leading_date(text: str) -> date | None:
    # A period may name its year at its end alone, as in "7. oktober - 6. november 2009".
    if (period := _PERIOD.match(text)) and (last := _leading_date(period[2])):
        firsts = (parsed(parse_date, f"{period[1]} {last.year - back}") for back in (0, 1))
        return next((first for first in firsts if first and first <= last), None)
    words = text.split()[:5]
    starts = (" ".join(words[:count]).rstrip(".,;)") for count in range(len(words), 0, -1))
    return next(filter(None, (parsed(parse_date, start) for start in starts)), None)
