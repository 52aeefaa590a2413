"""`prepayments`: the history that prepayment parameters are estimated from."""

from decimal import Decimal

from bonds.figures.models import Prepayment
from bonds.importers.cells import SERIES_CODE, parse_interest
from bonds.importers.notices import announce_history, tell_of_fund_codes, tell_of_unknown_series
from core.intake.columns import Column, between
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_amount, parse_rate
from core.intake.plausible import INTEREST, OUTSTANDING, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg

_PER_CENT = ("prepaid", "cash_rate", "refinancing_rate", "slope")


@register
class Prepayments(Importer):
    kind, title = "prepayments", msg("Prepayment history")
    description = msg("The per cent that was prepaid on each term date, for a whole series or by loan size.")
    key = ("isin", "date", "loan_size")
    date_column = "date"
    labels = {
        "prepaid_pct": msg("Prepaid, %"),
        "cash_rate_pct": msg("Cash loan rate, %"),
        "refinancing_rate_pct": msg("Refinancing rate, %"),
        "slope_pct": msg("Slope, points"),
    }
    columns = (
        Column("date", parse_file_date, danish="termin", aliases=("dato", "term date")),
        SERIES_CODE,
        Column(
            "prepaid",
            between(parse_rate, 0, 100),
            danish="indfriet",
            aliases=("ekstraordinært udtræk",),
            plausible=Plausible(Unit.PER_CENT, 0, 100, fractions_under=Decimal("0.4")),
        ),
        Column(
            "loan_size",
            between(parse_amount, 1000, 10**11),
            danish="lånestørrelse",
            optional=True,
            plausible=Plausible(Unit.AMOUNT, 20_000, 10**10, shared=True),
        ),
        Column(
            "outstanding",
            between(parse_amount, 0, 10**12),
            danish="restgæld",
            optional=True,
            plausible=OUTSTANDING,
        ),
        Column("cash_rate", parse_interest, danish="kontantlånsrente", optional=True, plausible=INTEREST),
        Column(
            "refinancing_rate", parse_interest, danish="omlægningsrente", optional=True, plausible=INTEREST
        ),
        Column(
            "slope",
            between(parse_rate, -20, 20),
            danish="hældning",
            optional=True,
            plausible=Plausible(Unit.PER_CENT, -5, 8, fractions_under=Decimal("0.05")),
        ),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        tell_of_fund_codes(rows, run)
        tell_of_unknown_series((row.values["isin"] for row in rows), run)
        for row in rows:
            if (row.values.get("refinancing_rate") is None) != (row.values.get("slope") is None):
                run.refuse(msg("Give both the refinancing rate and the slope, or neither."), row, "slope")
            if row.values.get("cash_rate") is not None and not row.values.get("loan_size"):
                run.refuse(msg("A cash loan rate belongs to a loan size."), row, "cash_rate")

    def store(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            row.values["loan_size"] = float(row.values.get("loan_size") or 0)
            row.values.update({f"{name}_pct": row.values.pop(name, None) for name in _PER_CENT})
        announce_history(upsert(Prepayment, rows, run, key=self.key), run)
        run.link = "figures:parameter_sets"
