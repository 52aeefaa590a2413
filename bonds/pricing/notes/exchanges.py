"""The scheduled trading days of the exchanges on which a basket's shares are listed."""

from datetime import date
from functools import cache

from core.calendars import DANISH, Calendar


@cache
def _stockholm_closed(year: int) -> frozenset[date]:
    import holidays

    # The library's own list for this exchange starts in 2024, and is silently empty before.
    # The de facto holidays are the eves of Midsummer, Christmas and New Year.
    return frozenset(holidays.country_holidays("SE", years=year, categories=("public", "de_facto")))


# By market identifier code (ISO 10383).
EXCHANGES = {
    "XSTO": Calendar("Nasdaq Stockholm", _stockholm_closed),
    "XCSE": Calendar("Nasdaq Copenhagen", DANISH.closed_in),
}
