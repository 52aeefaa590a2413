"""A series' terms from the little that a price list says about it.

Terms are named as the register's fields. What a list does not say is taken from the usual Danish
mortgage bond: a callable annuity with four terms a year, open for three years and ending on 1 October.
"""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from bonds.conventions.terms import Amortisation, Kind
from core.errors import InputError
from core.messages import msg

Fields = dict[str, Any]

_OPEN_YEARS = 3
_HIGHEST_COUPON = 25
_USUAL_INTEREST_ONLY_YEARS = Decimal(10)
_LONGEST_LOAN_YEARS = Decimal(30)
# The bullet bonds behind adjustable-rate loans run for at most this long.
_LONGEST_BULLET_YEARS = 11

_NUMBER = r"(-?[0-9]{1,2}(?:[.,][0-9]+)?)"
# Spellings that are put into one form before the name is read, in this order.
_SPELLINGS = (
    (r"[\u2010-\u2015\u2212]", "-"),
    (r"(?<=[0-9])(?: ?½| 1/2(?= ?%))", ".5"),
    (r"(?<=[0-9])(?: ?¼| 1/4(?= ?%))", ".25"),
    (r"(?<=[0-9])(?: ?¾| 3/4(?= ?%))", ".75"),
    (r"(?<![0-9])½", "0.5"),
    (r"\b[0-9]{1,2}[./-][0-9]{1,2}[./-](?=20[0-9]{2}\b)", ""),
    (r"\bafdr\. ?(?=fri)", "afdrags"),
    (r"\bm[./] ?afdr(?:ag\b|\.)", "med afdrag"),
    (r"\bu[./] ?afdr(?:ag\b|\.)", "uden afdrag"),
    (
        r"\b(?:(?:uden|ikke|ingen|ej|u[./])[ -]?afdragsfri\w*|(?:no|not|without) interest[- ]only)",
        "med afdrag",
    ),
    (r"\b([0-9]{1,2}) afdragsfrie? år", r"\1 års afdragsfrihed"),
    (r"\b(?:ikke|ej)[ -]konv|\bukonv|\bnot callable|\bnon callable", "inkonv"),
    (r"\bstå\.|\bst\. ?lån|\bdanske stat\b|\bdgb\b", "stående"),
)
_COUPON = re.compile(rf"(?<![\w.,/]){_NUMBER} ?(?:%|pct)|^{_NUMBER} (?!år|year)(?=.*\b20[0-9]{{2}}\b)")
_YEAR = re.compile(r"(?<![\w.,])(20[0-9]{2})\b")
_INTEREST_ONLY = re.compile(
    r"([0-9]{1,2})[ -](?:års?|years?'?)(?: of)? (?:afdragsfri|interest[- ]only)"
    r"|(?:afdragsfri\w*|interest[- ]only)(?: i| op til| for| up to|,)* \(?([0-9]{1,2}) (?:år|year)\w*"
    r"|\b(?:io|oa) ?([0-9]{2})\b|\b([0-9]{2})(?:io|oa)\b"
    r"|afdragsfri|uden afdrag|interest[- ]only|\b(?:io|oa)\b"
)
_LOAN_YEARS = re.compile(r"\b([0-9]{2})[ -](?:år|year)")
_SIGNS: tuple[tuple[str, Fields], ...] = (
    (r"med afdrag\b", {"interest_only_years": Decimal(0), "amortisation": Amortisation.ANNUITY}),
    (r"serielån|serial", {"amortisation": Amortisation.SERIAL}),
    (
        r"stående|bullet|\brtl\b|rentetilpas|flexlån|\bf[0-9]{1,2}\b",
        {"amortisation": Amortisation.BULLET, "callable": False},
    ),
    (r"\bkonv|\bcallable", {"callable": True}),
    (r"\binkonv|non-?callable", {"callable": False}),
    (r"\beuro?\b", {"currency": "EUR"}),
    (r"indeks|index", {"kind": Kind.INDEX}),
    (
        r"variabel|float|cibor|cita|euribor|destr|f-kort|flexkort|kort rente|loft|\bcap(?:ped|s)?\b",
        {"kind": Kind.FLOATER},
    ),
)


def terms_in_name(name: str) -> Fields:
    """Read the terms from a name like `4% 2056 med op til 10 års afdragsfrihed`.

    The `maturity` that it returns is only a year.
    """
    text = " ".join(name.lower().split())
    for spelling, plain in _SPELLINGS:
        text = re.sub(spelling, plain, text)
    found: Fields = {}
    for sign, fields in _SIGNS:
        if re.search(sign, text):
            found |= fields
    coupons = (Decimal((match[1] or match[2]).replace(",", ".")) for match in _COUPON.finditer(text))
    # A larger share is a lending limit, as in "belåning op til 80 %".
    if (coupon := next((one for one in coupons if one <= _HIGHEST_COUPON), None)) is not None:
        found["coupon"] = coupon
    if years := _YEAR.findall(text):
        found["maturity"] = max(map(int, years))
    if periods := list(_INTEREST_ONLY.finditer(text)):
        count = next(filter(None, (group for period in periods for group in period.groups())), None)
        found["interest_only_years"] = Decimal(count or _USUAL_INTEREST_ONLY_YEARS)
    if term := _LOAN_YEARS.search(_INTEREST_ONLY.sub("", text)):
        found["loan_years"] = Decimal(term[1])
    return found


def completed(known: Mapping[str, Any], quoted_on: date) -> Fields:
    """Fill in the terms that are not known. Raise InputError, saying why, if they cannot be inferred."""
    terms: Fields = {"currency": "DKK", "kind": Kind.FIXED, "interest_only_years": Decimal(0), **known}
    if terms["kind"] != Kind.FIXED:
        raise InputError(msg("it is not a fixed-rate nominal bond"))
    if "coupon" not in terms:
        raise InputError(msg("the list gives no coupon"))
    if terms.get("amortisation") == Amortisation.BULLET:
        if not isinstance(terms.get("maturity"), date):
            raise InputError(msg("a bullet bond needs its day of maturity"))
        return {"callable": False, "terms_per_year": 1, **terms}
    if terms["interest_only_years"]:
        terms.setdefault("loan_years", _LONGEST_LOAN_YEARS)
    terms |= _dates(terms.get("maturity"), terms.get("loan_years"), quoted_on)
    is_short = terms["maturity"] < quoted_on + relativedelta(years=_LONGEST_BULLET_YEARS)
    if is_short and not {"amortisation", "loan_years"} & terms.keys():
        raise InputError(msg("the list does not say whether it is an annuity or a bullet bond"))
    return {"amortisation": Amortisation.ANNUITY, "callable": True, "terms_per_year": 4, **terms}


def _dates(maturity: date | int | None, loan_years: Decimal | None, quoted_on: date) -> dict[str, date]:
    quarter = quoted_on.replace(month=(quoted_on.month - 1) // 3 * 3 + 1, day=1)
    term = relativedelta(months=3 * round(4 * (loan_years or 0)))
    if maturity is None:
        if not loan_years:
            raise InputError(msg("the list gives neither a loan term nor a year"))
        # As a loan that is taken out on the day of the list.
        return {"maturity": quarter + relativedelta(months=3) + term}
    if isinstance(maturity, int):
        maturity = date(maturity, 10, 1)
    if not loan_years:
        return {"maturity": maturity}
    closed = maturity - term - relativedelta(months=1)
    opens = min(closed - relativedelta(years=_OPEN_YEARS), quarter)
    return {"maturity": maturity, "opens": opens, "closes": closed - relativedelta(days=1)}
