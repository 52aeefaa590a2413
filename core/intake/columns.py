"""Declared columns, and the parsers for cells that are not numbers or dates."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Any, Generic, TypeVar

from core.intake import currencies
from core.intake.dates import parse_date, parse_file_date, parse_month
from core.intake.plausible import Plausible, PlausibleByRow, Unit, Values
from core.intake.text import in_marks, name_key, quoted, refusal
from core.intake.xlsxcells import NOT_CALCULATED
from core.messages import Message, active_language, msg

T = TypeVar("T")
N = TypeVar("N", int, Decimal)

MAX_TEXT_CHARACTERS = 200

# core.spreadsheets puts an apostrophe before text that a spreadsheet would take for a formula.
_GUARDED_FORMULA = re.compile(r"'(?=['\s]*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_FORMULA_ERROR = re.compile(
    r"#(?:N/A|I/T|(?:DIV|DIVISION)/0!|NAME\?|NAVN\?"
    r"|(?:VALUE|VÆRDI|REF|REFERENCE|NUM|NUMMER|NULL|NUL|SPILL|OVERLØB|CALC|BEREGN)!|#{2,})"
)
_CURRENCY_WORDS = {"KR": "DKK", "DKR": "DKK", "KRONER": "DKK", "EURO": "EUR", "€": "EUR"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")


def spreadsheet_fault(text: str) -> Message | None:
    """Return a message if the cell holds a spreadsheet error or a formula without a result, or else None."""
    if text == NOT_CALCULATED:
        return msg("The formula has no result. Open the workbook, recalculate and save it.")
    if _FORMULA_ERROR.fullmatch(text):
        return msg("The cell holds the spreadsheet error {text}.", text=quoted(text))
    return None


def parse_text(text: str, max_characters: int = MAX_TEXT_CHARACTERS) -> str:
    """Parse a name or a reference, and return it trimmed."""
    text = text.strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROL_CHARACTERS.sub("", text).replace("\u00a0", " ")).strip()
    if text.startswith(("#", "'")):
        if fault := spreadsheet_fault(text):
            raise refusal(fault, "formula_error")
        if _GUARDED_FORMULA.match(text):
            text = text[1:]
    if len(text) > max_characters:
        raise refusal(
            msg(
                "“{text}” is longer than {limit} characters.",
                text=quoted(text),
                limit=max_characters,
            ),
            "too_long",
        )
    return text


def parse_currency(text: str) -> str:
    """Parse a currency, and return its ISO 4217 code in capitals."""
    code = text.strip().upper()
    code = _CURRENCY_WORDS.get(code.removesuffix("."), code)
    if code not in currencies.CODES:
        raise refusal(
            msg("“{text}” is not a currency code such as DKK.", text=quoted(text)), "not_a_currency"
        )
    return code


class Choice(Generic[T]):
    """A parser for one of some values, each known by its own name and by its other spellings.

    Case, spaces, punctuation and æ/ae, ø/oe, å/aa make no difference.
    """

    def __init__(self, spellings: Mapping[T, Iterable[str]]) -> None:
        self.names = [str(getattr(value, "value", value)) for value in spellings]
        self._exact: dict[str, T] = {}
        self._by_key: dict[str, T] = {}
        self._spellings: dict[T, list[str]] = {}
        for name, (value, others) in zip(self.names, spellings.items(), strict=True):
            self._spellings[value] = [name, *((others,) if isinstance(others, str) else others)]
            for spelling in self._spellings[value]:
                self._exact[spelling] = value
                if self._by_key.setdefault(self._key(spelling), value) != value:
                    raise ValueError(f"{spelling!r} names two values")

    @staticmethod
    def _key(text: str) -> str:
        # Between digits, punctuation does make a difference: 1.2 is not 12.
        return name_key(re.sub(r"(?<=[0-9])[.,](?=[0-9])", "point", text))

    def __call__(self, text: str) -> T:
        if text in self._exact:
            return self._exact[text]
        if len(text) <= MAX_TEXT_CHARACTERS and (key := self._key(text)) in self._by_key:
            return self._by_key[key]
        raise refusal(self._not_known(text), "not_a_choice")

    def _not_known(self, text: str) -> Message:
        """Return a message that suggests the nearest spellings or, if none is near, lists all the values."""
        written = {self._key(s): s.replace("_", " ") for own in self._spellings.values() for s in own}
        nearest: dict[T, str] = {}
        for key in difflib.get_close_matches(self._key(text[:MAX_TEXT_CHARACTERS]), written, n=6):
            nearest.setdefault(self._by_key[key], written[key])
        if nearest:
            guesses = in_marks(list(nearest.values())[:3])
            return msg("“{text}” is not known. Did you mean {guesses}?", text=quoted(text), guesses=guesses)
        names = [self.word_for(name) for name in self.names]
        return msg("“{text}” is not one of: {names}.", text=quoted(text), names=names)

    def word_for(self, name: str) -> str:
        """Return the value's word in the reader's language.

        The first of its other spellings is the Danish one.
        """
        spellings = self._spellings[self._exact[name]]
        return spellings[: 2 if active_language() == "da" else 1][-1].replace("_", " ")


def between(parse: Callable[[str], N], low: int | Decimal, high: int | Decimal) -> Callable[[str], N]:
    """Return a parser that also refuses numbers below `low` or above `high`."""

    def parse_between(text: str) -> N:
        if low <= (value := parse(text)) <= high:
            return value
        message = msg(
            "“{text}” is not between {low:number} and {high:number}.",
            text=quoted(text),
            low=low,
            high=high,
        )
        raise refusal(message, "out_of_range")

    return parse_between


@dataclass(frozen=True)
class Column:
    """A column of a file. Its header is the name, the Danish name or an alias, in any case."""

    name: str
    parse: Callable[[str], Any] = parse_text
    _: KW_ONLY
    danish: str = ""
    aliases: tuple[str, ...] = ()
    optional: bool = False  # the column may be missing, and its cells empty
    blank: bool = False  # the column must be there, but its cells may be empty
    default: Any = None  # the value of an empty cell
    plausible: Plausible | PlausibleByRow | None = None  # for a column of numbers
    dated: bool = False  # it may hold dates, though its parser is not one of the usual ones for them
    vague: tuple[str, ...] = ()  # headers that stand for it only where no other header does
    lookalikes: tuple[str, ...] = ()  # headers of other things, which are no misspelling of its own

    @property
    def holds_dates(self) -> bool:
        return self.dated or self.parse in (parse_date, parse_file_date, parse_month)

    def plausible_in(self, values: Values) -> Plausible | None:
        """Return what is plausible in the row that has these values."""
        return self.plausible(values) if callable(self.plausible) else self.plausible

    def unit_in(self, values: Values) -> Unit | None:
        """Return the column's unit in the row with these values, or None if it does not hold numbers."""
        plausible = self.plausible_in(values)
        return plausible.unit if plausible else None

    @property
    def label(self) -> str:
        """Return the header in the reader's language."""
        return self.danish if self.danish and active_language() == "da" else self.name

    @property
    def spellings(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.name, self.danish, *self.aliases)))
