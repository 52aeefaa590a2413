"""Reading a file of holdings, and keeping it for an institution."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from django.db import transaction
from django.db.models import QuerySet

from bonds.importers.cells import SERIES_CODE
from bonds.importers.notices import tell_of_fund_codes
from core.accounts.models import Institution
from core.audit.log import Actor, record
from core.errors import InputError
from core.intake import slips
from core.intake.columns import Column, between, parse_text
from core.intake.numbers import parse_amount
from core.intake.plausible import Plausible, Unit
from core.intake.rows import read_rows
from core.intake.runs import Run
from core.intake.sources import Source
from core.intake.text import refusal
from core.messages import Message, msg
from portfolios.holdings.models import Portfolio
from portfolios.nominals import check_currency, series_currencies

MAX_ROWS = 20_000
COLUMNS = (
    SERIES_CODE,
    Column(
        "nominal",
        between(parse_amount, 0, 10**13),
        danish="nominel",
        aliases=(
            "nominelt",
            "nominelt beløb",
            "nominel beholdning",
            "nominel værdi",
            "nominal amount",
            "nom",
            "nom. beholdning",
            "stk./nom.",
            "pålydende",
        ),
        vague=("beholdning", "beløb", "holding", "amount"),
        plausible=Plausible(Unit.AMOUNT, 1000, 10**12),
    ),
)


@dataclass(frozen=True, slots=True)
class HoldingsFile:
    nominals: dict[str, Decimal]
    """The nominal amounts, keyed by ISIN. Each is in its series' currency."""
    notices: list[Message]


def read(source: Source) -> HoldingsFile:
    """Read a file of holdings, and add up the rows of the same series. InputError lists every fault."""
    run = Run(source, needs_all_rows=True)
    rows = list(islice(read_rows(COLUMNS, run), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise refusal(msg("A file of holdings has at most {limit:number} rows.", limit=MAX_ROWS), "too_large")
    slips.check(COLUMNS, None, rows, run)
    currencies = series_currencies({row.values["isin"] for row in rows})
    for row in rows:
        if currency := currencies.get(row.values["isin"]):
            check_currency(currency, row, run)
    run.stop_if_refused()
    if not rows:
        raise InputError(msg("The file has no holdings."))
    tell_of_fund_codes(rows, run)
    nominals: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        nominals[str(row.values["isin"])] += row.values["nominal"]
    if repeats := len(rows) - len(nominals):
        run.notice(
            msg("Rows that are added to an earlier row of the same series: {count:number}.", count=repeats)
        )
    return HoldingsFile(dict(nominals), run.notices)


def portfolios_of(institution: Institution) -> QuerySet[Portfolio]:
    return Portfolio.objects.filter(institution=institution).order_by("-pk")


def keep(institution: Institution, source: Source, name: str = "", *, actor: Actor) -> Portfolio:
    """Read a file of holdings and store it as a portfolio, under `name` or else under the file's name."""
    found = read(source)
    with transaction.atomic():
        portfolio = Portfolio.objects.create(
            institution=institution,
            name=parse_text(name) or source.name[:200],
            holdings=[[isin, f"{nominal:f}"] for isin, nominal in found.nominals.items()],
            stored_notices=[notice.to_json() for notice in found.notices],
        )
        record("holdings.uploaded", actor=actor, subject=portfolio, digest=source.digest)
    return portfolio


@transaction.atomic
def delete(portfolio: Portfolio, *, actor: Actor) -> None:
    record("holdings.deleted", actor=actor, subject=portfolio)
    portfolio.delete()
