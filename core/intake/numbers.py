"""Numbers as people type them. The field decides, not the locale.

In an amount, a mark before three digits groups thousands. In a price or rate it is the decimal
mark. The sign is the caller's to judge.
"""

import re
from decimal import Decimal

from core.errors import InputError, Problem
from core.intake.text import quoted, refusal, tidy
from core.messages import msg

MAX_WHOLE_DIGITS = 15

_GROUPED = r"[1-9][0-9]{0,2}(?P<group>[., '])[0-9]{3}(?:(?P=group)[0-9]{3})*"
_KRONER = r"(?:d?kr\.?|dkk|kroner)"
# By power of ten, the words that scale an amount. A bare m is left out, as it also means months.
SCALE_WORDS = {
    3: r"tusinde?r?|tus|thousands?|k|t(?=\.? ?(?:d?kr|dkk))",
    6: r"mio|mill?|million(?:er|s)?|mn|m(?=\.? ?(?:d?kr|dkk))",
    9: r"mia|milliard(?:er)?|billions?|bn",
}
_SCALE = "|".join(f"(?P<e{power}>{words})" for power, words in SCALE_WORDS.items())
_SCALED = (
    re.compile(rf"(?P<number>.*[0-9¼½¾]) ?(?:{_SCALE})\.?(?: ?{_KRONER})?"),
    re.compile(rf"(?:{_SCALE})\.? ?{_KRONER} ?(?P<number>.*[0-9¼½¾])"),
)
_BEFORE_NUMBER = re.compile(rf"{_KRONER} ?")
_GROUPED_OR_DECIMAL = re.compile(r"[+-]? ?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TWO_NUMBERS = re.compile(r"[0-9]\s*[\t\r\n]\s*[0-9]")
_AMOUNT = re.compile(
    rf"(?P<sign>[+-])? ?(?:{_KRONER} ?(?P<late_sign>[+-])? ?)?"
    rf"(?P<whole>{_GROUPED}|[0-9]*)"
    rf"(?:(?P<mark>[.,])(?:(?P<decimals>[0-9]+)|--?))?(?: ?{_KRONER})?"
)
_RATE = re.compile(
    r"(?P<sign>[+-])? ?(?:"
    r"(?P<plain>[0-9]+(?:[.,][0-9]+)?|[.,][0-9]+)(?P<exponent>e[+-]?0{0,2}[0-9]{1,2})?"
    rf"|(?P<whole>{_GROUPED})(?!(?P=group))[.,](?P<decimals>[0-9]+)"
    r"|(?P<units>[0-9]*) ?(?P<fraction>[¼½¾⅛⅜⅝⅞]|(?<= )(?:1/2|[13]/4|[1357]/8))"
    r")(?: ?(?:%|pct\.?|procent|per ?cent))?(?: ?p\.? ?a\.?)?"
)
_INTEGER = re.compile(rf"(?P<sign>[+-])? ?(?P<whole>{_GROUPED}|[0-9]+)(?:[.,]00?)?")
_is_plain_amount = re.compile(r"-?[0-9]{1,15}\.[0-9]{1,2}").fullmatch
_is_plain_rate = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]{1,20})?").fullmatch

_NO_GROUPS = str.maketrans("", "", "., '")
_FRACTIONS = {
    **dict(zip("⅛¼⅜½⅝¾⅞", ("125", "25", "375", "5", "625", "75", "875"), strict=True)),
    **{"1/8": "125", "1/4": "25", "3/8": "375", "1/2": "5", "5/8": "625", "3/4": "75"},
    "7/8": "875",
}
_BOOLEANS = {
    **dict.fromkeys(("yes", "y", "true", "ja", "j", "sand", "sandt", "1", "1.0", "x"), True),
    **dict.fromkeys(("no", "n", "false", "nej", "falsk", "0", "0.0"), False),
}


def parse_amount(text: str) -> Decimal:
    """Parse an amount in kroner.

    `200.000`, `200 000`, `200,000`, `200.000,00` and `kr. 200.000,-` are the same.

    So are `0,2 mio.` and `200 t.kr.`
    """
    if (len(text) < 16 and text.isdigit() and text.isascii()) or _is_plain_amount(text):
        return Decimal(text)
    tidied = tidy(text)
    match = _AMOUNT.fullmatch(tidied)
    if not match and (scaled := _SCALED[0].fullmatch(tidied) or _SCALED[1].fullmatch(tidied)):
        return _with_scale_word(text, scaled)
    if (
        not match
        or (match["group"] == " " and _TWO_NUMBERS.search(text))  # on two lines of one cell
        or not (match["whole"] or match["decimals"])
        or (match["sign"] and match["late_sign"])
        or (match["mark"] and match["mark"] == match["group"])
    ):
        raise _not_an_amount(text)
    decimals = match["decimals"] or ""
    if len(decimals) > 2:
        raise _too_many_decimals(text)
    return _number(text, match["sign"] or match["late_sign"], match["whole"], decimals)


