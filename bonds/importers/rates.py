"""`rates`: reference rates and exchange rates."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from django.db.models import Q

from bonds.importers.cells import INTEREST_RATES
from bonds.importers.construction import COST_INDEX, tell_of_another_base
from bonds.importers.ecb import REFERENCE_RATES
from bonds.importers.nationalbank import DAILY_RATES, STATISTICS_BANK
from bonds.importers.notices import refresh_fixings, some, tell_of_future_days
from bonds.importers.periods import quarter_end
from bonds.importers.rate_tables import PERIOD, SERIES, SIDE_BY_SIDE, VALUE, WEEKLY, refuse_periods_across
from bonds.models import Rate, Series
from bonds.rate_names import CONSTRUCTION_COST
from bonds.services.rates import FX_PREFIX
from core.intake.currencies import CODES
from core.intake.packed import PackedRows, values_in
from core.intake.plausible import History
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.staging import Staged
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
    columns = (PERIOD, SERIES, VALUE)
    formats = (DAILY_RATES, REFERENCE_RATES, COST_INDEX, STATISTICS_BANK, WEEKLY, SIDE_BY_SIDE)
    history = History(("series",), ("value",), latest_in(Rate))
    packs_rows = True

    def reconcile(self, rows: Iterable[Row], run: Run) -> Iterator[Row]:
        refuse_periods_across(run.source)
        for row in rows:
            if row.values["series"] == CONSTRUCTION_COST:
                row.values["date"] = quarter_end(row.values["date"])
            yield row

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            if fault := _implausible(row.values["series"], row.values["value"]):
                run.refuse(fault, row, "value")
        tell_of_future_days(rows, run)
        names = set(values_in(rows, "series"))
        if CONSTRUCTION_COST in names:
            tell_of_another_base([row for row in rows if row.values["series"] == CONSTRUCTION_COST], run)
        currencies = {name.removeprefix(FX_PREFIX) for name in names if name.startswith(FX_PREFIX)}
        if unknown := currencies - CODES:
            run.notice(msg("These are not currency codes of ISO 4217: {codes}.", codes=some(unknown)))
        unfamiliar = {name for name in names if not name.startswith(FX_PREFIX)}
        unfamiliar -= {*INTEREST_RATES, CONSTRUCTION_COST}
        unfamiliar -= {
            name for names in Series.objects.values_list("reference", "successor") for name in names
        }
        if unfamiliar:
            run.notice(msg("No table or series uses these rates yet: {names}.", names=some(unfamiliar)))

    def stage(self, rows: list[Row], run: Run) -> Staged:
        return Staged(Rate, PackedRows.of(rows), run, key=self.key)

    def store(self, rows: list[Row], run: Run) -> None:
        names = (run.staged or self.stage(rows, run)).store()["series"]
        refresh_fixings(Series.objects.filter(Q(reference__in=names) | Q(successor__in=names)), run)
        run.link = "bonds:rates"


def _implausible(name: str, value: Decimal) -> Message | None:
    if name.startswith(FX_PREFIX):
        # The krone is pegged to the euro, so a rate for one euro cannot be mistaken for a real one.
        if value <= 0 or (name == "FX_EUR" and not 100 <= value <= 2000):
            return msg("{value:number} cannot be {name}, which is in kroner per 100.", value=value, name=name)
    elif name == CONSTRUCTION_COST and not 20 <= value <= 1000:
        return msg("{value:number} cannot be {name}, which is an index number.", value=value, name=name)
    elif name in INTEREST_RATES and not -20 <= value <= 100:
        return msg("{value:number} cannot be {name}, which is in per cent.", value=value, name=name)
    return None
