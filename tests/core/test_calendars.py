import csv
from datetime import date, datetime, timedelta

import pytest
import QuantLib as ql

from core.calendars import DANISH, TARGET


@pytest.mark.parametrize(
    ("day", "is_open"),
    [
        pytest.param(date(2008, 5, 2), True, id="Friday after Ascension before 2009"),
        pytest.param(date(2009, 5, 22), False, id="Friday after Ascension from 2009"),
        pytest.param(date(2023, 5, 5), False, id="the last Store Bededag"),
        pytest.param(date(2024, 4, 26), True, id="Store Bededag abolished"),
        pytest.param(date(2025, 5, 1), True, id="1 May"),
        pytest.param(date(2025, 4, 17), False, id="Maundy Thursday"),
        pytest.param(date(2025, 6, 5), False, id="Constitution Day"),
        pytest.param(date(2025, 12, 24), False, id="Christmas Eve"),
        pytest.param(date(2025, 12, 31), False, id="New Year's Eve"),
    ],
)
def test_danish_bank_days(day, is_open):
    assert DANISH.is_open(day) is is_open


@pytest.mark.parametrize(("ours", "theirs"), [(DANISH, ql.Denmark()), (TARGET, ql.TARGET())])
def test_every_day_for_sixty_years_agrees_with_quantlib(ours, theirs):
    days = (date(1999, 1, 1) + timedelta(n) for n in range(60 * 365))
    assert [d for d in days if ours.is_open(d) != theirs.isBusinessDay(ql.Date.from_date(d))] == []


def test_counting_across_easter():
    wednesday, saturday, tuesday = date(2025, 4, 16), date(2025, 4, 19), date(2025, 4, 22)
    assert DANISH.add_days(wednesday, 1) == DANISH.on_or_after(saturday) == tuesday
    assert DANISH.add_days(tuesday, -1) == DANISH.on_or_before(saturday) == wednesday
    assert DANISH.days_before(date(2025, 4, 23), 3) == [date(2025, 4, 15), wednesday, tuesday]


def test_the_bank_days_are_those_with_exchange_rates_and_the_first_of_may(real_files):
    with (real_files / "statbank-fx.csv").open() as file:
        days = {datetime.strptime(r["TID"], "%YM%mD%d").date() for r in csv.DictReader(file, delimiter=";")}
    assert set(DANISH.days_between(min(days), max(days))) ^ days == {date(2025, 5, 1)}
