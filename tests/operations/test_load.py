"""Many at once while editions are published: the short form of benchmarks/load.py."""

import re

from tests.operations.office import TWO_PARTS, Office
from tests.operations.users import ApiUser


def check_under_load(site, office):
    with office.at_work():
        for _ in range(3):
            office.wait_for_rounds(2, of=ApiUser)
            office.publish_correction()
        office.wait_for_rounds(2, of=ApiUser)
    assert set(office.statuses()) <= {200, 201, 202, 302}
    assert office.ledger.faults() == {}
    assert len(office.ledger.editions_seen()) == 4
    assert office.ledger.batches
    assert office.ledger.imported
    logs = "".join(process.log for process in site.processes)
    assert "Traceback" not in logs
    assert not re.search(r"Prøvevej|officer0|\b(512217|856289)\b", logs)


def test_twenty_officers_and_five_clients_meet_no_error_and_no_mixed_editions(deployment):
    deployment.spawn("beat")  # A busy server may give up on Redis, and leave a job to the sweep.
    deployment.workers(2)
    office = Office(deployment.web(), officers=20, api_clients=5, batch_sheets=TWO_PARTS, think_seconds=0.1)
    check_under_load(deployment, office)


def test_five_officers_and_more_on_sqlite_meet_no_lock(sqlite_deployment):
    web = sqlite_deployment.web(KONTANT_JOB_LEASE_SECONDS="30")
    check_under_load(sqlite_deployment, Office(web, officers=5, api_clients=2, batch_sheets=TWO_PARTS))
