"""Strict JSON: numbers stay exact, and nothing is dropped or guessed."""

import io
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import IO, Any, NamedTuple, NoReturn

from core.errors import InputError, Problem
from core.intake import limits
from core.intake.diskbytes import Content, stream_of
from core.intake.encodings import detect_encoding, marked_encoding
from core.intake.text import MAX_VALUE_CHARACTERS, quoted, refusal
from core.messages import Message, msg

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(rf'{_STRING}(?:\s*:)?|[\[\]{{}}]|[^\s\[\]{{}},:"]+')
_SPACES = re.compile(r"[ \t\r\n]*")
_STRINGS = re.compile(_STRING)
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
# Escapes for what no database can store: the zero character, and half a surrogate pair.
_SUSPECT_ESCAPE = re.compile(r"\\u(?:0000|[dD][89a-fA-F])")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class _RefusedError(Exception):
    """Raised by the decoder's hooks, which are not told where in the text they are."""


class _Place(NamedTuple):
    line: int
    column: int

    def after(self, text: str, position: int) -> "_Place":
        """Return the place of a position in a text that begins here."""
        if lines := text.count("\n", 0, position):
            return _Place(self.line + lines, position - text.rfind("\n", 0, position))
        return _Place(self.line, self.column + position)


_START = _Place(1, 1)


def read_json(data: bytes | str, *, max_bytes: int = limits.MAX_FILE_BYTES) -> Any:
    """Parse a JSON document, with whole numbers as int and all other numbers as Decimal."""
    limits.check_size(len(data), max_bytes)
    text = data if isinstance(data, str) else data.decode(detect_encoding(data))
    text = text.removeprefix("\ufeff")
    if text.count(",") + text.count("[") + text.count("{") > limits.MAX_JSON_VALUES:
        raise refusal(msg("The JSON has too many values. Split it in several."), "too_many_values")
    try:
        document = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise _cannot_go_on(text, _position(error)) from None
    except (_RefusedError, RecursionError):
        _find_fault(text)
        raise refusal(msg("The JSON is nested too deeply."), "bad_json") from None
    if _SUSPECT_ESCAPE.search(text) or _is_too_deep(text):
        _find_fault(text)
    return document


