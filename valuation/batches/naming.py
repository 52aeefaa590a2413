"""Finding a case's reference, address or BFE number in a batch, however it is written there."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

from valuation.batches.entries import JsonEntry
from valuation.batches.output import FAULTY, Summary
from valuation.batches.packing import entry_from_json
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, Type

# A shorter name, such as the reference "12", would be found in other people's sheets too.
_SHORTEST_IN_FREE_TEXT = 6
_NOT_FREE_TEXT = {name for name, field in (SHEET_FIELDS | LINE_FIELDS).items() if field.type is not Type.TEXT}
_THOUSANDS = re.compile(r"(?<=\d)\.(?=\d{3})")
_IS_NUMBER = re.compile(" [1-9][0-9]* ").fullmatch
_WORD = re.compile(r"[^\W_]+")


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def _phrase(text: str) -> str:
    """Return only the text's words, in lower case and with a space on both sides of each."""
    return f" {' '.join(_WORD.findall(_THOUSANDS.sub('', _folded(text))))} "


def _texts(value: Any, field: str | None = None) -> Iterator[tuple[str | None, str]]:
    if isinstance(value, dict | list):
        for name, part in value.items() if isinstance(value, dict) else ((field, item) for item in value):
            yield from _texts(part, name)
    else:
        yield field, str(value)


def _number_pattern(digits: str) -> str:
    """Return a pattern that finds the number also with leading zeros, grouped, or straight after a word."""
    return r"(?<![0-9])0*" + r"[.,\s]?".join(f"{int(digits):,}".split(",")) + "(?![0-9])"


class Names:
    """The names to search for.

    Capitals and punctuation make no difference, and an address may be spread over adjacent columns.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._phrases = {phrase for phrase in map(_phrase, names) if phrase.strip()}
        self._long = [phrase for phrase in self._phrases if len(phrase.strip()) >= _SHORTEST_IN_FREE_TEXT]
        numbers = [phrase.strip() for phrase in self._long if _IS_NUMBER(phrase)]
        self._has_number = re.compile("|".join(map(_number_pattern, numbers)) or "(?!)").search

    def may_be_in(self, text: str) -> bool:
        """Check quickly whether a name could be in a part's text, so most parts need no full search."""
        folded = _folded(text).replace(".", "")
        has_words = any(all(word in folded for word in phrase.split()) for phrase in self._phrases)
        return has_words or bool(self._has_number(text))

    def is_one(self, text: str) -> bool:
        return _phrase(text) in self._phrases

    def are_in(self, text: str) -> bool:
        words = _phrase(text)
        return any(phrase in words for phrase in self._long) or bool(self._has_number(text))

    def match(self, text: str) -> bool:
        """Return whether the text is one of the names, or holds one that is long enough to be looked for."""
        return self.may_be_in(text) and (self.is_one(text) or self.are_in(text))

    def are_said_in(self, stored: Any) -> bool:
        """Return whether a name is in stored messages or problems, which may quote any cell of the file."""
        return self.are_in(json.dumps(stored, ensure_ascii=False))

    def own(self, stored: dict[str, Any], summary: Summary) -> bool:
        """Return whether the sheet is the case's. In a faulty sheet, the name may be in any column."""
        entry = entry_from_json(stored)
        if isinstance(entry, JsonEntry):
            cells = list(_texts(entry.data))
        else:
            cells = [
                cell for row in entry.rows for cell in zip_longest(entry.layout.names, row, fillvalue="")
            ]
        free = (text for field, text in cells if summary.status == FAULTY or field not in _NOT_FREE_TEXT)
        return self.is_one(summary.reference) or self.are_in(" ".join(free))
