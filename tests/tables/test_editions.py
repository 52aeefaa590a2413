from datetime import date
from decimal import Decimal as D

import pytest

from core.errors import InputError
from tables import editions
from tables.models import EditionContent
from tests.tables.support import draft_edition, publish_edition

pytestmark = pytest.mark.django_db
OTHER = ["DKK callable 6 30 7"]


@pytest.mark.parametrize(
    ("day", "valid_from"),
    [("10-07", "10-07"), ("10-21", "10-07"), ("10-22", "10-22"), ("11-06", "10-22"), ("11-07", "11-07")],
)
def test_an_edition_is_in_force_from_its_first_day_until_the_next(day, valid_from):
    publish_edition("2009-11")
    publish_edition("2009-10")
    publish_edition("2009-10", extraordinary=True)
    assert editions.in_force(date.fromisoformat(f"2009-{day}")).valid_from.isoformat() == f"2009-{valid_from}"


def test_a_day_before_the_first_edition_is_refused_and_drafts_do_not_count():
    draft = draft_edition("2009-09")
    with pytest.raises(InputError, match="none is published yet"):
        editions.in_force(date(2009, 10, 6))
    publish_edition("2009-10")
    with pytest.raises(InputError, match="the first is from 7 October 2009"):
        editions.in_force(date(2009, 10, 6))
    with pytest.raises(InputError, match="no published edition"):
        editions.snapshot(draft.pk)


def test_a_loaded_edition_costs_one_query(django_assert_num_queries):
    publish_edition()
    first = editions.in_force(date(2009, 10, 12))
    with django_assert_num_queries(1):
        assert editions.in_force(date(2009, 10, 30)) is first
    assert (first.read("A", D(6), 330).price, first.euro_rate) == (D("83.15"), D("744.5"))


def test_a_correction_takes_over_at_once_and_the_old_edition_stays_readable():
    old = publish_edition()
    assert editions.in_force(date(2009, 10, 12)).id == old.pk
    new = publish_edition(averages=OTHER, reason="A wrong average")
    assert editions.in_force(date(2009, 10, 12)).id == new.pk
    assert editions.snapshot(old.pk).read("A", D(6), 330).price == D("83.15")


@pytest.mark.parametrize("extraordinary", [False, True])
def test_an_edition_is_stale_from_the_next_seventh(extraordinary):
    edition = publish_edition(extraordinary=extraordinary)
    assert editions.staleness(edition, date(2009, 11, 6)) is None
    assert "7 November 2009" in str(editions.staleness(edition, date(2009, 11, 7)))


def test_cells_that_do_not_match_their_digest_are_never_read():
    draft = draft_edition(averages=["DKK callable 6 30 7.77"])
    content = EditionContent.objects.get()
    content.tables[0]["columns"][0]["prices"][0] = "50.00"
    content.save()
    with pytest.raises(editions.DamagedEdition):
        editions.tables_of(draft)
