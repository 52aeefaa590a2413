"""A workbook's typed cells as text that every parser reads the way the cell shows it.

A number gets a point as its decimal mark, a percentage is `4.5 %`, a date is ISO, and a formula's
error is its code, such as `#N/A`. What the text cannot say goes with it, in a `Dressed`.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Context, Decimal
from typing import Any, Self

from core.intake.limits import MAX_CELL_CHARACTERS
from core.intake.units import NOTHING, Stated, suffix_in, unit_alone
from core.intake.xmlfiles import too_intricate

NOT_CALCULATED = "#UNCALCULATED!"

_PERCENT_FORMATS = {9, 10}
_DATE_FORMATS = {*range(14, 18), 22, *range(27, 37), *range(50, 59)}
_TIME_FORMATS = {*range(18, 22), *range(45, 48)}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard|e[+-]', re.IGNORECASE)
_ESCAPE = re.compile(r"_x(00(?!00)[0-9A-Fa-f]{2}|FFF[EF])_")
# Excel shows and calculates with 15 digits; any more in the file are the noise of binary floats.
_AS_EXCEL_SHOWS = Context(prec=15)
_SCALES_IN_FORMATS = {
    word: Stated(power)
    for power, words in {3: "k t tus 000 ,000", 6: "m mn mil mill", 9: "mia bn"}.items()
    for word in words.split()
}
_SHOWN_TEXT = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|[_*].|\[[^\]]*\]|([€$£‰ ]|kr\.?)|(;)')


class Dressed(str):
    """A cell's text, with what its format or its merging adds."""

    unit: Stated = NOTHING  # the scale or currency that the format shows beside the number
    divided = 0  # the power of ten by which the format divides the number that it shows
    suffix = ""  # another unit that the format shows, such as "mdr"
    merged_from: int | None = None  # the row that holds the value, if it is merged down to this one
    covers = ""  # other text that the cell holds under the merged one
    may_lack_digits = False
    is_struck = False  # a number that is struck through

    @classmethod
    def of(cls, text: str, **facts: Any) -> Self:
        dressed = cls(text)
        vars(dressed).update(vars(text) if isinstance(text, cls) else {}, **facts)
        return dressed


@dataclass(frozen=True)
class CellContext:
    strings: list[str]
    number_kinds: dict[str, str]  # by style: "percent", "date", "time" or ""
    counts_from_1904: bool
    no_result: tuple[str, ...]  # what stands as the result of a formula that was never calculated
    dresses: dict[str, dict[str, Any]] = field(default_factory=dict)  # by style, facts for `Dressed`


def format_dress(code: str) -> dict[str, Any]:
    """Return what a number format such as `#,##0 "t.kr."` says about a positive number's unit."""
    shown, code = "", code[:255]
    for found in _SHOWN_TEXT.finditer(code):
        if found[5]:
            code = code[: found.start()]
            break
        shown += "".join(filter(None, found.groups()))
    shown = shown.lower().replace(",-", "").strip()
    commas = re.search(r"[0#?](,+)(?![,0#?])", _LITERALS.sub("", code))
    # Beside a number, "k" and "mia" are nobody's name, and "m" and ".000" can only be scales.
    unit = unit_alone(shown) or _SCALES_IN_FORMATS.get(shown.strip("."))
    facts = {
        "unit": unit if unit and not unit.per_cent else None,
        "divided": 3 * len(commas[1]) if commas else 0,
        "suffix": suffix_in(shown),
    }
    return {name: fact for name, fact in facts.items() if fact}


def number_kind(format_id: int, code: str | None) -> str:
    if code is None:
        kinds = (("percent", _PERCENT_FORMATS), ("date", _DATE_FORMATS), ("time", _TIME_FORMATS))
        return next((kind for kind, formats in kinds if format_id in formats), "")
    # A sign in quotation marks, as in 0.00"%", is only decoration and does not scale the number.
    symbols = set(_LITERALS.sub("", code[:255]).lower())
    if "%" in symbols:
        return "percent"
    if symbols & {"0", "#"} and not symbols & {"s"}:
        return ""
    if symbols & {"d", "y"}:
        return "date"
    return "time" if symbols & {"h", "s"} else "date" if "m" in symbols else ""


def cell_text(stored: str) -> str:
    """Return a cell's text trimmed, with escapes such as _x000D_ turned into their control characters."""
    if len(stored) > MAX_CELL_CHARACTERS:
        raise too_intricate()
    text = stored.strip()
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def number_text(stored: str, kind: str, *, counts_from_1904: bool) -> str:
    if not kind and len(stored) < 16 and stored.isdigit():
        return stored
    if not kind and len(stored) < 40 and (long := _long_integer(stored)):
        return long
    number = _AS_EXCEL_SHOWS.create_decimal(stored.strip())
    if not number.is_finite() or number.adjusted() > 30:
        return "#NUM!"
    if number.adjusted() < -15:
        number = Decimal(0)  # what is left of a difference that should be nothing
    if kind in ("date", "time"):
        return _date_text(float(number), kind, counts_from_1904=counts_from_1904)
    if kind == "percent":
        return f"{number.scaleb(2).normalize():f} %"
    text = f"{number.normalize():f}"
    # The number 200.125 must not pass for the typed amount 200.125, which is a thousand times it.
    return text + "0" if text[-4:-3] == "." else text


def _long_integer(stored: str) -> str | None:
    """Return a whole number of over 15 digits as text, or else None.

    Such a number is a reference, and keeps every digit that the file has.
    """
    number = Decimal(stored.strip())
    if not (number.is_finite() and 15 <= number.adjusted() <= 30 and number == number.to_integral_value()):
        return None
    text = f"{number.to_integral_value():f}"
    return Dressed.of(text, may_lack_digits=True) if text.endswith("0") else text


def _date_text(days: float, kind: str, *, counts_from_1904: bool) -> str:
    if not 0 <= days < 2_900_000:
        return "#NUM!"
    epoch = datetime(1904, 1, 1) if counts_from_1904 else datetime(1899, 12, 30)
    moment = epoch + timedelta(seconds=round(days * 86_400))
    if kind == "time" or days < 1:
        return f"{moment:%H:%M:%S}"
    if days < 61 and not counts_from_1904:
        return "#NUM!"  # a small number in a date's format; Excel's calendar is wrong there too
    return moment.isoformat(" ").removesuffix(" 00:00:00")