def is_list(data: Content) -> bool:
    start = data[:4096]
    return start.decode(marked_encoding(start) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")[:1] == "["


def read_members(data: Content) -> Iterator[tuple[Any, str]]:
    """Yield each member of a list with its text, as strictly as `read_json` and holding little at a time."""
    with io.TextIOWrapper(stream_of(data), encoding=detect_encoding(data), newline="") as stream:
        window = _Window(stream)
        window.take("[")
        if window.next_sign() != "]":
            yield window.member()
            while window.next_sign() == ",":
                window.take(",")
                yield window.member()
        window.take("]")
        if window.next_sign():
            raise _cannot_go_on(window.text, window.at, window.origin)


def read_member(text: str) -> Any:
    """Parse again the text of a member that `read_members` has given."""
    return _DECODER.raw_decode(text)[0]


class _Window:
    """The stretch of a long text that is being read. `origin` is where it begins."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream, self._has_more = stream, True
        self.text, self.at, self.origin = stream.read(1).removeprefix("\ufeff"), 0, _START

    def next_sign(self) -> str:
        """Move on to what is not a space, with a whole member in view from there. Empty at the end."""
        most = limits.MAX_JSON_MEMBER_CHARACTERS
        while True:
            self.at = _SPACES.match(self.text, self.at).end()  # type: ignore[union-attr]
            if len(self.text) - self.at > most or not self._has_more:
                return self.text[self.at : self.at + 1]
            more = self._stream.read(most)
            self.origin = self.origin.after(self.text, self.at)
            self.text, self.at, self._has_more = self.text[self.at :] + more, 0, bool(more)

    def take(self, sign: str) -> None:
        if self.next_sign() != sign:
            raise _cannot_go_on(self.text, self.at, self.origin)
        self.at += 1

    def member(self) -> tuple[Any, str]:
        self.next_sign()
        text, start = self.text, self.at
        try:
            value, self.at = _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            if error.pos - start < limits.MAX_JSON_MEMBER_CHARACTERS - MAX_VALUE_CHARACTERS:
                raise _cannot_go_on(text, _position(error), self.origin) from None
            raise _error(text, start, msg("this member of the list is too long"), self.origin) from None
        except (_RefusedError, RecursionError):
            self._find_fault(start, len(text))
            raise refusal(msg("The JSON is nested too deeply."), "bad_json") from None
        own = text[start : self.at]
        may_be_deep = own.count("{") + own.count("[") >= limits.MAX_DEPTH
        if _SUSPECT_ESCAPE.search(own) or (may_be_deep and _is_too_deep(f"[{own}]")):
            self._find_fault(start, self.at)
        return value, own

    def _find_fault(self, start: int, end: int) -> None:
        line, column = self.origin.after(self.text, start)
        _find_fault(f"[{self.text[start:end]}", _Place(line, column - 1))


def _refuse(_token: str) -> NoReturn:
    raise _RefusedError


def _decimal(token: str) -> Decimal:
    if len(token) > MAX_VALUE_CHARACTERS or len(token.lower().partition("e")[2]) > 4:
        raise _RefusedError
    number = Decimal(token)
    if not -30 < number.adjusted() < 18:
        raise _RefusedError
    return number


def _integer(token: str) -> int:
    if len(token.lstrip("-")) > 18:
        raise _RefusedError
    return int(token)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RefusedError
    return members


_DECODER = json.JSONDecoder(
    parse_float=_decimal, parse_int=_integer, parse_constant=_refuse, object_pairs_hook=_object
)


def _is_too_deep(text: str) -> bool:
    outside_strings = _STRINGS.sub("", text).encode()
    brackets = outside_strings.translate(_ONE_KIND_OF_BRACKET, _ALL_BUT_BRACKETS)
    for _ in range(limits.MAX_DEPTH):
        brackets = brackets.replace(b"[]", b"")
    return bool(brackets)


def _find_fault(text: str, origin: _Place = _START) -> None:
    """Walk the text, which is slow, to say where it holds something refused, if it does."""
    open_keys: list[set[str]] = []
    for match in _TOKEN.finditer(text):
        token, cause = match[0], None
        if token in ("[", "{"):
            open_keys.append(set())
            if len(open_keys) > limits.MAX_DEPTH:
                cause = msg("it is nested more than {limit} deep", limit=limits.MAX_DEPTH)
        elif token in ("]", "}"):
            open_keys.pop()
        elif token[0] == '"':
            value = json.loads(token.removesuffix(":")) if "\\" in token else token[1 : token.rindex('"')]
            if "\\" in token and _UNSTORABLE.search(value):
                cause = msg("“{text}” holds a character that is not text", text=quoted(value))
            elif token[-1] == ":":
                if value in open_keys[-1]:
                    cause = msg("“{text}” is given twice", text=quoted(value))
                open_keys[-1].add(value)
        elif token not in ("true", "false", "null") and not _is_usable_number(token):
            cause = msg("“{text}” is not a usable number", text=quoted(token))
        if cause:
            raise _error(text, match.start(), cause, origin)


def _is_usable_number(token: str) -> bool:
    if len(token) < 18 and token.replace(".", "", 1).isdigit():
        return True
    if not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?", token):
        return False
    try:
        _integer(token) if token.lstrip("-").isdigit() else _decimal(token)
    except _RefusedError:
        return False
    return True


def _position(error: json.JSONDecodeError) -> int:
    """Return where the text cannot go on. From Python 3.13, the error points at a comma before that."""
    if error.msg.startswith("Illegal trailing comma"):
        return len(error.doc) - len(error.doc[error.pos + 1 :].lstrip())
    return error.pos


def _cannot_go_on(text: str, position: int, origin: _Place = _START) -> InputError:
    found = quoted(text[position : position + 21], 20)
    cause = msg("it cannot go on with “{text}”", text=found) if found else msg("it ends early")
    return _error(text, position, cause, origin)


def _error(text: str, position: int, cause: Message, origin: _Place = _START) -> InputError:
    line, column = origin.after(text, position)
    message = msg(
        "The JSON is faulty at line {line}, column {column}: {cause}.", line=line, column=column, cause=cause
    )
    return InputError(Problem(message, code="bad_json"))
