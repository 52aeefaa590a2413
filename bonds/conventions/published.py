"""What an issuer publishes of a series' payments."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, slots=True)
class PublishedFlow:
    """An issuer's own cash flow (CK94), in the series' currency."""

    as_of: date
    dates: tuple[date, ...]
    repayments: tuple[float, ...]
