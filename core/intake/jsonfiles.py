"""Strict JSON: numbers stay exact, and nothing is dropped or guessed."""

import json
import re
from decimal import Decimal
from typing import Any, NoReturn

from core.errors import InputError, Problem
from core.intake import limits
from core.intake.encodings import detect_encoding
from core.intake.text import MAX_VALUE_CHARACTERS, quoted, refusal
from core.messages import Message, msg

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(rf'{_STRING}(?:\s*:)?|[\[\]{{}}]|[^\s\[\]{{}},:"]+')
_STRINGS = re.compile(_STRING)
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
# Escapes for what no database can store: the zero character, and half a surrogate pair.
_SUSPECT_ESCAPE = re.compile(r"\\u(?:0000|[dD][89a-fA-F])")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class _RefusedError(Exception):
    """Raised by the decoder's hooks, which are not told where in the text they are."""


def read_json(data: bytes | str, *, max_bytes: int = limits.MAX_FILE_BYTES) -> Any:
    """The document, with whole numbers as int and all other numbers as Decimal."""
    limits.check_size(len(data), max_bytes)
    text = data if isinstance(data, str) else data.decode(detect_encoding(data))
    text = text.removeprefix("\ufeff")
    if text.count(",") + text.count("[") + text.count("{") > limits.MAX_JSON_VALUES:
        raise refusal(msg("The JSON has too many values. Split it in several."), "too_many_values")
    try:
        document = json.loads(
            text,
            parse_float=_decimal,
            parse_int=_integer,
            parse_constant=_refuse,
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        found = quoted(text[error.pos : error.pos + 21], 20)
        cause = msg("it cannot go on with “{text}”", text=found) if found else msg("it ends early")
        raise _error(text, error.pos, cause) from None
    except (_RefusedError, RecursionError):
        _find_fault(text)
        raise refusal(msg("The JSON is nested too deeply."), "bad_json") from None
    if _SUSPECT_ESCAPE.search(text) or _is_too_deep(text):
        _find_fault(text)
    return document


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


def _is_too_deep(text: str) -> bool:
    outside_strings = _STRINGS.sub("", text).encode()
    brackets = outside_strings.translate(_ONE_KIND_OF_BRACKET, _ALL_BUT_BRACKETS)
    for _ in range(limits.MAX_DEPTH):
        brackets = brackets.replace(b"[]", b"")
    return bool(brackets)


def _find_fault(text: str) -> None:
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
            raise _error(text, match.start(), cause)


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


def _error(text: str, position: int, cause: Message) -> InputError:
    message = msg(
        "The JSON is faulty at line {line}, column {column}: {cause}.",
        line=text.count("\n", 0, position) + 1,
        column=position - text.rfind("\n", 0, position),
        cause=cause,
    )
    return InputError(Problem(message, code="bad_json"))
