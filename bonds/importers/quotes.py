"""`quotes`: the day's prices."""

import re
from dataclasses import replace

from django.db import transaction
from django.urls import reverse
from stdnum import isin

from bonds.importers.cells import DATE, ISIN, parse_isin, parse_price
from bonds.importers.notices import some, tell_of_unknown_series
from bonds.models import Quote
from bonds.signals import quotes_imported
from core.calendars import DANISH
from core.intake.columns import Column, between
from core.intake.numbers import parse_amount, parse_rate
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg


class _FromFundCode(str):
    """An ISIN whose check digit was worked out rather than checked."""


def _parse_isin_or_fund_code(text: str) -> str:
    """Totalkredit's prices name DK0009527293 as DKK000952729: the currency, and no check digit.

    One such code in ten would pass for an ISIN by chance, so the form is looked for first.
    """
    if match := re.fullmatch("DKK([0-9]{9})", text.strip().upper()):
        return _FromFundCode(isin.from_natid("DK", match[1]))
    return parse_isin(text)


@register
class Quotes(Importer):
    kind, title = "quotes", msg("Bond prices")
    monthly = True
    description = msg("Clean prices by day and ISIN, with outstanding amounts and yields where known.")
    key = ("date", "isin")
    labels = {"given_yield": msg("Yield")}
    date_column = "date"
    columns = (
        DATE,
        replace(ISIN, parse=_parse_isin_or_fund_code),
        Column("price", parse_price, danish="kurs", aliases=("spot_price", "pris", "lukkekurs", "slutkurs")),
        Column(
            "outstanding",
            between(parse_amount, 0, 10**12),
            danish="cirkulerende mængde",
            aliases=("cirkulerende", "udestående", "udestående beløb", "outstanding amount"),
            optional=True,
        ),
        Column("yield", between(parse_rate, -99, 1000), danish="effektiv rente", optional=True),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        isins = [row.values["isin"] for row in rows]
        if made := {code for code in isins if isinstance(code, _FromFundCode)}:
            message = msg(
                "Codes of the form DKK and nine digits are read as Danish ISINs: {count:number} ({isins}).",
                count=len(made),
                isins=some(made),
            )
            run.notice(message)
        tell_of_unknown_series(isins, run)
        if closed := {day for day in {row.values["date"] for row in rows} if not DANISH.is_open(day)}:
            run.notice(
                msg("There are prices for days when the exchange is closed: {days}.", days=some(closed))
            )

    def store(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            # A yield belongs to its price, so a file without yields must not leave an old one behind.
            row.values["given_yield"] = row.values.pop("yield", None)
        if touched := upsert(Quote, rows, run, key=self.key):
            dates, isins = (sorted({row.values[name] for row in touched}) for name in self.key)
            transaction.on_commit(lambda: quotes_imported.send(Quote, dates=dates, isins=isins), robust=True)
        run.link = reverse("bonds:list")
