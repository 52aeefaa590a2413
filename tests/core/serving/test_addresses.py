"""The forms of REDIS_URL and DATABASE_URL that operators bring, and the versions behind them."""

import pytest
from django.db import connection

from config import environment
from core.jobs.models import Job
from core.jobs.services import enqueue
from core.serving.database import find_fault
from tests.core.jobs import handlers
from tests.processes import free_port, wait_until
from tests.support import ROOT


def test_jobs_are_sent_and_run_with_options_in_the_redis_address(deployment, settings, monkeypatch):
    given = f"redis://127.0.0.1:{deployment.redis.port}?db=1&socket_timeout=5&socket_keepalive=true"
    monkeypatch.setenv("REDIS_URL", given)
    deployment.env["REDIS_URL"], settings.REDIS_URL = given, environment.redis_url()
    job = enqueue("test.store")
    assert list(wait_until(lambda: deployment.redis.client().info("keyspace"), 20)) == ["db1"]
    deployment.workers(include=handlers.MODULE)
    wait_until(Job.objects.filter(pk=job.pk, state="succeeded").exists)


@pytest.mark.parametrize(
    ("given", "url", "options"),
    [
        ("redis://localhost/0?db=2&socket_timeout=2.5", "redis://localhost/2", {"socket_timeout": 2.5}),
        (
            "redis://:a;b@localhost?retry_on_timeout=False",
            "redis://:a%3Bb@localhost",
            {"retry_on_timeout": False},
        ),
        ("rediss://localhost?ssl_cert_reqs=CERT_NONE", "rediss://localhost?ssl_cert_reqs=none", {}),
        ("redis://localhost?ssl_ca_certs=a", "rediss://localhost?ssl_ca_certs=a&ssl_cert_reqs=required", {}),
    ],
)
def test_a_redis_address_is_put_in_the_form_that_both_clients_read(monkeypatch, given, url, options):
    monkeypatch.setenv("REDIS_URL", given)
    assert (environment.redis_url(), environment.redis_options()) == (url, options)


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("?sokcet_timeout=5", "the option 'sokcet_timeout'"),
        ("?password=hemmelig", "the option 'password'"),
        ("?socket_timeout=soon", "socket_timeout"),
        ("?socket_timeout=1", "socket_timeout"),
        ("?ssl_cert_reqs=maybe", "ssl_cert_reqs"),
        ("?db=first", "number of a database"),
        ("/jobs", "number of a database"),
    ],
)
def test_a_redis_option_that_would_not_work_is_refused(monkeypatch, ending, words):
    monkeypatch.setenv("REDIS_URL", f"redis://localhost{ending}")
    with pytest.raises(environment.SettingError, match=words) as refusal:
        environment.redis_url()
    assert "hemmelig" not in str(refusal.value)


def test_a_redis_without_the_commands_of_6_2_is_refused_and_shown_in_the_probe(
    sqlite_deployment, redis_server, client, settings
):
    redis_server.command += ["--rename-command", "ZRANGE", ""]
    settings.REDIS_URL = redis_server.restart().url
    done = sqlite_deployment.run("worker", check=False, REDIS_URL=redis_server.url)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert "Redis 6.2 or later" in done.stderr
    probe = client.get("/readyz").json()
    assert (probe["status"], probe["redis"]) == ("degraded", "unsupported")


@pytest.mark.parametrize(
    ("hosts", "names", "ports"),
    [
        ("one:5432,two:5433", "one,two", "5432,5433"),
        ("one,two:5433", "one,two", ",5433"),
        ("[::1]:5432,127.0.0.1", "::1,127.0.0.1", "5432,"),
    ],
)
def test_several_database_hosts_each_keep_their_port(hosts, names, ports):
    found = environment.database_settings(f"postgresql://user:a,b%40c@{hosts}/kontant?sslmode=require", ROOT)
    assert (found["HOST"], found["PORT"], found["PASSWORD"]) == (names, ports, "a,b@c")
    assert found["OPTIONS"].items() >= {"sslmode": "require", "target_session_attrs": "read-write"}.items()


def test_a_bad_port_among_several_hosts_is_refused():
    with pytest.raises(environment.SettingError, match="DATABASE_URL"):
        environment.database_settings("postgres://one:5432,two:port/kontant", ROOT)


def test_the_second_database_host_answers_when_the_first_is_down(deployment):
    url = deployment.env["DATABASE_URL"].replace("@", f"@127.0.0.1:{free_port()},")
    assert deployment.run("migrate", "--check", DATABASE_URL=url).returncode == 0


def test_a_database_that_is_too_old_is_named_with_its_version(db, monkeypatch):
    monkeypatch.setattr(connection, "get_database_version", lambda: (3, 30, 1))
    fault = find_fault()
    assert (fault.code, "or later is required (found 3.30.1)" in fault.advice) == ("unsupported", True)
