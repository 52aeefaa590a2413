"""The comments and text boxes on a worksheet, which a workbook keeps in parts of their own."""

from core.intake.grids import Comment

PARTS = ("comments", "drawing")

_MOST = 1000
_MOST_PIECES = 100


class CommentReader:
    """The XML handlers that collect the text of a worksheet's comments and text boxes."""

    def __init__(self) -> None:
        self._found: list[tuple[int | None, list[str]]] = []

    def start(self, _parent: str, name: str, attributes: dict[str, str]) -> None:
        if name in ("comment", "txBody") and len(self._found) < _MOST:
            row = "".join(filter(str.isdecimal, attributes.get("ref", "")))
            self._found.append((int(row) if row else None, []))
        elif name == "p":  # a paragraph
            self.text(["t"], " ")

    def text(self, path: list[str], characters: str) -> None:
        if path[-1] == "t" and self._found and len(pieces := self._found[-1][1]) < _MOST_PIECES:
            pieces.append(characters)

    @property
    def comments(self) -> list[Comment]:
        return [(row, text) for row, pieces in self._found if (text := " ".join("".join(pieces).split()))]
