"""Made-up drawings and holdings. The indices follow from the made-up prices."""

from collections.abc import Iterator, Sequence
from datetime import date

from bonds.models import Series
from bonds.services import register
from core.intake.sources import Source
from core.jobs.execution import execute
from core.jobs.services import enqueue
from core.spreadsheets import csv_bytes
from demo import market, users
from demo.bonds import ISSUER, QUOTED_DAYS
from demo.files import import_rows
from portfolios.engine.redemptions import Bond, redemptions
from portfolios.holdings import services
from portfolios.indices.changes import JOB, request_update
from portfolios.indices.figures import ask_for

NAME = "Egenbeholdning (fiktiv)"
_PREPAID_PCT_A_POINT_OVER_PAR = 1.5


def load(today: date) -> None:
    import_rows("drawings", ["date", "isin", "drawn"], _drawings(today))
    execute(request_update().pk)  # The values alone. The model figures stay queued.
    lender = users.institution()
    if not services.portfolios_of(lender).filter(name=NAME).exists():
        made_up = Series.objects.filter(issuer=ISSUER, kind="fixed", maturity__year__gt=today.year + 1)
        rows = [(one.isin, (1 + int(one.isin[-1])) * 25_000_000) for one in made_up.order_by("isin")[1::2]]
        services.keep(
            lender, Source("made-up.csv", csv_bytes([("isin", "nominal"), *rows])), NAME, actor=None
        )


def queue_figures(today: date) -> None:
    """A week of the indices' duration and OAS takes seconds, so the server works it out once it is up."""
    if ask_for(market.recent_days(today, market.DAYS_WITH_FIGURES)[0], today):
        enqueue(JOB, send=False)


def _drawings(today: date) -> Iterator[Sequence[object]]:
    """The scheduled repayments, and prepayments in the callables that are priced over their call price."""
    first = market.recent_days(today, QUOTED_DAYS)[0]
    for position in register.positions(first):
        terms, quote = position.terms, position.quote
        if position.flow and quote and quote.date == first:
            prepaid = (
                max(float(quote.price - terms.call_price), 0) * _PREPAID_PCT_A_POINT_OVER_PAR * terms.callable
            )
            for term in redemptions(Bond(terms, first, position.flow), today):
                if term.estimated:
                    yield term.days.term, terms.isin, round(min(100 * term.drawn + prepaid, 100), 4)
