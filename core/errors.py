"""Bad input: what is wrong, and where."""

import dataclasses
from typing import Any

from core.messages import Message, msg


@dataclasses.dataclass(frozen=True, slots=True)
class Problem:
    """One fault. `row` counts a file's rows and `line` a sheet's lines, both from 1."""

    message: Message
    code: str = "invalid"
    field: str | None = None
    line: int | None = None
    row: int | None = None
    source: str | None = None

    def at(self, **place: Any) -> "Problem":
        """Return the same problem, with the parts of its place that it did not know filled in."""
        return dataclasses.replace(self, **{k: v for k, v in place.items() if getattr(self, k) is None})

    def __str__(self) -> str:
        return str(self.as_message())

    def as_message(self) -> Message:
        """Return the place and the message as one sentence, for a notice or a warning."""
        place = [
            self.source,
            None if self.row is None else msg("row {row}", row=self.row),
            None if self.line is None else msg("line {line}", line=self.line),
            self.field,
        ]
        where = [part for part in place if part]
        return Message("{where}: {what}", where=where, what=self.message) if where else self.message

    def to_json(self) -> dict[str, Any]:
        known = {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}
        return known | {"message": self.message.to_json()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Problem":
        known: dict[str, Any] = data | {"message": Message.from_json(data["message"])}
        return cls(**known)


class InputError(Exception):
    """The input cannot be used. Holds every problem that was found."""

    def __init__(self, *problems: Problem | Message) -> None:
        super().__init__(*problems)
        self.problems = tuple(p if isinstance(p, Problem) else Problem(p) for p in problems)

    def at(self, **place: Any) -> "InputError":
        return InputError(*(problem.at(**place) for problem in self.problems))

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
