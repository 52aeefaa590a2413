"""Reads a loan's name as a document gives it, such as "Nykredit obligationslån 1 % 2050" or "Nyt F5".

Every word must be known. One that is not could change the meaning, so the name is then refused.
"""

import functools
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from core.errors import InputError
from core.intake.numbers import parse_rate
from core.intake.text import name_key, quoted, refusal
from core.messages import msg
from valuation.engine.choices import KINDS, PRODUCT_NAMES
from valuation.engine.loan_fields import LOAN_FIELDS
from valuation.engine.products import BY_RATE_TYPE, PRODUCTS
from valuation.engine.rules import LINE_KINDS
from valuation.engine.values import MAX_TEXT_LENGTH, typed_reader
from valuation.engine.vocabulary import Vocabulary, words


class LoanName(NamedTuple):
    """What a loan's name says about the loan.

    `terms` and `year` are what it says besides the kind and the product. `written` is the name as it was
    written, or empty if that is just the name of a kind.
    """

    kind: str
    product: str | None = None
    terms: Mapping[str, Any] = {}
    year: int | None = None
    written: str = ""


# The commonest come first, as they are the ones that are suggested when nothing is near.
_FIRST = ("bond_loan", "cash_loan", "f5", "f_kort", "sellers_mortgage", "bank_loan")
NAMES = Vocabulary({name: (PRODUCT_NAMES | KINDS)[name] for name in (*_FIRST, *PRODUCT_NAMES, *KINDS)})

_NEW = {name_key(word) for word in words("ny; nyt; nye; nyoptaget; ejerskiftelån; new")}
_WITHOUT_BEARING = {
    name_key(word)
    for word in words(
        "indestående; eksisterende; overtaget; overtages; ældre; existing; lån; loan; med; i; til; hos; "
        "fra; og; med afdrag; uden afdrag; m/afdrag; u/afdrag; afdragsfri; afdragsfrit; afdragsfrihed; IO; "
        "OA; op til; A/S; FlexLife; Frihed; pauselån; sikkert; usikkert; safe; unsafe; RO; SDO; SDRO; "
        "Nykredit; NYK; Totalkredit; Realkredit Danmark; RD; Nordea; Nordea Kredit; Jyske; Jyske "
        "Realkredit; BRF; BRFkredit; DLR; DLR Kredit; LR Realkredit; Danske Bank; Jyske Bank"
    )
}
_TERMS: dict[str, tuple[str, Any]] = {
    **{
        key: (field, value)
        for field in ("rate_type", "amortisation")
        for key, value in Vocabulary(LOAN_FIELDS[field].choices).names.items()
    },
    **{
        name_key(word): term
        for spellings, term in (
            ("konverterbar; konverterbart; callable", ("callable", True)),
            ("inkonverterbar; inkonverterbart; ikke konverterbart; non-callable", ("callable", False)),
            ("uden renteloft", ("rate_type", "variable")),
            ("EUR; euro", ("currency", "EUR")),
            ("DKK", ("currency", "DKK")),
        )
        for word in words(spellings)
    },
}
_KNOWN = NAMES.names.keys() | _TERMS.keys() | _NEW | _WITHOUT_BEARING
_LONGEST_PHRASE = 6

_COUPON = re.compile(r"(?<![\w,.])(-?[0-9]+(?:[.,][0-9]+)? ?[¼½¾]?|[¼½¾]) ?(?:%|pct\b\.?)", re.IGNORECASE)
_YEAR = re.compile(r"\b(?:19|20)[0-9]{2}\b")
# These numbers are ignored: the line's number, its priority, and the loan's original term in years.
_NUMBERS_WITHOUT_BEARING = re.compile(
    r"\b[0-9]{1,2}\. ?prioritet\b|^\s*[0-9]{1,3}\. |\b[0-9]{1,2}[ -]?år(?:s|ig|igt)?\b", re.IGNORECASE
)
_WORD = re.compile(r"[^\W_]+|[%+]")
_read_coupon = typed_reader(LOAN_FIELDS["coupon"])


def _phrases(text: str) -> Iterator[str | None]:
    """Yield the keys of the longest known phrases, from the left, and None for each unknown word."""
    keys = [name_key(word) or word for word in _WORD.findall(text.replace("\u030a", "a"))]
    while keys:
        phrase, known = keys[0], 1 if keys[0] in _KNOWN else 0
        for count, key in enumerate(keys[1:_LONGEST_PHRASE], 2):
            if phrase[-1].isdigit() and key[0].isdigit():
                break  # "F1 0" is not F10.
            phrase += key
            known = count if phrase in _KNOWN else known
        yield "".join(keys[:known]) or None
        del keys[: known or 1]


