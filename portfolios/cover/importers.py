"""`price_index`: property price indices, which bring a loan book's valuations up to date."""

from decimal import Decimal

from bonds.importers.periods import parse_period_end
from core.intake.columns import Column, between
from core.intake.numbers import parse_rate
from core.intake.plausible import History, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.upserts import upsert
from core.messages import msg
from portfolios.cover.files.words import parse_index_name
from portfolios.cover.models import PriceIndex


@register
class PriceIndices(Importer):
    kind, title = "price_index", msg("Property price indices")
    description = msg(
        "For loan books. An index is named after a type of property, or has a name that the book's rows give."
    )
    columns = (
        Column(
            "date",
            parse_period_end,
            danish="dato",
            aliases=("tid", "kvartal", "periode", "quarter"),
            dated=True,
        ),
        Column(
            "price_index",
            parse_index_name,
            danish="prisindeks",
            aliases=("property_type", "ejendomstype", "ejendomskategori", "ejendomskate"),
        ),
        Column(
            "value",
            between(parse_rate, Decimal("0.01"), 100_000),
            danish="værdi",
            aliases=("indeks", "index", "indekstal", "indhold"),
            plausible=Plausible(Unit.PLAIN, 5, 2_000),
        ),
    )
    history = History(("price_index",), ("value",), latest_in(PriceIndex, price_index="name"))
    key = ("price_index", "date")

    def store(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            row.values["name"] = row.values.pop("price_index")
        upsert(PriceIndex, rows, run, key=("name", "date"))
        run.link = "admin:cover_priceindex_changelist"
