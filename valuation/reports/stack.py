"""The priority stack, drawn for paper from the same shapes as on the page."""

from reportlab.graphics.shapes import Drawing, Group, Line, PolyLine, Rect, String
from reportlab.lib.colors import HexColor, white
from reportlab.pdfbase.pdfmetrics import stringWidth

from core import pdf
from valuation.display.picture import LABEL_LEFT, STACK_LEFT, STACK_WIDTH, Block, Picture
from valuation.reports.glyphs import printable

_SAFE, _HATCH, _LIMIT = HexColor("#2f9068"), HexColor("#c9791a"), HexColor("#b0231c")
_FILLS = {
    "whole": HexColor("#34566f"),
    "safe": _SAFE,
    "room": _SAFE,
    "unsafe": HexColor("#fbe3bd"),
    "cash": HexColor("#a9b8c4"),
    "free": HexColor("#e4e9ed"),
}
_RIGHT = STACK_LEFT + STACK_WIDTH
_FONT_SIZE = 12
_HATCH_STEP = 9


def _hatching(bottom: int, height: int) -> list[Line]:
    """Return the diagonal lines that tell the unsafe part from the safe one on a black and white print."""
    lines = []
    for start in range(-height, STACK_WIDTH, _HATCH_STEP):
        low, high = max(0, -start), min(height, STACK_WIDTH - start)
        left = STACK_LEFT + start
        lines.append(Line(left + low, bottom + low, left + high, bottom + high, strokeColor=_HATCH))
    return lines


def _fitted(label: str, width: float) -> str:
    while stringWidth(label, pdf.FONT, _FONT_SIZE) > width and len(label) > 1:
        label = label[:-2] + "…"
    return label


def _block(block: Block, picture: Picture) -> Group:
    # The shapes count from the top, and ReportLab from the bottom.
    bottom = picture.height - block.top - block.height
    middle, y = picture.height - block.middle, picture.height - block.label_y
    room = picture.width - LABEL_LEFT - stringWidth(block.amount, pdf.BOLD, _FONT_SIZE) - 10
    ink = {"fontSize": _FONT_SIZE, "fillColor": pdf.INK}
    leader = [_RIGHT + 3, middle, _RIGHT + 13, middle, LABEL_LEFT - 6, y]
    return Group(
        Rect(STACK_LEFT, bottom, STACK_WIDTH, block.height, fillColor=_FILLS[block.style], strokeColor=white),
        *(_hatching(bottom, block.height) if block.style == "unsafe" else ()),
        PolyLine(leader, strokeColor=pdf.MUTED, strokeWidth=0.5),
        String(LABEL_LEFT, y - 4, _fitted(printable(block.label), room), fontName=pdf.FONT, **ink),
        String(picture.width, y - 4, block.amount, fontName=pdf.BOLD, textAnchor="end", **ink),
    )


def drawing(picture: Picture) -> Drawing:
    shapes = Group(*(_block(block, picture) for block in picture.blocks))
    if limit := picture.limit:
        y = picture.height - limit.y
        shapes.add(Line(0, y, _RIGHT + 10, y, strokeColor=_LIMIT, strokeWidth=1.5, strokeDashArray=[6, 3]))
        for words, offset in ((limit.label, 5), (limit.amount, -14)):
            shapes.add(String(0, y + offset, words, fontName=pdf.BOLD, fontSize=11, fillColor=_LIMIT))
    scale = pdf.WIDTH / picture.width
    shapes.scale(scale, scale)
    return Drawing(pdf.WIDTH, picture.height * scale, shapes, initialFontName=pdf.FONT)