def precision(name: str) -> tuple[bool, ...]:
    """Return a sort key that is higher for a name that says more about the loan.

    F5 says more than "adjustable-rate loan", which says more than "cash loan".
    """
    product = PRODUCTS.get(name)
    if product is None:
        return (LINE_KINDS[name].is_new,)
    rate_type = product.terms.get("rate_type")
    return False, bool(product.reset_years), rate_type not in (None, "fixed"), rate_type != "fixed"


def _two_loans(text: str) -> InputError:
    reason = msg("“{value}” names more than one kind of loan. Keep one of them.", value=quoted(text))
    return refusal(reason, "invalid_choice")


def _most_precise(names: set[str], terms: dict[str, Any], text: str) -> str:
    """Return the name that says most, and add the terms of the other names to `terms`."""
    best, *others = sorted(names, key=precision, reverse=True)
    own = PRODUCTS[best].terms if best in PRODUCTS else {}
    for name in others:
        product = PRODUCTS.get(name)
        kinds = {name} if product is None else {product.kind, product.as_new}
        if _kind(best) not in kinds or precision(name) == precision(best):
            raise _two_loans(text)
        for field, value in product.terms.items() if product else ():
            if terms.setdefault(field, value) != value or own.get(field, value) != value:
                raise _two_loans(text)
    return best


def _kind(name: str) -> str:
    return PRODUCTS[name].kind if name in PRODUCTS else name


def _as_new(name: str, terms: Mapping[str, Any], text: str) -> str:
    if name in LINE_KINDS and LINE_KINDS[name].is_new:
        return name
    kind = (PRODUCTS.get(name) or LINE_KINDS[name]).as_new
    if kind is None and terms.get("rate_type") == "adjustable":
        kind = "new_cash_loan"
    if kind is None:
        raise _which_new_loan(text)
    return name if kind == _kind(name) else kind


def _which_loan(text: str) -> InputError:
    reason = msg(
        "“{value}” does not say which kind of loan it is. Add a word such as: {words}.",
        value=quoted(text),
        words=[NAMES.choices[name].label for name in _FIRST],
    )
    return refusal(reason, "invalid_choice")


def _which_new_loan(text: str) -> InputError:
    reason = msg(
        "“{value}” does not say which loan is new. Write “{cash}” or “{bond}”.",
        value=quoted(text),
        cash=KINDS["new_cash_loan"].label,
        bond=KINDS["new_bond_loan"].label,
    )
    return refusal(reason, "invalid_choice")


@functools.lru_cache(maxsize=4096)
def read_loan_name(text: str) -> LoanName:
    """Read a loan's name. Raises InputError, with the nearest known names, if it is not understood."""
    if len(text) > MAX_TEXT_LENGTH:
        raise NAMES.unknown(text)
    coupons: list[Decimal] = [_read_coupon(f"{parse_rate(one):f}") for one in _COUPON.findall(text)]
    rest = _NUMBERS_WITHOUT_BEARING.sub(" ", _COUPON.sub(" ", text))
    years, rest = _YEAR.findall(rest), _YEAR.sub(" ", rest)
    phrases = list(_phrases(rest))
    if None in phrases or len(coupons) > 1 or len(years) > 1:
        raise NAMES.unknown(text)

    names = {NAMES.names[phrase] for phrase in phrases if phrase in NAMES.names}
    terms: dict[str, Any] = {"coupon": coupons[0]} if coupons else {}
    for field, value in (_TERMS[p] for p in phrases if p in _TERMS and p not in NAMES.names):
        if terms.setdefault(field, value) != value:
            raise _two_loans(text)
    is_new = not _NEW.isdisjoint(phrases)
    if not names and ("rate_type" in terms or (coupons and years)):
        names = {BY_RATE_TYPE[terms.get("rate_type", "fixed")]}
    if not names:
        raise _which_new_loan(text) if is_new else _which_loan(text)

    name = _most_precise(names, terms, text)
    if name in LINE_KINDS and LINE_KINDS[name].ranks_last and (len(phrases) > 1 or terms or years):
        raise _which_loan(text)  # "Nykredit, kontant" is a cash loan, and no down payment.
    if is_new:
        name = _as_new(name, terms, text)
    is_plain = name in KINDS and len(phrases) == 1 and not (terms or years)
    product = name if name in PRODUCTS else None
    return LoanName(_kind(name), product, terms, int(years[0]) if years else None, "" if is_plain else text)
