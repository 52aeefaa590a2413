"""Large imports: packed rows, and a comparison that is made before the lock is taken."""

import sqlite3
from contextlib import closing, contextmanager
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from api.keys.limits import Limiter
from bonds.models import Quote
from core.errors import InputError
from core.intake import services
from core.intake.packed import PackedRows, floats_in, values_in
from core.intake.registry import importer_of
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.staging import Staged
from tests.api.support import make_key

ISIN, FIRST = "DK0009279887", date(2020, 1, 1)
NUMBERS = st.none() | st.decimals(allow_nan=False, allow_infinity=False)
VALUES = st.fixed_dictionaries({"a": NUMBERS}, optional={"b": st.text(max_size=4) | NUMBERS})
ROWS = st.builds(Row, st.none() | st.integers(1, 9), VALUES, st.sampled_from([None, "Ark1"]))


def history(prices):
    lines = (f"{FIRST + timedelta(day)},{ISIN},{price}" for day, price in enumerate(prices))
    return Source("quotes.csv", "\n".join(["date,isin,price", *lines]).encode())


def counts(done):
    return done.new, done.changed, done.unchanged


@given(st.lists(ROWS, max_size=6), st.sampled_from([1, 130]))
def test_packed_rows_come_back_digit_for_digit(few, times):
    rows = [row for row in few for _ in range(times)]
    packed = PackedRows.of(rows)
    assert repr(list(packed)) == repr(packed[:]) == repr(rows)
    assert list(values_in(packed, "b")) == [row.values.get("b") for row in rows]
    assert list(floats_in(packed, "a")) == [float(row.values["a"] or 0) for row in rows]


def test_rows_past_the_previews_examples_are_counted_and_stored(db):
    assert counts(services.import_file("quotes", history(["95.123456789"] * 300))) == (300, 0, 0)
    done = services.import_file("quotes", history(["95.12345679"] * 100 + ["96.5"] * 330))
    assert counts(done) == (130, 200, 100)
    assert [one["state"] for one in done.examples] == ["changed"] * 50 + ["new"] * 50
    prices = list(Quote.objects.order_by("date").values_list("price", flat=True))
    assert prices == [Decimal("95.12345679")] * 100 + [Decimal("96.5")] * 330


def test_an_import_that_comes_between_is_taken_into_account(db):
    importer, run = importer_of("quotes"), Run(history([95, 96, 97]))
    rows = services.read(importer, run)
    services.import_file("quotes", history([95, 90]))
    assert counts(services.store(importer, rows, run)) == (1, 1, 1)
    assert list(Quote.objects.order_by("date").values_list("price", flat=True)) == [95, 96, 97]


def test_a_worksheet_without_a_column_keeps_what_is_stored_there(db):
    days = [FIRST, FIRST + timedelta(1)]
    for day in days:
        Quote.objects.create(isin=ISIN, date=day, price=90, outstanding=500)
    rows = [
        Row(2, {"isin": ISIN, "date": days[0], "price": Decimal(91)}, "A"),
        Row(2, {"isin": ISIN, "date": days[1], "price": Decimal(92), "outstanding": None}, "B"),
    ]
    Staged(Quote, PackedRows.of(rows), Run(history([])), key=("date", "isin")).store()
    assert list(Quote.objects.order_by("date").values_list("price", "outstanding")) == [(91, 500), (92, None)]


def test_a_number_that_does_not_fit_is_refused_with_its_row(db):
    rows = PackedRows.of([Row(7, {"isin": ISIN, "date": FIRST, "price": Decimal(10**7)})])
    with pytest.raises(InputError, match=r"row 7, price: .* too large"):
        Staged(Quote, rows, Run(history([])), key=("date", "isin"))


@contextmanager
def write_lock_held():
    with closing(sqlite3.connect(connection.settings_dict["NAME"], isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def test_a_file_is_read_and_compared_without_the_write_lock(sqlite_deployment):
    importer, run = importer_of("quotes"), Run(history([95] * 200))
    connection.cursor().execute("PRAGMA busy_timeout = 0")
    with write_lock_held():
        rows = services.read(importer, run)
    assert not Quote.objects.exists()
    assert counts(services.store(importer, rows, run)) == (200, 0, 0)
    assert not connection.cursor().execute("SELECT name FROM sqlite_temp_master").fetchall()


def test_requests_are_served_and_counted_while_an_import_holds_the_lock(sqlite_deployment):
    key, limiter, now = make_key(requests_per_minute=4), Limiter(), timezone.now()
    with write_lock_held():
        assert [limiter.count(key, now).remaining for _ in range(2)] == [3, 2]
        alone = Limiter()
        assert [alone.count(key, now).retry_after_seconds for _ in range(5)] == [None] * 4 + [60]
    later = now + timedelta(seconds=10)
    assert limiter.count(key, later).remaining == 1
    assert [Limiter().count(key, later).retry_after_seconds for _ in range(2)] == [None, 60]
