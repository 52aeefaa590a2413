"""Users' text in a PDF, whatever characters it holds."""

import unicodedata

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import getFont
from reportlab.platypus import Paragraph

from core import pdf


def printable(value: object) -> str:
    """Replace each character that the font lacks by its Unicode number, so none is shown as an empty box."""
    known = getFont(pdf.FONT).face.charToGlyph
    return "".join(
        character if ord(character) in known or character.isspace() else f"[U+{ord(character):04X}]"
        for character in unicodedata.normalize("NFC", str(value))
    )


def text(value: object, style: ParagraphStyle = pdf.BODY) -> Paragraph:
    return pdf.text(printable(value), style)
