"""The one reader of ISINs, for files, sheets and commands."""

from functools import lru_cache

from stdnum import isin
from stdnum.exceptions import InvalidChecksum, ValidationError

from core.intake.text import quoted, refusal, tidy
from core.messages import msg


@lru_cache(maxsize=16384)
def parse_isin(text: str) -> str:
    """Parse an ISIN and verify its check digit. Return it in capitals and without spaces."""
    try:
        return str(isin.validate(tidy(text)))
    except InvalidChecksum:
        message = msg(
            "The ISIN “{text}” has a wrong check digit. Look for a typing error.", text=quoted(text)
        )
    except ValidationError:
        message = msg("“{text}” is not an ISIN such as DK0009279887.", text=quoted(text))
    raise refusal(message, "not_an_isin")
