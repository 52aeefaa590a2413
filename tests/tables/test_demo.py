from datetime import date
from decimal import Decimal as D

import pytest

from demo import helper
from demo import tables as demo
from tables import editions
from tables.engine.calendar import Period
from tables.models import Edition
from tables.review import review

pytestmark = pytest.mark.django_db


def test_the_demo_has_the_worked_edition_then_full_ones_and_a_draft():
    demo.load(date(2010, 3, 6))
    worked = editions.in_force(date(2009, 10, 12))
    assert (worked.read("A", D(6), 330).price, worked.read("C", D(8)).price) == (D("83.15"), 92)
    newest = editions.in_force(date(2010, 3, 6))
    assert (newest.valid_from, len(newest.tables)) == (date(2010, 2, 7), 15)
    assert newest.euro_rate
    draft = Edition.objects.pending().get()
    assert (draft.valid_from, review(draft).last.pk) == (date(2010, 3, 7), newest.id)
    assert not Edition.objects.filter(made_up=False)


def test_editions_built_ahead_in_another_process_are_those_built_here():
    today = date(2010, 1, 8)
    with helper.running():
        demo.build_ahead(today)
        demo.load(today)
    published = Edition.objects.current().filter(valid_from__gt=date(2009, 10, 7)).order_by("valid_from")
    months = (date(2009, 11, 1), date(2009, 12, 1), date(2010, 1, 1))
    assert [one.digest for one in published] == [demo._draft(Period(m), today).digest for m in months]


def test_loading_it_on_a_later_day_only_adds_what_is_missing():
    for day in (date(2009, 12, 6), date(2009, 12, 6), date(2010, 1, 7)):
        demo.load(day)
    found = Edition.objects.values_list("valid_from__month", "status")
    assert list(found) == [(2, "review"), *((month, "published") for month in (1, 12, 11, 10))]
