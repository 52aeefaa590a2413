"""Warnings that know which line and field they are about, so that the page can show them there."""

from typing import Any

from core.messages import Message, msg

# The one code of all that a batch says about how its file was read. The rules' warnings have their own.
FILE_READING = "file_reading"


class Placed(Message):
    """It reads as any other message. `remark` is the sentence without the line's number."""

    __slots__ = ("field", "line", "remark")

    def __init__(self, remark: Message, field: str | None, line: int | None = None) -> None:
        whole = remark if line is None else msg("Line {number}: {remark}", number=line, remark=remark)
        super().__init__(whole.text, **whole.values)
        self.remark, self.field, self.line = remark, field, line


def on_line(number: int, remark: Message) -> Placed:
    if isinstance(remark, Placed):
        return Placed(remark.remark, remark.field, number)
    return Placed(remark, None, number)


def warning_to_json(warning: Message) -> dict[str, Any]:
    """In the shape of an error. `detail` is in the active language, and does not name the line."""
    remark, line, field = warning, None, None
    if isinstance(warning, Placed):
        remark, line, field = warning.remark, warning.line, warning.field
    return {
        "code": remark.values.get("code", FILE_READING),
        "detail": str(remark),
        "line": line,
        "field": field,
    }
