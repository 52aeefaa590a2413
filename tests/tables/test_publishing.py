from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from core.audit.log import history
from core.errors import InputError
from tables import publishing
from tables.models import Edition, EditionContent, Status
from tests.tables.support import draft_edition, publish_edition

pytestmark = pytest.mark.django_db
OTHER = ["DKK callable 6 30 7"]


def in_review(actor=None, **options):
    edition = draft_edition(actor=actor, **options)
    publishing.submit(edition, actor=actor)
    return edition


def test_the_way_to_publication_is_logged(table_admin, publisher):
    edition = in_review(table_admin)
    publishing.publish(edition, user=publisher)
    assert [(entry.action, entry.actor_name) for entry in history(edition)] == [
        ("edition.published", "publisher"),
        ("edition.submitted", "table-admin"),
        ("edition.built", "table-admin"),
    ]


def test_a_draft_must_go_through_review(publisher):
    with pytest.raises(InputError, match="Draft"):
        publishing.publish(draft_edition(), user=publisher)


def test_only_a_publisher_publishes(table_admin):
    with pytest.raises(InputError, match="Only a publisher"):
        publishing.publish(in_review(), user=table_admin)


def test_the_builder_may_not_publish_unless_the_installation_allows_it(publisher, settings):
    edition = in_review(publisher)
    with pytest.raises(InputError, match="another publisher"):
        publishing.publish(edition, user=publisher)
    settings.PUBLISH_OWN_EDITIONS = True
    publishing.publish(edition, user=publisher)
    assert Edition.objects.current().get() == edition


def test_building_again_keeps_a_like_draft_and_replaces_an_unlike_one():
    first = draft_edition()
    assert draft_edition() == first
    second = draft_edition(averages=OTHER)
    assert dict(Edition.objects.values_list("pk", "status")) == {first.pk: "discarded", second.pk: "draft"}


def test_a_replaced_draft_cannot_be_published_from_a_page_left_open(publisher):
    seen = in_review()
    draft_edition(averages=OTHER)
    with pytest.raises(InputError, match="Discarded"):
        publishing.publish(seen, user=publisher)


def test_publishing_the_same_tables_again_changes_nothing():
    assert publish_edition() == publish_edition() == Edition.objects.get()


def test_a_correction_needs_a_reason_and_names_what_it_corrects(publisher):
    old, new = publish_edition(), in_review(averages=OTHER)
    with pytest.raises(InputError, match="while you were reviewing"):
        publishing.publish(new, user=publisher, reason="A wrong average")
    with pytest.raises(InputError, match="give a reason"):
        publishing.publish(new, user=publisher, reason=" ", supersedes_id=old.pk)
    publishing.publish(new, user=publisher, reason="A wrong average", supersedes_id=old.pk)
    old.refresh_from_db()
    assert (old.superseded_by, old.superseded_at) == (new, new.published_at)


def test_a_poller_misses_nothing_even_when_the_clock_steps_back(monkeypatch):
    october, november = publish_edition("2009-10"), publish_edition("2009-11")
    seen = november.published_at
    assert not Edition.objects.changed_since(seen)
    monkeypatch.setattr(timezone, "now", lambda: seen - timedelta(hours=1))
    correction = publish_edition("2009-10", OTHER, reason="A wrong average")
    assert list(Edition.objects.changed_since(seen)) == [october, correction]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE tables_edition SET status = 'draft', published_at = NULL",
        "UPDATE tables_edition SET valid_from = '2009-10-01'",
        "DELETE FROM tables_edition",
        "UPDATE tables_editioncontent SET tables = '[]'",
        "UPDATE tables_editioncontent SET inputs = NULL",
        "DELETE FROM tables_editioncontent",
    ],
)
def test_the_database_refuses_to_change_a_published_edition(statement):
    publish_edition()
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        connection.cursor().execute(statement)
    assert EditionContent.objects.get().tables


def test_the_database_refuses_two_uncorrected_editions_of_one_day():
    publish_edition()
    draft = Edition.objects.filter(pk=draft_edition(averages=OTHER).pk)
    with pytest.raises(IntegrityError), transaction.atomic():
        draft.update(status=Status.PUBLISHED, published_at=timezone.now())
