"""Finds the choice that a word stands for, or suggests the nearest."""

import difflib
from collections.abc import Mapping
from typing import NamedTuple

from core.errors import InputError
from core.intake.text import name_key, quoted, refusal
from core.messages import Message, msg

_MOST_SUGGESTIONS = 3
_MOST_LISTED = 7
_LONGEST_WORDS = 200


class Choice(NamedTuple):
    """One value that a field can take. `spellings` are its other words, and begin with the Danish label."""

    label: Message
    spellings: tuple[str, ...]


class Vocabulary:
    """The words for some choices. Case, spaces, punctuation and æ/ae, ø/oe, å/aa make no difference."""

    def __init__(self, choices: Mapping[str, Choice]) -> None:
        self.choices = choices
        self.names: dict[str, str] = {}
        self._shown: dict[str, Message] = {}
        for name, (label, spellings) in choices.items():
            labels = (name, label.render("en"), *spellings[:1])
            for word in (*labels, *spellings[1:]):
                key = name_key(word)
                if self.names.setdefault(key, name) != name:
                    raise ValueError(f"{word!r} is a word for both {name} and {self.names[key]}.")
                other = msg("{word} ({label})", word=word[0].upper() + word[1:], label=label)
                self._shown.setdefault(key, label if word in labels else other)

    def find(self, text: str) -> str | None:
        return self.names.get(name_key(text)) if len(text) <= _LONGEST_WORDS else None

    def unknown(self, text: str) -> InputError:
        """Return the error for a word that is not known. It suggests labels, and never identifiers."""
        key, value = name_key(text[:_LONGEST_WORDS]), quoted(text)
        near = difflib.get_close_matches(key, self.names, n=10, cutoff=0.72)
        near += [word for word in self.names if min(len(word), len(key)) > 3 and (word in key or key in word)]
        nearest: dict[str, Message] = {}
        for word in near:
            nearest.setdefault(self.names[word], self._shown[word])
        if nearest:
            words = list(nearest.values())[:_MOST_SUGGESTIONS]
            reason = msg("“{value}” is not known. Did you mean: {words}?", value=value, words=words)
        else:
            words = [choice.label for choice in self.choices.values()][:_MOST_LISTED]
            reason = msg("“{value}” is not known. Use a word such as: {words}.", value=value, words=words)
        return refusal(reason, "invalid_choice")


def words(text: str) -> tuple[str, ...]:
    """Split a text of spellings at its semicolons."""
    return tuple(word.strip() for word in text.split(";"))
