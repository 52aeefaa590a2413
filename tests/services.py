"""Fixtures for tests with real PostgreSQL, Redis, workers and web server, and `--postgres`."""

import shutil
import uuid
from contextlib import contextmanager

import pytest

from tests.processes import NotInstalledError, Postgres, Redis
from tests.support import unavailable


def pytest_addoption(parser):
    parser.addoption(
        "--postgres",
        action="store_true",
        help="Run every test on a PostgreSQL that is started for the purpose.",
    )


@pytest.hookimpl(trylast=True)
def pytest_configure(config):
    only_distributes = config.getoption("dist", "no") != "no" and not hasattr(config, "workerinput")
    if not config.getoption("postgres") or only_distributes:
        return
    from config.environment import database_settings
    from tests.deployment import use_database

    try:
        server = Postgres()
    except NotInstalledError as error:
        raise pytest.UsageError(f"--postgres: {error}") from None
    config.add_cleanup(server.remove)
    url = server.start().create_database("kontant")
    use_database(database_settings(url, server.folder) | {"CONN_MAX_AGE": 0})


@contextmanager
def _required():
    try:
        yield
    except NotInstalledError as error:
        unavailable(str(error))


@pytest.fixture(scope="session")
def _postgres_with_template(tmp_path_factory):
    """A server apart from that of `--postgres`, since tests kill it."""
    from tests.deployment import Deployment

    with _required():
        server = Postgres()
    try:
        url = server.start().create_database("migrated")
        Deployment(tmp_path_factory.mktemp("migrated"), url).run("migrate")
        yield server
    finally:
        server.remove()


@pytest.fixture(scope="session")
def _migrated_sqlite(tmp_path_factory):
    from tests.deployment import Deployment

    template = Deployment(tmp_path_factory.mktemp("migrated"))
    template.run("migrate")
    return template.data_dir


@pytest.fixture
def postgres(_postgres_with_template):
    server = _postgres_with_template
    return server if server.running else server.start()


@pytest.fixture
def redis_server(tmp_path):
    with _required():
        server = Redis(tmp_path)
    yield server.start()
    server.kill()


@pytest.fixture
def _operate(request, settings, django_db_blocker, monkeypatch):
    """Make a deployment the one that the test's own ORM calls and `enqueue` reach."""
    from core.jobs import dispatch

    @contextmanager
    def operate(deployment):
        if {"db", "transactional_db"} & set(request.fixturenames):
            pytest.fail("A deployment has its own database: use neither `db` nor fixtures that do.")
        settings.REDIS_URL = deployment.env.get("REDIS_URL", "")
        settings.DATA_DIR = deployment.data_dir
        settings.JOB_LEASE_SECONDS = float(deployment.env["KONTANT_JOB_LEASE_SECONDS"])
        deployment.env["KONTANT_SECRET_KEY"] = settings.SECRET_KEY
        dispatch.forget_outage()
        # On a busy machine a send can take over a second, and not every test has a sweep to make up for it.
        monkeypatch.setattr(dispatch, "SEND_WAIT_SECONDS", 20)
        try:
            with django_db_blocker.unblock(), deployment.connected():
                yield deployment
        finally:
            deployment.close()
            for process in deployment.processes:  # pytest shows these if the test failed.
                print(f"--- {process.log_path.name}\n{process.log[-6000:]}")

    return operate


@pytest.fixture
def deployment(tmp_path, postgres, redis_server, _operate):
    """A migrated, empty installation on PostgreSQL and Redis, with nothing else started."""
    from tests.deployment import Deployment

    url = postgres.create_database(f"site_{uuid.uuid4().hex}", template="migrated")
    with _operate(Deployment(tmp_path, url, postgres, redis_server)) as started:
        yield started


@pytest.fixture
def sqlite_deployment(tmp_path, _migrated_sqlite, _operate):
    """The same with the defaults: SQLite, and no Redis."""
    from tests.deployment import Deployment

    shutil.copytree(_migrated_sqlite, tmp_path / "data")
    with _operate(Deployment(tmp_path)) as started:
        yield started


@pytest.fixture
def job_runner(transactional_db):
    """Run queued jobs in the background, as the server does without Redis."""
    from core.jobs.runner import Runner

    runner = Runner(schedules=False)
    runner.start()
    yield runner
    runner.stop()


@pytest.fixture(autouse=True)
def _no_jobs_left_over():
    """Ids are reused after a rollback, so one test's queued jobs must not reach the next."""
    from core.jobs import dispatch

    dispatch.queued_here.clear()
