import time
from concurrent.futures import ThreadPoolExecutor

from django.utils import translation
from reportlab.pdfbase.ttfonts import TTFontFace

from core import pdf

TEXTS = ["Kontantværdi 856.289 kr.", "Øvelsesstræde 12", "Ελληνικά και кириллица", "Quick brown fox"]


def written(words):
    with translation.override("da"):
        return pdf.document([pdf.text(words)], title=words)


def test_documents_written_at_once_are_the_same_as_when_written_alone(monkeypatch):
    alone = [written(words) for words in TEXTS]
    seek = TTFontFace.seek

    def seek_and_give_way(font, position):
        """Another thread gets its turn between finding a glyph and reading it, as happens now and then."""
        seek(font, position)
        time.sleep(0.0001)

    monkeypatch.setattr(TTFontFace, "seek", seek_and_give_way)
    with ThreadPoolExecutor(4) as pool:
        at_once = list(pool.map(written, TEXTS))
    assert sum(one != other for one, other in zip(at_once, alone, strict=True)) == 0
