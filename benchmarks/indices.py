"""Five years of the six indices for 2,000 series, beside reading their prices; and then one new day."""

import sys
import time
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

import numpy as np

from benchmarks.database import scratch_database
from core.calendars import DANISH

LAST = date(2025, 6, 6)


def _seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _fill(count: int, days: list[date]) -> Callable[[date], None]:
    """Made-up callables, drawn on every term and with one price in fifty missing. Returns `add_prices`."""
    from django.db import connection, transaction

    from bonds.models import Series
    from portfolios.returns.models import PublishedDrawing

    random, isins = np.random.default_rng(1), [f"DK{number:010}" for number in range(count)]
    Series.objects.bulk_create(
        Series(
            isin=isin,
            callable=True,
            coupon=number % 12 / 2,
            maturity=date(2028 + number % 25, 1 + 3 * (number % 4), 1),
            interest_only_years=10 * (number % 7 == 0),
            loan_years=30,
        )
        for number, isin in enumerate(isins)
    )
    terms = [date(year, month, 1) for year in range(days[0].year, LAST.year + 1) for month in (1, 4, 7, 10)]
    PublishedDrawing.objects.bulk_create(
        PublishedDrawing(isin=isin, date=term, drawn_pct=2) for isin in isins for term in terms
    )
    prices, amounts = random.uniform(85, 106, count), random.integers(1, 2000, count) * 10**7

    def add_prices(day: date) -> None:
        prices[:] += random.normal(0, 0.1, count)
        rows = zip(isins, prices.round(3).tolist(), amounts.tolist(), random.random(count), strict=True)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.executemany(
                "INSERT INTO bonds_quote (date, isin, price, outstanding) VALUES (%s, %s, %s, %s)",
                [(day.isoformat(), isin, price, amount) for isin, price, amount, luck in rows if luck > 0.02],
            )

    with transaction.atomic():
        for day in days:
            add_prices(day)
    return add_prices


def main(series: int = 2000, years: int = 5) -> None:
    with scratch_database():
        from bonds.models import Quote
        from core.collecting import collecting_seldom
        from core.jobs.inline import run_pending
        from portfolios.indices.changes import note_change
        from portfolios.indices.models import IndexDay
        from portfolios.returns.history import quote_rows

        def update(since: date) -> None:
            note_change(since)
            run_pending()

        days = DANISH.days_between(LAST - timedelta(365 * years), LAST)
        add_prices = _fill(series, days)
        with collecting_seldom():
            as_floats = _seconds(lambda: quote_rows(Quote.objects.all()))
            as_stored = _seconds(lambda: list(Quote.objects.values_list("isin", "date", "price")))
        whole = _seconds(lambda: update(days[0]))
        # The next 25 trading days hold a monthly and a quarterly rebalancing, and a term date.
        new_days = []
        for day in (DANISH.add_days(LAST, step) for step in range(1, 26)):
            add_prices(day)
            new_days.append(_seconds(lambda: update(day)))  # noqa: B023
        if IndexDay.objects.filter(index="total", return_pct__isnull=False).count() != len(days) + 24:
            sys.exit("The total index lacks days.")
    print(f"Reading {len(days):,} days' prices of {series:,} series, as floats: {as_floats:.2f} s")
    print(f"Reading them as decimals: {as_stored:.2f} s")
    print(f"The job, from stored prices to stored values and members of six indices: {whole:.2f} s")
    print(f"That is {whole / as_floats:.1f} times the quicker reading (target: at most 3)")
    print(f"One new day: median {np.median(new_days):.2f} s, slowest {max(new_days):.2f} s (target: under 1)")
