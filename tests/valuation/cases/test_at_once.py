"""Editors in threads of their own, on databases that really commit."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from core.accounts.models import Institution
from valuation.cases import services
from valuation.cases.locking import ConflictError, Ticket


@pytest.mark.parametrize("database", ["sqlite_deployment", "deployment"])
def test_of_six_who_save_the_same_version_one_is_stored(request, database):
    request.getfixturevalue(database)
    case = services.create_draft(Institution.objects.create(name="Lender"), {}, actor="officer")
    together = threading.Barrier(6)

    def save(name):
        together.wait()
        try:
            return services.save_draft(case, {"reference": name}, Ticket(1, name, 1), address="", actor=name)
        except ConflictError:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        (winner,) = filter(None, pool.map(save, "abcdef"))
    case.refresh_from_db()
    assert (case.version, case.draft["reference"]) == (2, winner.reference)
