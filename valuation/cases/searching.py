"""Finding cases by the beginnings of the words in their references, addresses and BFE numbers."""

import re
import unicodedata

from django.db import connection
from django.db.models import Q, QuerySet

from core.accounts.models import Institution
from core.intake.text import name_key
from valuation.cases.models import MAX_WORD_LENGTH, Case, SearchWord
from valuation.cases.particulars import bfe_digits

_WORD = re.compile(r"\d+|[^\W\d_]+")
_MOST_TERMS = 8
# The index is used at once if a word has under _FEW hits, and as a last resort if the words together
# have under _MANY.
_FEW, _MANY = 2000, 15_000
# Words are common if a page of results is found among this many of the newest cases.
_NEWEST, _A_PAGE = 1000, 50


def _plain(word: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name_key(word))))[:MAX_WORD_LENGTH]


def words(text: str) -> list[str]:
    """Return the text's distinct words, in lower case, without accents, and with æ, ø and å spelled out."""
    found = map(_plain, _WORD.findall(unicodedata.normalize("NFC", text)))
    return list(dict.fromkeys(filter(None, found)))


def search_text(reference: str, address: str, bfe: str = "") -> str:
    """Return the words that a case is found by. A number is there with and without its leading zeros."""
    found = words(f"{reference} {address} {bfe}")
    return "".join(f" {word}" for word in dict.fromkeys([*found, *(w.lstrip("0") for w in found)]) if word)


def reindex(case: Case) -> None:
    SearchWord.objects.filter(case=case).delete()
    SearchWord.objects.bulk_create(
        SearchWord(institution_id=case.institution_id, word=word, case=case)
        for word in case.search_text.split()
    )


def _starting_with(institution: Institution, term: str) -> QuerySet:
    own = SearchWord.objects.filter(institution=institution).values_list("case", flat=True)
    # SQLite uses no index for LIKE, and in PostgreSQL a range would depend on the collation.
    if connection.vendor == "sqlite":
        return own.filter(word__gte=term, word__lt=term + "\U0010ffff")
    return own.filter(word__startswith=term)


def _among(ids: list[int], matches: Q) -> QuerySet[Case]:
    """Return the matching cases among `ids`, which must come from the institution's own search words.

    With a subquery in place of the list PostgreSQL would read every case, and so would SQLite if
    the institution were named again.
    """
    return Case.objects.filter(matches, pk__in=ids)


def search(institution: Institution, text: str) -> QuerySet[Case]:
    """Return the institution's cases in which every word of the text begins some word."""
    terms = words(bfe_digits(text) if text.lower().startswith("bfe") and bfe_digits(text) else text)
    cases = Case.objects.filter(institution=institution)
    if not terms:
        return cases.none() if text.strip() else cases
    matches = Q(*(Q(search_text__contains=f" {term}") for term in terms))
    longest = sorted(terms, key=len, reverse=True)[:_MOST_TERMS]
    indexed = [_starting_with(institution, term) for term in longest]
    for candidates in indexed:
        if len(ids := list(candidates[:_FEW])) < _FEW:
            return _among(ids, matches)
    newest = cases.order_by("-updated_at", "-id").values("pk")[:_NEWEST]
    if Case.objects.filter(matches, pk__in=newest).count() <= _A_PAGE:
        together = indexed[0].intersection(*indexed[1:]) if indexed[1:] else indexed[0]
        if len(ids := list(together[:_MANY])) < _MANY:
            return _among(ids, matches)
    return cases.filter(matches)
