"""Finds series by what a loan statement says of them: coupon, year, issuer, name or ISIN."""

import re

from django.db.models import Q, QuerySet

from bonds.models import Series
from core.errors import InputError
from core.intake.numbers import parse_rate

_WORD = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?[¼½¾]?(?: ?(?:%|pct\b\.?)|(?!\S))|\S+")
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")
_COUPON = re.compile(r"-?[0-9]{0,2}(?:[.,][0-9]{1,6})?[¼½¾]?(?P<unit> ?(?:%|pct\.?))?")
_MOST_WORDS = 12
# An issuer's short name finds its long one, and the other way round.
_ISSUERS = (
    ("rd", "realkredit danmark"),
    ("nyk", "nykredit"),
    ("tk", "totalkredit"),
    ("nda", "nordea"),
    ("brf", "jyske"),
)


def _in_name(word: str) -> Q:
    words = next((names for names in _ISSUERS if word.lower() in names), (word,))
    found = Q()
    # SQLite ignores case in ASCII alone.
    for form in {case(one) for one in words for case in (str, str.lower, str.upper, str.title)}:
        # "RD" must not find "Nordea".
        is_short = len(words) > 1 and len(form) < 4
        lookup, wanted = ("iregex", rf"(^|\W){form}(\W|$)") if is_short else ("icontains", form)
        found |= Q(**{f"name__{lookup}": wanted}) | Q(**{f"issuer__{lookup}": wanted})
    return found


def _fitting(word: str) -> Q:
    if _YEAR.fullmatch(word):
        return Q(maturity__year=int(word)) | _in_name(word)
    if number := _COUPON.fullmatch(word):
        try:
            coupon = Q(coupon=parse_rate(word))
        except InputError:
            return Q()
        # Without its per cent sign, a number of two digits may also be part of a name, as in "30S".
        return (
            coupon if number["unit"] or not (len(word) == 2 and word.isdigit()) else coupon | _in_name(word)
        )
    # A few digits would match ISINs by chance.
    return _in_name(word) | Q(isin__icontains=word) if len(word) > 4 or not word.isdigit() else _in_name(word)


def matching(text: str) -> QuerySet[Series]:
    """Return the series that fit every word."""
    return Series.objects.filter(*map(_fitting, _WORD.findall(text.replace("\0", " "))[:_MOST_WORDS]))
