"""`quotes`: the day's prices."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db import transaction

from bonds.importers import listed_terms
from bonds.importers.cells import DATE, ISIN, parse_isin_or_fund_code, parse_price
from bonds.importers.enettet import PRICES
from bonds.importers.notices import some, tell_of_fund_codes, tell_of_future_days, tell_of_unknown_series
from bonds.importers.totalkredit import PRICE_LIST
from bonds.models import Quote, Series
from bonds.models.series import TERM_LABELS
from bonds.signals import quotes_imported
from core.calendars import DANISH
from core.intake.columns import Column, between
from core.intake.numbers import parse_amount, parse_rate
from core.intake.packed import PackedRows, values_in
from core.intake.plausible import BOND_PRICE, INTEREST, OUTSTANDING, History
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.staging import Staged
from core.messages import msg


@register
class Quotes(Importer):
    kind, title = "quotes", msg("Bond prices")
    monthly = True
    description = msg("Clean prices by day and ISIN, with outstanding amounts and yields where known.")
    key = ("date", "isin")
    labels = {"given_yield": msg("Yield"), **TERM_LABELS}
    can_create_series = True
    packs_rows = True
    date_column = "date"
    columns = (
        DATE,
        replace(ISIN, parse=parse_isin_or_fund_code),
        Column(
            "price",
            parse_price,
            danish="kurs",
            aliases=("spot_price", "pris", "lukkekurs", "slutkurs"),
            plausible=BOND_PRICE,
        ),
        Column(
            "outstanding",
            between(parse_amount, 0, 10**12),
            danish="cirkulerende mængde",
            aliases=("cirkulerende", "udestående", "udestående beløb", "outstanding amount"),
            optional=True,
            plausible=OUTSTANDING,
        ),
        Column(
            "yield",
            between(parse_rate, -99, 1000),
            danish="effektiv rente",
            optional=True,
            plausible=INTEREST,
        ),
        *listed_terms.COLUMNS,
        # Which of the day's prices it is. Two that differ on one day are refused whatever this says.
        Column("price_type", lambda text: None, danish="kurstype", optional=True),
    )
    formats = (PRICE_LIST, PRICES)
    history = History(("isin",), ("price", "outstanding"), latest_in(Quote))

    def reconcile(self, rows: Iterable[Row], run: Run) -> Iterable[Row]:
        return listed_terms.set_apart(rows)

    def check(self, rows: list[Row], run: Run) -> None:
        tell_of_fund_codes(rows, run)
        tell_of_future_days(rows, run)
        if not run.create_series:
            tell_of_unknown_series(values_in(rows, "isin"), run)
            _offer_series(rows, run)
        if closed := {day for day in set(values_in(rows, "date")) if not DANISH.is_open(day)}:
            run.notice(
                msg("There are prices for days when the exchange is closed: {days}.", days=some(closed))
            )

    def stage(self, rows: list[Row], run: Run) -> Staged:
        return Staged(Quote, PackedRows.of(rows).with_columns(_as_fields), run, key=self.key)

    def store(self, rows: list[Row], run: Run) -> None:
        if run.create_series:
            listed_terms.register(filter(None, dict.fromkeys(values_in(rows, "listed"))), run)
        touched = (run.staged or self.stage(rows, run)).store()
        if dates := touched["date"]:
            isins = touched["isin"]
            transaction.on_commit(lambda: quotes_imported.send(Quote, dates=dates, isins=isins), robust=True)
        run.link = "bonds:list"


def _as_fields(columns: dict[str, Any]) -> dict[str, Any]:
    fields = {name: one for name, one in columns.items() if name not in ("listed", "price_type", "yield")}
    # A yield belongs to its price, so a file without yields must not leave an old one behind.
    return fields | {"given_yield": columns.get("yield")}


def _offer_series(rows: list[Row], run: Run) -> None:
    registered = set(Series.objects.values_list("isin", flat=True))
    unknown = [one for one in set(values_in(rows, "listed")) if one and one.isin not in registered]
    if any(map(listed_terms.could_register, unknown)):
        run.offers_series = True
        run.notice(msg("The list gives their terms, so it can register them too (--create-series)."))
