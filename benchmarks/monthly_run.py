"""A month with 2,000 series, from stored quotes to a stored draft, on SQLite.

The baseline is the plain way to do just one part of it: SciPy's root finder on one quote at a time.
"""

import os
import random
import tempfile
import time
from collections.abc import Callable
from datetime import date
from decimal import Decimal

import django
from scipy.optimize import brentq

SERIES = 2000
MONTH = date(2025, 10, 1)


def _store_market() -> None:
    """Made-up series with prices but no yields, so that all 6,000 yields must be solved."""
    from bonds.models import Quote, Rate, Series
    from tables.engine.calendar import Period

    draw, days = random.Random(1), Period(MONTH).days
    series, quotes = [], []
    for number in range(SERIES):
        shape = draw.choice(["annuity"] * 6 + ["serial", "bullet", "bullet"])
        years, coupon = draw.randint(4, 33), Decimal(draw.randint(0, 12)) / 2
        matures = date(MONTH.year + years, draw.choice([1, 4, 7, 10]), 1)
        one = Series(
            isin=f"XX{number:010}",
            name=f"{coupon} % made up {matures.year}",
            currency="EUR" if number % 8 == 0 else "DKK",
            amortisation=shape,
            callable=draw.random() < 0.7,
            coupon=coupon,
            terms_per_year=1 if shape == "bullet" else 4,
            maturity=matures,
        )
        if shape != "bullet" and years <= 30:
            one.loan_years = Decimal(30)
            one.opens, one.closes = date(matures.year - 33, 9, 1), date(matures.year - 31, 8, 31)
        series.append(one)
        for day in days:
            price = Decimal(f"{100 + (float(coupon) - 4) * years / 3 + draw.random():.3f}")
            quotes.append(
                Quote(isin=one.isin, date=day, price=price, outstanding=draw.randint(10**6, 10**10))
            )
    Series.objects.bulk_create(series)
    Quote.objects.bulk_create(quotes)
    values = {"LONG_BOND": 4, "INDEX_REAL": 1, "REFERENCE_AVERAGE": 3, "FX_EUR": 746}
    Rate.objects.bulk_create(Rate(series=n, date=day, value=v) for n, v in values.items() for day in days)


def _build() -> None:
    from core.jobs.inline import run_now
    from tables import jobs
    from tables.engine.calendar import Period

    run_now(jobs.BUILD, jobs.build_params(Period(MONTH)))


def _yields_one_by_one() -> None:
    from bonds.conventions.cashflows import cash_flow
    from bonds.models import Quote, Series

    terms = {one.isin: one.terms for one in Series.objects.all()}
    for quote in Quote.objects.all():
        flow = cash_flow(terms[quote.isin], quote.date)
        arguments = (flow.payment, flow.years, float(quote.price) + flow.accrued)
        brentq(lambda rate, paid, years, dirty: paid @ (1 + rate) ** -years - dirty, -0.5, 1, arguments)


def _seconds(work: Callable[[], None]) -> str:
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return f"{time.process_time() - cpu:.2f} s of CPU time, {time.perf_counter() - wall:.2f} s by the clock"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="config.settings", KONTANT_DATA_DIR=folder, DATABASE_URL="", REDIS_URL=""
        )
        django.setup()
        from django.core.management import call_command

        from tables.models import Edition

        call_command("migrate", verbosity=0)
        _store_market()
        ours = _seconds(_build)
        tables = len(Edition.objects.get().table_names)
        print(f"{SERIES} series on three days to a stored draft of {tables} tables, first run: {ours}")
        print("Target: about 2 s or less")
        print(f"Baseline, the yields alone, one at a time with SciPy: {_seconds(_yields_one_by_one)}")
