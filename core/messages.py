"""Sentences as values: made by the calculation, translated and formatted when they are shown.

    msg("{debt:amount} kr at {price:price}", debt=Decimal(200000), price=Decimal(92))

A format is one of the names in `core.formats.BY_NAME`, or `2f`, `4f` … for that many decimals.
A value may itself be a message, and a list of values is shown with commas between.
A warning also has the value `code`, which is not shown: it names the warning for programs.
"""

import datetime
import functools
import string
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from core import formats


class Translator:
    """The default translator, which gives English until `use_translator` installs Django's catalogue."""

    def language(self) -> str:
        return "en"

    def translate(self, text: str, language: str) -> str:
        return text


_translator = Translator()


def use_translator(translator: Translator) -> None:
    global _translator
    _translator = translator
    _pieces.cache_clear()


def active_language() -> str:
    """Return the active language, `da` or `en`."""
    return _translator.language()


@functools.lru_cache(maxsize=4096)
def _pieces(english: str, language: str) -> tuple[tuple[str, str | None, str], ...]:
    """Translate the template, and split it into its texts and placeholders."""
    parsed = string.Formatter().parse(_translator.translate(english, language))
    return tuple((text, name, spec or "") for text, name, spec, _ in parsed)


def _show(value: Any, spec: str, language: str) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(_show(item, spec, language) for item in value)
    if not spec:
        return value.render(language) if isinstance(value, Message) else str(value)
    if spec in formats.BY_NAME:
        return formats.BY_NAME[spec](value, language)
    return formats.fixed(value, int(spec.strip(".f")), language)


def _to_json(value: Any) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, list | tuple):
        return [_to_json(item) for item in value]
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, datetime.date):
        return value.isoformat()
    return value if value is None or isinstance(value, int | float) else str(value)


def _from_json(value: Any) -> Any:
    if isinstance(value, dict):
        return Message.from_json(value)
    return [_from_json(item) for item in value] if isinstance(value, list) else value


class Message:
    """An English template and its values. `str()` gives it in the active language."""

    # Not a dataclass: a large batch makes millions of these, and this is the cheapest form.
    __slots__ = ("_rendered", "text", "values")

    def __init__(self, text: str, /, **values: Any) -> None:
        self.text = text
        self.values = values
        self._rendered = ("", "")

    def __str__(self) -> str:
        return self.render(_translator.language())

    def render(self, language: str) -> str:
        """Return the text in `da` or `en`. It is quicker than `str()`, which looks up the language."""
        # Kept, as a rule's sentences and a table's readings are shown again for sheet after sheet.
        rendered_in, sentence = self._rendered
        if rendered_in != language:
            parts = [
                text if name is None else text + _show(self.values[name], spec, language)
                for text, name, spec in _pieces(self.text, language)
            ]
            sentence = "".join(parts)
            self._rendered = (language, sentence)
        return sentence

    def __repr__(self) -> str:
        return f"msg({self.text!r}, **{self.values!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.text)

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "values": {name: _to_json(v) for name, v in self.values.items()}}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Message":
        return cls(data["text"], **{name: _from_json(v) for name, v in data["values"].items()})


# The name under which templates are found for translation. Its first argument must be a literal.
msg: Callable[..., Message] = Message
