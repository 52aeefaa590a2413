from datetime import date, datetime
from decimal import Decimal

import pytest

from bonds.jobs import FIX_COUPONS, after_each_window
from bonds.models import Fixing, Rate
from bonds.services import register
from core.audit.models import Entry
from core.jobs.inline import run_pending
from core.jobs.models import Job
from core.jobs.registry import COPENHAGEN
from core.jobs.schedules import enqueue_due
from tests.bonds.support import CAPPED, FOUR_2035, RATCHET, RATCHET_LU, load, load_floaters, load_nykredit

pytestmark = pytest.mark.django_db


def coupons(isin):
    return [str(fixing.coupon_pct) for fixing in Fixing.objects.filter(isin=isin).order_by("valid_from")]


def test_30s_and_40q_are_fixed_from_their_columns_alone():
    # The example's means are 4.81, 5.58, 2.93, 1.82 for CIBOR and 4.42, 4.83, 3.47, 3.52 for the swap rate.
    load_floaters()
    assert coupons(CAPPED) == ["5.35", "5.31", "6", "3.43", "2.32"]
    assert coupons(RATCHET) == ["5.7", "5.42", "5.42", "4.47", "4.47"]
    assert coupons(RATCHET_LU) == ["7.6", "6.47", "6.47"]
    observed = Fixing.objects.get(isin=CAPPED, valid_from=date(2009, 10, 1)).coupon.observations
    assert (len(observed), observed[-1]) == (5, (date(2009, 9, 25), Decimal("1.8350")))


def test_a_corrected_rate_corrects_every_coupon_that_built_on_it():
    load_floaters()
    load("rates", "date,series,value", "2009-03-26,EURSWAP10Y,2.985")
    assert coupons(RATCHET)[3:] == ["4.37", "4.37"]


def test_removing_a_rate_takes_its_fixing_with_it_and_is_on_record(client, table_admin, publisher):
    load_floaters()
    rate = Rate.objects.get(series="CIBOR6M", date=date(2009, 9, 25))
    for user, status in ((publisher, 403), (table_admin, 302)):
        client.force_login(user)
        assert client.post(f"/admin/bonds/rate/{rate.pk}/delete/", {"post": "yes"}).status_code == status
    assert coupons(CAPPED) == ["5.35", "5.31", "6", "3.43"]
    assert Entry.objects.get(action="market_data.removed").details["records"] == [str(rate)]


@pytest.mark.parametrize(
    ("day", "reached"),
    [
        (date(2008, 9, 30), False),
        (date(2008, 10, 1), True),
        (date(2009, 4, 1), False),
        (date(2010, 4, 1), None),
    ],
)
def test_whether_the_cap_is_reached(day, reached):
    load_floaters()
    assert register.look_up([CAPPED], day)[CAPPED].cap_reached is reached


def test_the_next_coupon_is_known_from_its_last_observation():
    load_floaters()
    before, after = (register.look_up([CAPPED], date(2009, 9, day))[CAPPED].next_coupon for day in (24, 25))
    assert (before, after.coupon_pct) == (None, Decimal("2.32"))


def test_many_series_are_looked_up_in_three_queries(django_assert_num_queries):
    load_floaters()
    load_nykredit()
    load("quotes", "date,isin,price", f"2009-09-03,{FOUR_2035},96", f"2009-09-08,{FOUR_2035},97")
    with django_assert_num_queries(3):
        found = register.look_up([CAPPED, RATCHET, FOUR_2035, "DK0009761645", "unknown"], date(2009, 9, 7))
    assert {isin: listing.quote and str(listing.quote.price) for isin, listing in found.items()} == {
        CAPPED: None,
        RATCHET: None,
        FOUR_2035: "96",
        "DK0009761645": "94.7",
    }


def test_the_job_is_due_on_the_bank_day_after_each_window():
    load_floaters(rates=False)
    runs = after_each_window(date(2009, 1, 1), date(2009, 12, 31))
    assert [(run.day, run.params["reset"]) for run in runs] == [
        (date(2009, 3, 27), "2009-04-01"),
        (date(2009, 9, 28), "2009-10-01"),
    ]


def run_schedule(*days):
    for day in days:
        enqueue_due(now=datetime(2009, 9, day, 13, tzinfo=COPENHAGEN))
    run_pending()
    return Job.objects.get(name=FIX_COUPONS)


def test_the_job_fixes_what_is_due():
    load_floaters()
    Fixing.objects.all().delete()
    assert str(run_schedule(27, 28).summary) == "Series with a new coupon: 3."
    assert coupons(CAPPED)[-1] == "2.32"


def test_a_missing_observation_fails_the_job_but_not_the_other_series():
    load_floaters()
    Rate.objects.filter(series="CIBOR6M", date=date(2009, 9, 22)).delete()
    Fixing.objects.all().delete()
    job = run_schedule(27, 28)
    assert job.failed
    assert "22 September 2009" in job.error
    assert (len(coupons(CAPPED)), len(coupons(RATCHET))) == (4, 5)
