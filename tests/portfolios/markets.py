"""Small made-up markets for the tests of holdings and indices."""

import json
from datetime import date
from decimal import Decimal

from django.test import TestCase

from bonds.conventions.cashflows import Purchase, cash_flows
from bonds.conventions.yields import clean_prices_from_yields
from bonds.models import Quote, Series
from core.calendars import DANISH
from core.jobs.inline import run_pending
from demo.files import with_check_digit
from portfolios.indices.changes import note_change
from tests.bonds.support import load
from tests.support import run_command

BILLION = 10**9


def day(text):
    return date.fromisoformat(text)


def days(first, last):
    return DANISH.days_between(day(first), day(last))


def series(coupon=4, maturity="2053-10-01", **terms):
    """A callable annuity that pays quarterly, unless told otherwise. Returns its ISIN."""
    isin = with_check_digit(f"DK000000{Series.objects.count() + 1:03}")
    fields = {"name": f"{coupon} % {maturity[:4]}", "callable": True} | terms
    Series.objects.create(isin=isin, coupon=Decimal(str(coupon)), maturity=day(maturity), **fields)
    return isin


def bullet(coupon=4, maturity="2030-01-01", **terms):
    return series(
        coupon, maturity, **{"amortisation": "bullet", "callable": False, "terms_per_year": 1} | terms
    )


def quote(isin, prices, outstanding=10 * BILLION):
    """`prices` are by day."""
    prices = {day(key) if isinstance(key, str) else key: price for key, price in prices.items()}
    Quote.objects.bulk_create(
        Quote(isin=isin, date=key, price=Decimal(f"{price:.8f}"), outstanding=outstanding)
        for key, price in prices.items()
    )
    note_change(min(prices))


def at_yield(isin, trade_dates, yield_pct):
    terms = Series.objects.get(isin=isin).terms
    flows = cash_flows([Purchase(terms, one) for one in trade_dates])
    return dict(zip(trade_dates, clean_prices_from_yields(flows, [yield_pct] * len(flows)), strict=True))


def imported(kind, *lines):
    """With all that an import sets off."""
    with TestCase.captureOnCommitCallbacks(execute=True):
        done = load(kind, *lines)
    run_pending()
    return done


def index(name, first, last, *options):
    out, _ = run_command("bond_index", name, "--from", first, "--to", last, "--format", "json", *options)
    return json.loads(out)


def holdings_file(folder, nominals):
    path = folder / "holdings.csv"
    path.write_text("isin,nominal\n" + "".join(f"{isin},{amount}\n" for isin, amount in nominals.items()))
    return path


def portfolio(folder, nominals, trade_date, *options):
    file = holdings_file(folder, nominals)
    return json.loads(run_command("portfolio", file, "--date", trade_date, "--format", "json", *options)[0])


def notes(row):
    return " ".join(row["notes"])
