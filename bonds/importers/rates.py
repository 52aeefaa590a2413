"""`rates`: reference rates and exchange rates."""

from decimal import Decimal

from django.urls import reverse

from bonds.importers.cells import DATE, INTEREST_RATES, parse_rate_name
from bonds.importers.nationalbank import DAILY_RATES, STATISTICS_BANK
from bonds.importers.notices import refresh_fixings, some
from bonds.models import Rate, Series
from bonds.services.rates import FX_PREFIX
from core.intake.columns import Column
from core.intake.numbers import parse_rate
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import Message, msg


@register
class Rates(Importer):
    kind, title = "rates", msg("Interest and exchange rates")
    monthly = True
    description = msg(
        "Reference rates in per cent and exchange rates in kroner per 100, also from Nationalbanken."
    )
    key = ("date", "series")
    date_column = "date"
    columns = (
        DATE,
        Column("series", parse_rate_name, danish="serie", aliases=("renteserie",)),
        Column("value", parse_rate, danish="værdi", aliases=("kurs", "sats", "rente")),
    )
    formats = (DAILY_RATES, STATISTICS_BANK)

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if fault := _implausible(row.values["series"], row.values["value"]):
                run.refuse(fault, row, "value")
        names = {row.values["series"] for row in rows}
        unfamiliar = {name for name in names if not name.startswith(FX_PREFIX)} - set(INTEREST_RATES)
        unfamiliar -= set(Series.objects.filter(reference__in=unfamiliar).values_list("reference", flat=True))
        if unfamiliar:
            run.notice(msg("No table or series uses these rates yet: {names}.", names=some(unfamiliar)))

    def store(self, rows: list[Row], run: Run) -> None:
        touched = upsert(Rate, rows, run, key=self.key)
        refresh_fixings(Series.objects.filter(reference__in={row.values["series"] for row in touched}), run)
        run.link = reverse("bonds:rates")


def _implausible(name: str, value: Decimal) -> Message | None:
    if name.startswith(FX_PREFIX):
        # The krone is pegged to the euro, so a rate for one euro cannot be mistaken for a real one.
        if value <= 0 or (name == "FX_EUR" and not 100 <= value <= 2000):
            return msg("{value:number} cannot be {name}, which is in kroner per 100.", value=value, name=name)
    elif name in INTEREST_RATES and not -20 <= value <= 100:
        return msg("{value:number} cannot be {name}, which is in per cent.", value=value, name=name)
    return None
