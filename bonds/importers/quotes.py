"""`quotes`: the day's prices."""

from collections.abc import Iterable
from dataclasses import replace

from django.db import transaction
from django.urls import reverse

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
from core.intake.plausible import BOND_PRICE, INTEREST, OUTSTANDING, History
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.upserts import upsert
from core.messages import msg


@register
class Quotes(Importer):
    kind, title = "quotes", msg("Bond prices")
    monthly = True
    description = msg("Clean prices by day and ISIN, with outstanding amounts and yields where known.")
    key = ("date", "isin")
    labels = {"given_yield": msg("Yield"), **TERM_LABELS}
    can_create_series = True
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
        isins = [row.values["isin"] for row in rows]
        tell_of_fund_codes(rows, run)
        tell_of_future_days(rows, run)
        if not run.create_series:
            tell_of_unknown_series(isins, run)
            _offer_series(rows, run)
        if closed := {day for day in {row.values["date"] for row in rows} if not DANISH.is_open(day)}:
            run.notice(
                msg("There are prices for days when the exchange is closed: {days}.", days=some(closed))
            )

    def store(self, rows: list[Row], run: Run) -> None:
        listed = dict.fromkeys(row.values.pop("listed") for row in rows if "listed" in row.values)
        if run.create_series:
            listed_terms.register(listed, run)
        for row in rows:
            row.values.pop("price_type", None)
            # A yield belongs to its price, so a file without yields must not leave an old one behind.
            row.values["given_yield"] = row.values.pop("yield", None)
        if touched := upsert(Quote, rows, run, key=self.key):
            dates, isins = (sorted({row.values[name] for row in touched}) for name in self.key)
            transaction.on_commit(lambda: quotes_imported.send(Quote, dates=dates, isins=isins), robust=True)
        run.link = reverse("bonds:list")


def _offer_series(rows: list[Row], run: Run) -> None:
    registered = set(Series.objects.values_list("isin", flat=True))
    unknown = {row.values.get("listed") for row in rows if row.values["isin"] not in registered}
    if any(listed and listed_terms.could_register(listed) for listed in unknown):
        run.offers_series = True
        run.notice(msg("The list gives their terms, so it can register them too (--create-series)."))
