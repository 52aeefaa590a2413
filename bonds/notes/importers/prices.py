"""`share_prices`: closes, disrupted days and the agent's prices."""

from bonds.importers.cells import DATE
from bonds.notes.importers.cells import SHARE, finish, parse_share_price
from bonds.notes.models import ShareDay
from core.intake.columns import Column
from core.intake.numbers import parse_bool
from core.intake.plausible import History, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.upserts import upsert
from core.messages import msg

_PRICE = Plausible(Unit.PLAIN, 0, 200_000)


@register
class SharePrices(Importer):
    kind, title = "share_prices", msg("Share prices")
    description = msg("Closing prices as traded, with disrupted days and the calculation agent's prices.")
    key = ("date", "share")
    date_column = "date"
    columns = (
        DATE,
        SHARE,
        Column(
            "close",
            parse_share_price,
            danish="lukkekurs",
            aliases=("price", "kurs"),
            blank=True,
            plausible=_PRICE,
        ),
        Column("disrupted", parse_bool, danish="markedsforstyrrelse", optional=True, default=False),
        Column("agent_price", parse_share_price, danish="agentens kurs", optional=True, plausible=_PRICE),
    )
    history = History(("share",), ("close",), latest_in(ShareDay))

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if row.values.get("disrupted"):
                continue
            if row.values.get("agent_price") is not None:
                run.refuse(msg("The agent's price counts only on a disrupted day."), row, "agent_price")
            elif row.values["close"] is None:
                run.refuse(msg("Give the close, or mark the day as disrupted."), row, "close")

    def store(self, rows: list[Row], run: Run) -> None:
        finish(upsert(ShareDay, rows, run, key=self.key), run)
