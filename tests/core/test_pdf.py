import sys
from concurrent.futures import ThreadPoolExecutor

from django.utils import translation

from core import pdf

TEXTS = ["Kontantværdi 856.289 kr.", "Øvelsesstræde 12", "Ελληνικά και кириллица", "Quick brown fox"]


def written(words):
    with translation.override("da"):
        return pdf.document([pdf.text(words)], title=words)


def test_documents_written_at_once_are_the_same_as_when_written_alone():
    alone = [written(words) for words in TEXTS]
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)  # The threads take turns often, so that a clash is all but certain.
    try:
        with ThreadPoolExecutor(4) as pool:
            at_once = list(pool.map(written, TEXTS * 10))
    finally:
        sys.setswitchinterval(usual)
    assert sum(one != other for one, other in zip(at_once, alone * 10, strict=True)) == 0
