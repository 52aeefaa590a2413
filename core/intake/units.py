"""The scale and the currency that a title, a header or a cell states: `i t.kr.`, `(mio. EUR)`, `€ 200`."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from core.intake.numbers import SCALE_WORDS
from core.messages import Message, msg

KRONER = "DKK"


class Stated(NamedTuple):
    """The unit that a text states.

    `power` is the power of ten: 3 for thousands, 0 for a bare currency, and None where nothing is said.
    """

    power: int | None = None
    currency: str | None = None
    per_cent: bool = False


NOTHING = Stated()

_CURRENCY_WORDS = {"€": "EUR", "euro": "EUR", "euros": "EUR", "$": "USD", "dollar": "USD", "£": "GBP"}
_CURRENCY_WORDS |= dict.fromkeys(("kr", "dkr", "kroner"), KRONER)
_CURRENCY_WORDS |= {"dollars": "USD", "pund": "GBP", "schweizerfranc": "CHF"}
_CURRENCY_WORDS |= {
    f"{land} {word}": code
    for land, code in {"svenske": "SEK", "norske": "NOK", "swedish": "SEK", "norwegian": "NOK"}.items()
    for word in ("kr", "kroner", "kronor")
}
_CODES = "dkk|eur|usd|gbp|sek|nok|chf|jpy|cad|aud|pln|isk|czk"
_CURRENCY = "|".join([*map(re.escape, sorted(_CURRENCY_WORDS, key=len, reverse=True)), _CODES])
_IN_FIGURES = {3: r"1[., ]?000|'?000s?", 6: r"1[., ]?000[., ]?000"}
_SCALES = {
    3: rf"{SCALE_WORDS[3]}|t(?=\.? ?(?:{_CURRENCY}))",
    6: rf"{SCALE_WORDS[6]}|m(?=\.? ?(?:{_CURRENCY}))|(?<=dkk|eur|usd) ?m",
    9: SCALE_WORDS[9],
}
_WORD = "|".join(_SCALES.values())
_SCALE = "|".join([*reversed(_IN_FIGURES.values()), _WORD])
_UNIT, _UNIT_IN_WORDS = (
    rf"(?:(?:{scale})\.? ?(?:af |of )?(?:{_CURRENCY})|(?:{_CURRENCY})\.? ?(?:in |i |[x×*] ?)?(?:{scale})"
    rf"|{_CURRENCY}|{scale})(?![^\W\d_])\.?"
    for scale in (_SCALE, _WORD)
)
_PER_CENT = r"%|pct\.?|procent"
_LEAD = r"(?:i hele|i|in)[ _]"
_ALONE = re.compile(rf"[(\[]?(?:{_LEAD})?(?P<unit>{_UNIT}|{_PER_CENT})[)\]]?")
_ENDS_HEADER = re.compile(
    rf"(?:[ _,(\[]|(?=[€$£%]))[(\[]?(?:{_LEAD})?(?P<unit>{_UNIT}|{_PER_CENT})[)\]]?[:*]?$"
)
_IN_TITLE = re.compile(
    rf"(?P<lead>^|[(\[,:;–-] ?|\b{_LEAD})?(?<![^\W_])(?P<unit>{_UNIT})(?![ .-]?(?!(?:19|20)\d\d\b)\d)"
)
_ENDS_IN_AMOUNT = re.compile(r"(?<!\d)(?!(?:19|20)\d\d ?$)[\d½]+ ?$")
_SHORT_FOR_SCALE = re.compile(rf"(?:t|k|m|mio|mia)\.? ?(?:{_CURRENCY})\.?|(?:{_CODES}) ?(?:m|'000|mio\.?)")
_BESIDE_NUMBER = re.compile(
    rf"(?P<before>{_UNIT_IN_WORDS})? ?(?P<number>[-+]?\d[\d., '½-]*?) ?(?P<after>{_UNIT_IN_WORDS})?"
)
_AS_OF_A_DAY = re.compile(
    r"(?<=gæld) (?:pr|per)\.? ?[0-9]{1,2}[-./][0-9]{1,2}[-./ ][0-9]{2,4}", re.IGNORECASE
)
_DATE_PATTERN = re.compile(r" *[(\[](?:dd?|mm?|yy+|åå+)(?:[-./ ]?(?:dd?|mm?|yy+|åå+)){1,2}[)\]]$")
_MAY_BE_A_NAME = re.compile(r"k\.?|mia|mn|bn|mill?|tus")  # København K, or an officer's name or initials
_NAME = re.compile(r"(?:^\s*(?:Euro|Dollar|Pund)|\b[TM]\. Kr\.)(?= [A-ZÆØÅ][a-zæøå])")  # Euro Ejendomme A/S
# "Vurdering (mio. kr.): 2,5" and "EUR/DKK 744,3" give the unit of a figure of their own.
_has_its_figure = re.compile(r"(?:[)\]]? ?[:=] ?|/dkk:? ?)(?!(?:19|20)\d\d\b)[\d.,]+(?![\w./-])").match
_is_a_thousand_kroner = re.compile(rf"(?:{_CURRENCY})\.? ?1[\d., ]+").fullmatch
_UNKNOWN_UNIT = re.compile(
    rf"(?:\b{_LEAD}|[(\[])(?:øre|cents?|hundreder?|hundreds"
    rf"|(?:100|10[., ]?000|100[., ]?000) ?(?:{_CURRENCY}))(?![^\W\d_])"
)
_SUFFIXES = re.compile(r"år|y|years|mdr?|måneder|months|terminer|bps?|‰")
_MAX_TITLE_CHARACTERS = 500


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).lower().replace("\u2019", "'").split())


@lru_cache(maxsize=256)
def _meaning(unit: str) -> Stated:
    if re.fullmatch(_PER_CENT, unit):
        return Stated(per_cent=True)
    currency, unit = None, re.sub(r"^(tusind|milliard)(?=kr)", r"\1 ", unit)  # the d is not that of "dkr"
    # From the end, so that the k of "kkr" is the scale and not the start of the currency.
    if found := re.search(rf"(?:{_CURRENCY})(?=\.?$)", unit) or re.match(_CURRENCY, unit):
        currency = _CURRENCY_WORDS.get(found[0], found[0].upper())
        unit = unit[: found.start()] + unit[found.end() :]
    scale = re.sub(r"\b(?:af|of|in|i)\b|[x×*]", "", unit).strip(" .")
    for power in _SCALES:
        letter = {3: "t", 6: "m"}.get(power)
        if scale == letter or re.fullmatch(f"{SCALE_WORDS[power]}|{_IN_FIGURES.get(power)}", scale):
            return Stated(power, currency)
    return Stated(0, currency)


@lru_cache(maxsize=4096)
def unit_alone(text: str) -> Stated | None:
    """Return the unit of a cell that holds only a unit, or else None. A bare 1.000 is a number."""
    found = _ALONE.fullmatch(plain := _plain(text[:40]))
    if not found or re.fullmatch(r"[\d., ]+", plain) or _MAY_BE_A_NAME.fullmatch(found["unit"]):
        return None
    return _meaning(found["unit"])


def suffix_in(text: str) -> str:
    """Return the unit, if the text is one of time or of a rate, such as `(mdr.)` or `bp`. Else empty."""
    suffix = _plain(text[:40]).strip("()[].")
    return suffix if _SUFFIXES.fullmatch(suffix) else ""


def split_header(header: str) -> tuple[str, Stated]:
    """Return the header without the unit or the pattern of dates at its end, and that unit."""
    header = _AS_OF_A_DAY.sub("", _DATE_PATTERN.sub("", _plain(header)))
    found = _ENDS_HEADER.search(header)
    return (header[: found.start()], _meaning(found["unit"])) if found else (header, NOTHING)


def in_title(text: str) -> list[Stated]:
    """Return the units that a sentence gives for a table.

    `Lån over 2 mio. kr.` gives none: it names an amount.
    """
    title, units = _plain(_NAME.sub("", text[:_MAX_TITLE_CHARACTERS])), []
    for found in _IN_TITLE.finditer(title):
        unit, lead, stated = found["unit"], found["lead"], _meaning(found["unit"])
        if _MAY_BE_A_NAME.fullmatch(unit) or _has_its_figure(title, found.end()):
            continue
        if lead is not None and re.fullmatch(_LEAD, lead):
            is_unit = bool(stated.currency) or not title[found.end() :].lstrip()[:1].isalpha()
        elif stated.currency is None:
            is_unit = lead is not None and found.end() >= len(title) - 1 and unit_alone(unit) is not None
        elif lead is None:
            is_short = _SHORT_FOR_SCALE.fullmatch(unit)
            is_unit = bool(is_short) and not _ENDS_IN_AMOUNT.search(title[: found.start()])
        elif _is_a_thousand_kroner(unit):
            # "Stykstørrelse: DKK 1.000" and "kr. 1.000 i gebyr" name an amount.
            is_unit = lead.startswith(("(", "[")) or found[0] == title
        else:
            # So does "Gebyr: 1.000 kr.".
            is_unit = not unit[0].isdigit() or not lead.startswith((":", ",", "-", "–"))
        if is_unit:
            units.append(stated)
    return units


def has_unknown_unit(text: str) -> bool:
    """Return whether a sentence gives amounts in a unit that is never applied, such as øre or hundreds."""
    return _UNKNOWN_UNIT.search(_plain(text[:_MAX_TITLE_CHARACTERS])) is not None


def split_amount(text: str) -> tuple[str, Stated] | None:
    """Split `€ 200` or `2,5 mio. kr.` into its number and its unit.

    Return None for any other kind of text.
    """
    found = _BESIDE_NUMBER.fullmatch(_plain(text[:100]))
    units = [_meaning(unit) for unit in (found["before"], found["after"]) if unit] if found else []
    if not found or not units:
        return None
    currency = next((unit.currency for unit in units if unit.currency), None)
    return found["number"], Stated(max(unit.power or 0 for unit in units), currency)


def scale_name(power: int) -> Message:
    names = {0: msg("whole units"), 3: msg("thousands"), 6: msg("millions"), 9: msg("billions")}
    return names.get(power) or Message("10^{power}", power=power)
