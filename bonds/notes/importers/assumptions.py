"""`share_assumptions` and `correlations`: what the simulation is told of the shares."""

from bonds.importers.cells import DATE, parse_isin
from bonds.notes.importers.cells import SHARE, finish, parse_fraction
from bonds.notes.models import Correlation, ShareAssumption
from core.intake.columns import Column, between
from core.intake.numbers import parse_rate
from core.intake.plausible import History, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.rows import without_duplicates
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.upserts import upsert
from core.messages import msg


@register
class ShareAssumptions(Importer):
    kind, title = "share_assumptions", msg("Share volatilities and dividends")
    description = msg("Each share's volatility and continuous dividend yield, in per cent a year.")
    key = ("date", "share")
    date_column = "date"
    columns = (
        DATE,
        SHARE,
        Column(
            "volatility",
            between(parse_rate, 0, 200),
            danish="volatilitet",
            plausible=Plausible(Unit.PER_CENT, 0, 120),
        ),
        Column(
            "dividend_yield",
            between(parse_rate, 0, 50),
            danish="udbytteprocent",
            aliases=("dividend", "udbytte"),
            plausible=Plausible(Unit.PER_CENT, 0, 15),
        ),
    )
    history = History(("share",), ("volatility", "dividend_yield"), latest_in(ShareAssumption))

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if 0 < row.values["volatility"] < 1:
                run.refuse(
                    msg("Volatilities are in per cent, so 25 % must be written 25."), row, "volatility"
                )

    def store(self, rows: list[Row], run: Run) -> None:
        finish(upsert(ShareAssumption, rows, run, key=self.key), run)


@register
class Correlations(Importer):
    kind, title = "correlations", msg("Correlations between shares")
    description = msg("A row for each pair of shares, with a figure from −1 to 1.")
    date_column = "date"
    columns = (
        DATE,
        SHARE,
        Column("other_share", parse_isin, danish="anden aktie"),
        Column(
            "correlation",
            between(parse_fraction, -1, 1),
            danish="korrelation",
            plausible=Plausible(Unit.PLAIN, -1, 1),
        ),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if row.values["share"] == row.values["other_share"] and row.values["correlation"] != 1:
                run.refuse(msg("A share's correlation with itself is 1."), row, "correlation")

    def store(self, rows: list[Row], run: Run) -> None:
        """Store one correlation for each pair.

        A whole matrix may be given, as long as its two halves agree.
        """
        for values in (row.values for row in rows):
            values["share"], values["other_share"] = sorted((values["share"], values["other_share"]))
        key = ("date", "share", "other_share")
        pairs = without_duplicates(
            (r for r in rows if r.values["share"] != r.values["other_share"]), key, run
        )
        finish(upsert(Correlation, pairs, run, key=key), run)
