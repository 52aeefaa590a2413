"""The words that lenders' systems write in a loan book's cells."""

import re
from decimal import Decimal

from core.errors import InputError
from core.intake.columns import Choice, between, parse_text
from core.intake.dates import parse_years
from core.intake.numbers import parse_bool, parse_integer
from core.intake.text import name_key, quoted, refusal
from core.messages import msg
from portfolios.cover.engine.book import NO_PRIORITY
from valuation.engine.choices import FUNDING, PROPERTY_TYPES, RATE_TYPES
from valuation.engine.property_types import PROPERTIES, PROPERTY_ADVICE
from valuation.engine.vocabulary import Vocabulary, words

# What reports, databases and statistics programs write for an empty cell.
EMPTY = frozenset({"-", "\u2013", ".", "NULL", "null"})
NO_NAME = EMPTY | {
    spelt
    for word in words("?; --; NaN; n/a; na; none; ukendt; unknown")
    for spelt in (word, word.upper(), word.lower(), word.capitalize())
}

_PROPERTY_WORDS = Vocabulary(PROPERTY_TYPES)
_ADVICE = {name_key(word): advice for word, advice in PROPERTY_ADVICE.items()}
# A loan book names categories where a sheet names one property. Plain plurals need not be listed.
_CATEGORIES = {
    name_key(word): name
    for name, spellings in {
        "dwelling": "ejerbolig til helårsbrug; ejerboliger til helårsbrug; parcel- og rækkehuse; "
        "owner-occupied; owner-occupied dwelling",
        "holiday_home": "holiday house; summer house",
        "commercial": "office and business; office and retail; industry and trade; trade and industry",
        "farm": "agriculture; agricultural property",
        "rental_housing": "privat boligudlejning; private udlejningsejendomme; privat udlejningsbyggeri; "
        "alment boligbyggeri; støttet byggeri; støttet boligbyggeri; private rental; public housing; "
        "subsidised housing; co-operative housing",
        "institutional": "sociale og kulturelle formål; sociale, kulturelle og undervisningsmæssige formål; "
        "ejendomme til sociale, kulturelle og undervisningsmæssige formål; social and cultural purposes",
        "other": "andre ejendomme; øvrige; other properties",
    }.items()
    for word in words(spellings)
}
_ENDINGS = ("", "e", "er", "r", "me", "ker", "s", "mv")
# Only a type's own names: “ejerlejlighed” and “parcelhus” are both dwellings, but have an index each.
_TYPE_BY_LABEL = {
    name_key(word): name
    for name, kind in PROPERTIES.items()
    for word in (name, kind.label.render("en"), kind.spellings[0])
}
_is_shortened_number = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2}").fullmatch
_ORDINAL_WORDS = re.compile(r"\.? ?(?:prioritet|prio|pr)?\.?$")

parse_funding = Choice({name: choice.spellings for name, choice in FUNDING.items()})
parse_rate_type = Choice({name: choice.spellings for name, choice in RATE_TYPES.items()})
_parse_rank = between(parse_integer, 0, NO_PRIORITY - 1)


def parse_name(text: str) -> str:
    """Read the name of a loan or a property.

    A placeholder such as “n/a” is refused, as two properties with that name would be taken for one.
    """
    if (name := parse_text(text)) in NO_NAME or not name:
        raise refusal(msg("A value is needed."), "required")
    if _is_shortened_number(name):
        message = msg(
            "A spreadsheet has shortened the number to “{text}”. Export the column as text.",
            text=quoted(name),
        )
        raise refusal(message, "shortened_number")
    return name


def parse_property_type(text: str) -> str:
    key = name_key(text)
    for stem in (key.removesuffix(ending) for ending in _ENDINGS):
        if found := _PROPERTY_WORDS.names.get(stem) or _CATEGORIES.get(stem):
            return found
    advice = _ADVICE.get(key)
    if advice is PROPERTY_ADVICE["mixed"]:
        advice = msg(
            "Mixed property is measured part by part. Give each part a property and loans of its own."
        )
    raise refusal(advice, "invalid_choice") if advice else _PROPERTY_WORDS.unknown(text)


def parse_index_name(text: str) -> str:
    """Read a price index's name: a type of property, or else any other name in lower case."""
    name = parse_text(text, 100)
    return _TYPE_BY_LABEL.get(name_key(name)) or " ".join(name.lower().split())


def parse_priority(text: str) -> int:
    """Read a priority as a whole number. People also write “1.” and “1. prioritet”."""
    return _parse_rank(_ORDINAL_WORDS.sub("", text.strip().lower(), count=1) or text)


def parse_interest_only_years(text: str) -> Decimal:
    """Read the number of interest-only years, where “no” is 0.

    “Yes” is refused, as it does not say whether there are over 10, which lowers the limit.
    """
    try:
        return parse_years(text)
    except InputError:
        if name_key(text) in ("nej", "no", "n", "ingen"):
            return Decimal(0)
        if name_key(text) in ("ja", "yes", "j", "y"):
            message = msg("Give the number of interest-only years, since more than 10 lowers the limit.")
            raise refusal(message, "not_a_term") from None
        raise


def parse_callable(text: str) -> bool:
    key = name_key(text)
    if key in ("inkonverterbar", "inkonverterbart", "ikkekonverterbar", "noncallable"):
        return False
    return key in ("konverterbar", "konverterbart", "callable") or parse_bool(text)
