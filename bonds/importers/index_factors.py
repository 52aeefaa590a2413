"""`index_factors`: what turns an index-linked series' nominal amounts into indexed ones."""

from decimal import Decimal

from bonds.conventions.terms import Kind
from bonds.importers.cells import DATE, ISIN
from bonds.importers.notices import tell_of_unknown_series
from bonds.models import IndexFactor, Series
from core.intake.columns import Column
from core.intake.numbers import parse_rate
from core.intake.plausible import History, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.text import quoted, refusal
from core.intake.upserts import upsert
from core.messages import msg

_LOWEST, _HIGHEST = Decimal("0.1"), 20


def parse_index_factor(text: str) -> Decimal:
    """Read a factor per 1 of nominal debt. One written with a per-cent sign is divided by 100."""
    factor = parse_rate(text) / (100 if "%" in text else 1)
    if not _LOWEST <= factor <= _HIGHEST:
        message = msg(
            "“{text}” is no index factor. Give it per 1, so that an index of 185.4 is 1.854.",
            text=quoted(text),
        )
        raise refusal(message, "out_of_range")
    return factor


@register
class IndexFactors(Importer):
    kind, title = "index_factors", msg("Index factors")
    description = msg("For each index-linked series, the indexed debt per 1 of nominal debt.")
    key = ("isin", "date")
    date_column = "date"
    columns = (
        DATE,
        ISIN,
        Column(
            "factor",
            parse_index_factor,
            danish="indeksfaktor",
            aliases=("index factor", "faktor", "hovedstolsindeksfaktor"),
            plausible=Plausible(Unit.PLAIN, Decimal("0.9"), 5),
        ),
    )
    history = History(("isin",), ("factor",), latest_in(IndexFactor))

    def check(self, rows: list[Row], run: Run) -> None:
        tell_of_unknown_series((row.values["isin"] for row in rows), run)
        nominal = set(Series.objects.exclude(kind=Kind.INDEX).values_list("isin", flat=True))
        for row in rows:
            if (isin := row.values["isin"]) in nominal:
                run.refuse(msg("{isin} is not registered as index-linked.", isin=isin), row, "isin")

    def store(self, rows: list[Row], run: Run) -> None:
        upsert(IndexFactor, rows, run, key=self.key)
        run.link = "bonds:list"
