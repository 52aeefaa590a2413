"""Warnings that know which line and field they are about, so that the page can show them there."""

from core.messages import Message, msg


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
