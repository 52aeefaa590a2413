"""Tidying typed text, and quoting it back in a message."""

import unicodedata
from collections.abc import Sequence

from core.errors import InputError, Problem
from core.messages import Message, msg

MAX_VALUE_CHARACTERS = 64

# What word processors and web pages put in place of a plain hyphen or apostrophe, and the
# invisible marks that come along when a value is copied from them.
_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | {"\u2019": "'"}
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff", "")
)
_SPELLED_OUT = str.maketrans({"æ": "ae", "ø": "oe", "å": "aa"})


def quoted(text: str, limit: int = 40) -> str:
    """Return the text as a message may show it: short, on one line, without control characters."""
    shown = "".join(c if c.isprintable() else " " for c in text[:limit]).strip()
    return shown + "…" if len(text) > limit else shown


def listed(texts: Sequence[str]) -> str:
    """Return the first 20 names as one text for a message."""
    return ", ".join(map(quoted, texts[:20])) + (" …" if len(texts) > 20 else "")


def in_marks(texts: Sequence[str]) -> list[Message | str]:
    """Return the first 20 texts, each in the quotation marks of the reader's language."""
    return [*(msg("“{text}”", text=quoted(text)) for text in texts[:20]), *["…"] * (len(texts) > 20)]


def refusal(message: Message, code: str = "invalid") -> InputError:
    """Return an error with one problem, for the caller to raise."""
    return InputError(Problem(message, code=code))


def tidy(text: str) -> str:
    """Return a typed value in lower case, with plain hyphens and single spaces."""
    text = text.strip()
    if len(text) > MAX_VALUE_CHARACTERS:
        raise refusal(msg("“{text}” is too long.", text=quoted(text)), "too_long")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_PLAIN))
    if not (text := " ".join(text.lower().split())):
        raise refusal(msg("A value is needed."), "required")
    return text


def name_key(name: str) -> str:
    """Return a key that spellings of one name share, such as `Løbetid`, `LOEBETID` and `løbe-tid`."""
    folded = unicodedata.normalize("NFKC", name).casefold().translate(_SPELLED_OUT)
    return "".join(filter(str.isalnum, folded))
