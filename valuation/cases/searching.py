"""Finding cases by the beginnings of the words in their references and addresses."""

import re
import unicodedata

from django.db import connection
from django.db.models import QuerySet

from core.accounts.models import Institution
from core.intake.text import name_key
from valuation.cases.models import MAX_WORD_LENGTH, Case, SearchWord

_WORD = re.compile(r"\d+|[^\W\d_]+")
_MOST_TERMS = 8
# With more cases than this under every term, a page fills sooner by reading the newest cases.
_COMMON = 3000


def _plain(word: str) -> str:
    if word.isdigit():
        return word.lstrip("0") or "0"
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name_key(word))))


def words(text: str) -> list[str]:
    """Without case, accents or leading zeros, and with æ, ø and å spelled out."""
    found = (_plain(word)[:MAX_WORD_LENGTH] for word in _WORD.findall(unicodedata.normalize("NFC", text)))
    return list(dict.fromkeys(filter(None, found)))


def search_text(reference: str, address: str) -> str:
    return "".join(f" {word}" for word in words(f"{reference} {address}"))


def index_entries(case: Case) -> list[SearchWord]:
    return [
        SearchWord(institution_id=case.institution_id, word=word, case_id=case.pk)
        for word in case.search_text.split()
    ]


def reindex(case: Case) -> None:
    SearchWord.objects.filter(case=case).delete()
    SearchWord.objects.bulk_create(index_entries(case))


def _starting_with(institution: Institution, term: str) -> QuerySet[SearchWord]:
    own = SearchWord.objects.filter(institution=institution)
    # SQLite uses no index for LIKE, and in PostgreSQL a range would depend on the collation.
    if connection.vendor == "sqlite":
        return own.filter(word__gte=term, word__lt=term + "\U0010ffff")
    return own.filter(word__startswith=term)


def search(institution: Institution, text: str) -> QuerySet[Case]:
    """The institution's cases in which every word of the text begins some word."""
    terms = words(text)
    cases = Case.objects.filter(institution=institution)
    if not terms:
        return cases.none() if text.strip() else cases
    fewest, rarest = _COMMON, None
    for term in sorted(terms, key=len, reverse=True)[:_MOST_TERMS]:
        count = _starting_with(institution, term).values("case")[:fewest].count()
        if count < fewest:
            fewest, rarest = count, term
    if rarest is not None:
        # The words are the institution's own. Naming it again would have SQLite walk all its cases.
        cases = Case.objects.filter(pk__in=_starting_with(institution, rarest).values("case"))
    for term in terms:
        cases = cases.filter(search_text__contains=f" {term}")
    return cases
