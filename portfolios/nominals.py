"""The column of nominal amounts in a file of holdings or of positions."""

from bonds.models import Series
from core.errors import Problem
from core.intake.runs import Row, Run
from core.intake.units import split_header
from core.messages import msg


def series_currencies(isins: set[str]) -> dict[str, str]:
    """Return the currency of each of these series that is registered."""
    return {isin: own for isin, own in Series.objects.values_list("isin", "currency") if isin in isins}


def check_currency(own: str, row: Row, run: Run) -> None:
    """Refuse the row if the header names another currency. A euro bond in kroner would count 7.5 times."""
    stated = split_header(run.headers[row.sheet, "nominal"])[1].currency
    if stated not in (None, own):
        message = msg(
            "The header says {stated}, but the position is in {own}. Give each nominal in its own currency.",
            stated=stated,
            own=own,
        )
        run.refuse(Problem(message, "currency"), row, "nominal")