def _with_scale_word(text: str, scaled: re.Match[str]) -> Decimal:
    power = next(power for power in SCALE_WORDS if scaled[f"e{power}"])
    amount = scaled_amount(_BEFORE_NUMBER.sub("", scaled["number"], count=1), power, written=text)
    if amount != round(amount, 2):
        raise _too_many_decimals(text)
    return amount


def scaled_amount(number: str, power: int, *, written: str = "") -> Decimal:
    """Turn a bare number of thousands (power 3) or millions (6) into kroner. An error quotes `written`.

    Such numbers do have three decimals, so `1,250` may be either. Only `1.250` thousands is taken
    as grouped, which is how Danish accounts write it.
    """
    text, number = written or number, tidy(number)
    if _GROUPED_OR_DECIMAL.fullmatch(number) and (power > 3 or "," in number):
        raise InputError(grouped_or_decimal(text, Decimal(number.translate(_NO_GROUPS)).scaleb(power)))
    if _TWO_NUMBERS.search(text) or re.search("[a-z%]", number):
        raise _not_an_amount(text)
    try:
        is_whole = re.fullmatch(rf"[+-]? ?{_GROUPED}", number)
        value = Decimal(parse_integer(number)) if is_whole else parse_rate(number)
    except InputError:
        raise _not_an_amount(text) from None
    whole, _, decimals = f"{abs(value).scaleb(power):f}".partition(".")
    return _number(text, "-" if value < 0 else "", whole, decimals.rstrip("0"))


def grouped_or_decimal(text: str, if_grouped: Decimal) -> Problem:
    message = msg(
        "“{text}” may be {small:amount} or {large:amount}. Write the amount in full.",
        text=quoted(text),
        small=if_grouped / 1000,
        large=if_grouped,
    )
    return Problem(message, "ambiguous_amount")


def _not_an_amount(text: str) -> InputError:
    message = msg("“{text}” is not an amount. Write it like 200.000 or 1.250,50.", text=quoted(text))
    return refusal(message, "not_an_amount")


def _too_many_decimals(text: str) -> InputError:
    message = msg("The amount “{text}” has more than two decimals.", text=quoted(text))
    return refusal(message, "too_many_decimals")


def parse_rate(text: str) -> Decimal:
    """Parse a price, or a rate in per cent: `102.125`, `102,125`, `4½` or `4,5 %`."""
    if _is_plain_rate(text):
        return Decimal(text.replace(",", "."))
    match = _RATE.fullmatch(tidy(text))
    if not match:
        raise refusal(
            msg("“{text}” is not a number. Write it like 4,5 or 102,125.", text=quoted(text)),
            "not_a_number",
        )
    if match["plain"]:
        written_out = f"{Decimal(match['plain'].replace(',', '.') + (match['exponent'] or '')):f}"
        whole, _, decimals = written_out.partition(".")
    elif match["whole"]:
        whole, decimals = match["whole"], match["decimals"]
    else:
        whole, decimals = match["units"], _FRACTIONS[match["fraction"]]
    return _number(text, match["sign"], whole, decimals)


def parse_integer(text: str) -> int:
    """Parse a whole number: `12`, `12,0` or `1.200`."""
    if len(text) < 16 and text.isdigit() and text.isascii():
        return int(text)
    tidied = tidy(text)
    match = _INTEGER.fullmatch(tidied)
    if not match or (match["group"] and tidied[match.end("whole") :].startswith(match["group"])):
        raise refusal(msg("“{text}” is not a whole number.", text=quoted(text)), "not_an_integer")
    return int(_number(text, match["sign"], match["whole"], ""))


def parse_bool(text: str) -> bool:
    """Parse yes or no, in Danish or English, or as a spreadsheet writes it."""
    value = _BOOLEANS.get(text)
    if value is None and (value := _BOOLEANS.get(tidy(text))) is None:
        raise refusal(msg("“{text}” is neither yes nor no.", text=quoted(text)), "not_a_boolean")
    return value


def _number(text: str, sign: str | None, whole: str, decimals: str) -> Decimal:
    whole = whole.translate(_NO_GROUPS).lstrip("0") or "0"
    if len(whole) > MAX_WHOLE_DIGITS:
        raise refusal(msg("The number “{text}” is too large.", text=quoted(text)), "too_large")
    return Decimal(f"{sign or ''}{whole}.{decimals}")
