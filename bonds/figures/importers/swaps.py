"""`swaps`: deposit and swap rates, stored as the zero curve that they imply."""

from collections import defaultdict

from bonds.importers.cells import DATE, parse_interest
from bonds.importers.curves import CURRENCY
from bonds.importers.notices import announce_market_data
from bonds.models import Curve
from bonds.pricing.curves import RateQuote, bootstrap
from core.errors import InputError
from core.intake.columns import Choice, Column, between
from core.intake.dates import parse_term_months
from core.intake.plausible import INTEREST, MONTHS, History, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg

_INSTRUMENTS = Choice(
    {"deposit": ["indskud", "depo", "pengemarked", "cibor", "euribor"], "swap": ["renteswap", "irs"]}
)
_LONGEST_DEPOSIT_MONTHS = 12


@register
class Swaps(Importer):
    kind, title = "swaps", msg("Deposit and swap rates")
    description = msg("A day's rates are turned into its zero curve, which replaces any that it had.")
    key = ("date", "currency", "term")
    date_column = "date"
    columns = (
        DATE,
        CURRENCY,
        Column("instrument", _INSTRUMENTS, danish="instrument", aliases=("type",)),
        Column(
            "term",
            between(parse_term_months, 1, 1200),
            danish="løbetid",
            aliases=("tenor",),
            plausible=Plausible(Unit.PLAIN, 1, 720, counts=MONTHS),
        ),
        Column("rate", parse_interest, danish="rente", plausible=INTEREST),
    )
    history = History(("currency", "term"), ("rate",))  # only the curve is stored

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if row.values["instrument"] == "deposit" and row.values["term"] > _LONGEST_DEPOSIT_MONTHS:
                message = msg(
                    "A deposit runs for a year at most. A bare number is years; write months as 3M."
                )
                run.refuse(message, row, "term")

    def store(self, rows: list[Row], run: Run) -> None:
        days = defaultdict(list)
        for row in rows:
            days[row.values["currency"], row.values["date"]].append(row)
        curves = []
        for (currency, day), own in days.items():
            quotes = [
                RateQuote(r.values["instrument"], r.values["term"], float(r.values["rate"]) / 100)
                for r in own
            ]
            try:
                curve = bootstrap(day, quotes)
            except InputError as error:
                run.refuse(error, own[0], "rate")
                continue
            rates = (curve.yearly_rate(curve.years) * 100).round(10).tolist()
            values = {"currency": currency, "date": day, "years": list(curve.years), "zero_rates_pct": rates}
            curves.append(Row(own[0].number, values, own[0].sheet))
        announce_market_data(upsert(Curve, curves, run, key=("currency", "date")), run)
        run.link = "bonds:curves"
