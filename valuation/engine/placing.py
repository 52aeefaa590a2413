"""Warnings that know which line and field they are about, so that the page can show them there."""

from typing import Any

from core.messages import Message, msg

# All warnings about how a batch's file was read share this code. The rules' warnings have their own codes.
FILE_READING = "file_reading"


class Placed(Message):
    """A warning that knows its line and its field. `remark` is its sentence without the line's number."""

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
    """Return the warning as JSON shaped like an error.

    `detail` is in the active language, and does not name the line.
    """
    remark, line, field = warning, None, None
    if isinstance(warning, Placed):
        remark, line, field = warning.remark, warning.line, warning.field
    return {
        "code": remark.values.get("code", FILE_READING),
        "detail": str(remark),
        "line": line,
        "field": field,
    }
