from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from core.audit.log import SCHEDULE, history, record
from core.audit.models import Entry
from core.messages import msg


def test_an_entry_says_who_did_what_to_what(owner, colleague):
    record("user.changed", actor=owner, subject=colleague, rate=Decimal("1.50"), day=date(2009, 10, 7))
    record("user.changed", actor=owner, subject=owner)

    [entry] = history(colleague)
    assert (entry.action, entry.actor, entry.subject_name) == ("user.changed", owner, "colleague")
    assert entry.details == {"rate": "1.50", "day": "2009-10-07"}
    assert entry.institution == colleague.institution


@pytest.mark.parametrize(("actor", "name"), [(None, "operator"), (SCHEDULE, "schedule")])
def test_an_act_without_a_user_is_the_operators_or_the_schedules(db, actor, name):
    entry = record("data.imported", actor=actor, subject="quotes.csv", notice=msg("row {row}", row=2))
    assert (entry.actor, entry.actor_name, entry.details) == (None, name, {"notice": "row 2"})


def test_an_entry_keeps_the_name_that_the_user_had(owner):
    record("data.imported", actor=owner)
    owner.username = "renamed"
    owner.save()
    assert Entry.objects.get().actor_name == "owner"


def test_an_act_that_is_rolled_back_leaves_no_entry(db):
    with transaction.atomic():
        record("data.imported", actor=None)
        transaction.set_rollback(True)
    assert not Entry.objects.exists()
