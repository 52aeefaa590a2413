"""Each part is killed in turn during saves, imports and batches."""

from core.jobs.models import Job
from tests.operations.office import TWO_PARTS, Office
from tests.operations.users import ApiUser, Officer

ANSWERED = {200, 201, 202, 302}


def wait_for_the_thick_of_it(office):
    """Saves never pause; this waits until an import is being stored and a batch is under way too."""
    importing = Job.objects.filter(name="intake.import", state="running")
    batch = Job.objects.filter(name="batches.value", finished_at=None)
    office.wait_for(lambda: importing.exists() and batch.exists(), "an import and a batch at once")
    return len(office.requests)


def test_all_that_was_acknowledged_is_there_once_and_nothing_is_half_there(deployment):
    deployment.spawn("beat")
    workers, web = deployment.workers(2), deployment.web()
    office = Office(web, officers=2, api_clients=1, batch_sheets=TWO_PARTS, think_seconds=0.05)
    with office.at_work():
        start = wait_for_the_thick_of_it(office)
        for worker in workers:
            worker.kill()
        office.wait_for_rounds(of=(Officer, ApiUser))
        for worker in workers:
            worker.start(wait=False)
        office.wait_for_rounds()

        wait_for_the_thick_of_it(office)
        deployment.redis.kill()
        office.wait_for_rounds(3, of=(Officer, ApiUser))
        deployment.redis.start()
        office.wait_for_rounds()
        assert set(office.statuses(start)) <= ANSWERED, "Users need neither Redis nor workers to save."

        start = wait_for_the_thick_of_it(office)
        deployment.postgres.kill()
        office.wait_for(lambda: office.statuses(start)[503] >= 10, "the outage to be felt")
        deployment.restart_postgres()
        office.wait_for_rounds()
        assert set(office.statuses(start)) <= ANSWERED | {503, None}

        start = wait_for_the_thick_of_it(office)
        web.restart()
        office.wait_for_rounds()
        assert office.statuses(start)[None]

    assert office.ledger.faults() == {}
    assert Job.objects.filter(attempts__gt=1).exists()


def test_the_same_when_the_one_process_of_the_default_installation_is_killed(sqlite_deployment):
    web = sqlite_deployment.web()
    office = Office(web, officers=2, api_clients=1, batch_sheets=TWO_PARTS, think_seconds=0.05)
    with office.at_work():
        wait_for_the_thick_of_it(office)
        web.restart()
        office.wait_for_rounds()
    assert set(office.statuses()) <= ANSWERED | {None}
    assert office.statuses()[None]
    assert office.ledger.faults() == {}
