"""Rows of totals: knowing one by its label, and holding it against the rows that it adds up."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from core.errors import InputError
from core.intake.numbers import parse_amount
from core.messages import Message, msg

_WORD = (
    r"i ?alt|in (?:all|total)|(?:sub|hoved|grand |del)?total(?:er|t|s|sum|beløb)?|(?:del|mellem)?sum(?:men)?"
    r"|samlede?|samlet|tilsammen|sammenlagt"
)
# "Købesum i alt", "Total debt" and Excel's own "A-1 Total", but not "Totalkredit".
_LABEL = re.compile(rf"(?:.* )?(?:{_WORD})|(?:{_WORD}) .*|(?:nominel )?købesum|nominel pris|nominal price")
_AFTER_LABEL = re.compile(r"(?:[ ,]*\(.*\)|,? (?:i )?(?:kr|dkk))?[ .:=*]*$")


@lru_cache(maxsize=4096)
def is_total_label(text: str) -> bool:
    label = " ".join(unicodedata.normalize("NFC", text[:100]).lower().split())
    return _LABEL.fullmatch(_AFTER_LABEL.sub("", label, count=1).lstrip("=*' ")) is not None


def sum_of(cells: Iterable[str]) -> Decimal | None:
    """Return the sum of the cells, or None if one is not an amount. That cell is then a fault of its own."""
    try:
        return sum((parse_amount(cell) for cell in cells if cell.strip()), Decimal(0))
    except InputError:
        return None


def agrees(stated: Decimal, added: Decimal, rows: int, power: int = 0) -> bool:
    """Return whether a stated total agrees with the sum of its rows.

    A total may lack its øre. Rows in thousands are each rounded, and their total is too.
    """
    return abs(stated - added) < (Decimal((rows + 1) * 10**power) / 2 if power else 1)


def mismatch(stated: Decimal, added: Decimal, rows: Sequence[int]) -> Message:
    if rows[0] == rows[-1]:
        return msg(
            "The total is {stated:amount}, but row {row} has {added:amount}.",
            stated=stated,
            row=rows[0],
            added=added,
        )
    return msg(
        "The total is {stated:amount}, but rows {first} to {last} add up to {added:amount}. The difference "
        "is {difference:amount}.",
        stated=stated,
        added=added,
        difference=abs(stated - added),
        first=rows[0],
        last=rows[-1],
    )
