"""Lets Django empty the database between tests, which the triggers would otherwise refuse."""

import pytest
from django.core.management.commands import flush
from django.db.models.signals import post_migrate

from core.audit import triggers


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    # Access goes by roles, so Django's permissions need not be made again after each flush.
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
    sql_flush = flush.sql_flush

    def without_triggers(style, connection, **options):
        # A flush ends with the post_migrate signal, which puts them back.
        triggers.remove(connection)
        return sql_flush(style, connection, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush, "sql_flush", without_triggers)
        yield
