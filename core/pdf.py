"""The look of every PDF: type, colours, tables, and the head and foot of the page.

ReportLab reads a paragraph as markup, so text goes in through `text()`, which escapes it.
"""

import io
import threading
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import font_source_sans_pro
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, registerFontFamily
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Paragraph, Table

from core.messages import active_language, msg

INK, MUTED, LINE = HexColor("#16232e"), HexColor("#52616e"), HexColor("#d9dfe4")
NAVY, ACCENT, ACCENT_SOFT = HexColor("#10283b"), HexColor("#0b6e6e"), HexColor("#e2f1f0")
WARN, WARN_SOFT = HexColor("#7a4a00"), HexColor("#fdf2dc")
# The pages' own type, embedded. It covers the Latin, Greek and Cyrillic alphabets.
FONT, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
for _name in (FONT, BOLD):
    registerFont(TTFont(_name, Path(font_source_sans_pro.font_directory, f"{_name}.ttf")))
registerFontFamily(FONT, normal=FONT, bold=BOLD, italic=FONT, boldItalic=BOLD)
# A font has one reading position for all threads, and saving a document reads the glyphs that it uses.
_FONT_FILES = threading.Lock()

MARGIN = 18 * mm
WIDTH = A4[0] - 2 * MARGIN

BODY = ParagraphStyle("body", fontName=FONT, fontSize=9.5, leading=13, textColor=INK)
TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=17, leading=21, spaceAfter=6, textColor=NAVY)
HEADING = ParagraphStyle(
    "heading", BODY, fontName=BOLD, fontSize=11.5, leading=15, spaceBefore=10, spaceAfter=4, keepWithNext=True
)
SMALL = ParagraphStyle("small", BODY, fontSize=8, leading=10.5, textColor=MUTED)
NUMBER = ParagraphStyle("number", BODY, alignment=TA_RIGHT)
WARNING = ParagraphStyle(
    "warning", BODY, textColor=WARN, backColor=WARN_SOFT, borderPadding=5, spaceBefore=9, spaceAfter=9
)


def text(value: object, style: ParagraphStyle = BODY) -> Paragraph:
    """Return a paragraph of plain text from a string, or from a Message in the active language."""
    return Paragraph(escape(str(value)).replace("\n", "<br/>"), style)


def table(
    rows: Sequence[Sequence[object]],
    widths: Sequence[float],
    *,
    numbers_from: int = 1,
    font_size: float = 9,
    padding: float = 3,
    style: Iterable[tuple[Any, ...]] = (),
) -> Table:
    """Return a table whose first row is a header, repeated on each page.

    A cell that must wrap needs `text()`.
    """
    cells = [[cell if isinstance(cell, Flowable | list) else str(cell) for cell in row] for row in rows]
    commands = [
        ("FONT", (0, 0), (-1, -1), FONT, font_size, font_size * 1.2),
        ("FONT", (0, 0), (-1, 0), BOLD, font_size, font_size * 1.2),
        ("TEXTCOLOR", (0, 0), (-1, -1), INK),
        ("ALIGN", (numbers_from, 0), (-1, -1), "RIGHT"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 0), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 0), (-1, -1), padding),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, LINE),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, INK),
    ]
    return Table(cells, list(widths), style=[*commands, *style], repeatRows=1, hAlign="LEFT")


def document(story: Iterable[Flowable], *, title: object, footer: object = "", banner: object = "") -> bytes:
    """Return a PDF of A4 pages, with the title at the head, and the footer and page number at the foot.

    `banner` is a caution for every page, such as that the figures are made up.
    """
    stream = io.BytesIO()
    frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN - 4 * mm, 0, 0, 0, 0)
    furniture = partial(_furniture, str(title), str(footer), str(banner))
    template = BaseDocTemplate(
        stream,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=furniture)],
        title=str(title),
        creator="Kontantvurdering",
        initialFontName=FONT,
        author="",
        subject="",
        lang=active_language(),
        # The same content gives the same bytes.
        invariant=True,
    )
    template.build(list(story), canvasmaker=_NumberedCanvas)
    return stream.getvalue()


def _furniture(title: str, footer: str, banner: str, canvas: Canvas, _template: object) -> None:
    left, right, top = MARGIN, A4[0] - MARGIN, A4[1] - 14 * mm
    canvas.saveState()
    canvas.setStrokeColor(ACCENT)
    canvas.line(left, top - 5, right, top - 5)
    canvas.setFillColor(NAVY)
    canvas.setFont(BOLD, 9)
    canvas.drawString(left, top, "Kontantvurdering")
    canvas.setFillColor(WARN)
    canvas.drawCentredString(A4[0] / 2, top + 13, banner)
    canvas.setFillColor(MUTED)
    canvas.setFont(FONT, 9)
    canvas.drawRightString(right, top, title if len(title) <= 85 else title[:84] + "…")
    canvas.setFont(FONT, 7)
    canvas.drawString(left, 11 * mm, footer)
    canvas.restoreState()


class _NumberedCanvas(Canvas):
    """A canvas that numbers the pages.

    Each page refers to a PDF form, which is drawn once the total is known.
    """

    def showPage(self) -> None:
        self.doForm(f"number{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        total = self.getPageNumber() - 1
        for page in range(1, total + 1):
            self.beginForm(f"number{page}")
            self.setFont(FONT, 7)
            self.setFillColor(MUTED)
            number = msg("Page {page} of {total}", page=page, total=total)
            self.drawRightString(A4[0] - MARGIN, 11 * mm, str(number))
            self.endForm()
        with _FONT_FILES:
            super().save()
