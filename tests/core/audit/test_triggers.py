import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from core.accounts.models import Institution, User
from core.audit import triggers
from core.audit.log import record
from core.audit.models import Entry


def refused(change, message):
    with pytest.raises(IntegrityError, match=message), transaction.atomic():
        change()


def run(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)


@pytest.mark.parametrize("sql", ["UPDATE audit_entry SET action = 'other'", "DELETE FROM audit_entry"])
def test_the_database_refuses_to_change_the_log(db, sql):
    record("data.imported", actor=None)
    refused(lambda: run(sql), "The audit log cannot be changed")
    assert Entry.objects.get().action == "data.imported"


def test_the_databases_own_short_cut_is_refused_too(transactional_db):
    record("data.imported", actor=None)
    short_cut = {
        "sqlite": "INSERT OR REPLACE INTO audit_entry SELECT * FROM audit_entry",
        "postgresql": "TRUNCATE audit_entry",
    }
    refused(lambda: run(short_cut[connection.vendor]), "The audit log cannot be changed")


def test_the_log_is_still_guarded_after_its_table_is_made_anew(transactional_db):
    call_command("migrate", "audit", "zero", verbosity=0)
    call_command("migrate", verbosity=0)
    record("data.imported", actor=None)
    refused(lambda: run("DELETE FROM audit_entry"), "The audit log cannot be changed")


@pytest.fixture
def guard(owner, outsider, monkeypatch):
    """Guards a model for one test; the test's rollback takes the triggers away again."""
    monkeypatch.setattr(triggers, "_GUARDS", {})

    def guard_(model, **options):
        triggers.refuse_changes(model, "It's closed.", **options)
        triggers.install(connection)

    return guard_


def test_a_row_can_be_changed_until_it_is_finished(guard):
    guard(User, when="NOT {row}.is_active", except_fields=("email",))
    owner = User.objects.filter(username="owner")

    assert owner.update(is_active=False, first_name="before") == 1
    refused(lambda: owner.update(first_name="after"), "It's closed")
    refused(lambda: owner.update(is_active=True), "It's closed")
    assert owner.update(email="new@example.org") == 1
    assert User.objects.get(username="outsider").delete()[0] == 1


def test_the_parts_of_a_finished_whole_cannot_be_added_to_or_moved(guard):
    closed, other = Institution.objects.order_by("name")
    in_closed = "(SELECT name FROM accounts_institution WHERE id = {row}.institution_id) = 'Lender A'"
    guard(User, when=in_closed, inserts=True)

    refused(lambda: User.objects.create(username="new", institution=closed), "It's closed")
    refused(lambda: User.objects.filter(institution=other).update(institution=closed), "It's closed")
    refused(lambda: User.objects.filter(institution=closed).update(institution=other), "It's closed")
    assert User.objects.create(username="new", institution=other).pk
