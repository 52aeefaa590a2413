import re

import pytest

from config import environment
from tests.deployment import Deployment
from tests.processes import free_port
from tests.support import ROOT

KEY = "$" + "made-up-for-a-test-" * 3
PRODUCTION = {"KONTANT_ALLOWED_HOSTS": "kontant.example", "KONTANT_SECRET_KEY": KEY}


@pytest.fixture
def refusal(tmp_path):
    def run(*arguments, **env):
        done = Deployment(tmp_path).run(*arguments, check=False, **env)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1), done.stderr
        return done.stderr

    return run


def test_djangos_deployment_checks_are_clean(tmp_path, settings):
    done = Deployment(tmp_path).run("check", "--deploy", "--fail-level", "WARNING", **PRODUCTION)
    assert "no issues" in done.stdout
    assert not [check for check in settings.SILENCED_SYSTEM_CHECKS if check.startswith("security.")]


@pytest.mark.parametrize(
    ("env", "message"),
    [
        ({"KONTANT_ALLOWED_HOSTS": "kontant.example"}, "KONTANT_SECRET_KEY must be set"),
        (PRODUCTION | {"KONTANT_SECRET_KEY": "secret"}, "at least 50"),
        (PRODUCTION | {"KONTANT_DEBUG": "1"}, "KONTANT_DEBUG cannot be on"),
        ({"KONTANT_DATA_DIR": str(ROOT / "manage.py")}, "The data folder"),
        ({}, "The database is not set up. Run `kontantvurdering migrate`"),
    ],
)
def test_a_half_made_installation_does_not_start(refusal, env, message):
    assert message in refusal("serve", "--port", free_port(), **env)


def test_listening_beyond_loopback_needs_a_host_name(refusal):
    # The database is not migrated, so nothing could listen even if this guard were broken.
    assert "set KONTANT_ALLOWED_HOSTS" in refusal("serve", "--host", "0.0.0.0")


def test_a_worker_needs_redis(refusal):
    assert "REDIS_URL is not set" in refusal("worker")


def test_any_command_words_a_database_that_is_unmigrated_or_out_of_reach(refusal):
    assert "Run `kontantvurdering migrate`" in refusal("create_api_key", "--institution", "Lender A")
    message = refusal("migrate", DATABASE_URL=f"postgres://kontant:hemmelig@127.0.0.1:{free_port()}/kontant")
    assert "The database cannot be reached" in message
    assert "hemmelig" not in message


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("KONTANT_ALLOWED_HOSTS", "*", environment.public_hosts),
        ("KONTANT_ALLOWED_HOSTS", "https://kontant.example", environment.public_hosts),
        ("KONTANT_ALLOWED_HOSTS", "kontant.example:443", environment.public_hosts),
        ("KONTANT_TRUSTED_PROXIES", "proxy", environment.trusted_proxies),
        ("REDIS_URL", "localhost:6379", environment.redis_url),
        ("EMAIL_URL", "smtp://localhost:port", environment.mail_settings),
        ("KONTANT_DEBUG", "ja", lambda: environment.flag("KONTANT_DEBUG")),
        ("KONTANT_JOB_LEASE_SECONDS", "nan", lambda: environment.seconds("KONTANT_JOB_LEASE_SECONDS", 30)),
        ("DATABASE_URL", "", lambda: environment.database_settings("mysql://localhost/kontant", ROOT)),
        ("DATABASE_URL", "", lambda: environment.database_settings("postgres://localhost", ROOT)),
    ],
)
def test_a_setting_that_cannot_be_right_is_named(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(environment.SettingError, match=name):
        read()


def test_loopback_names_alone_do_not_make_it_production(monkeypatch):
    monkeypatch.setenv("KONTANT_ALLOWED_HOSTS", "localhost, 127.0.0.1,[::1]")
    assert environment.public_hosts() == []


@pytest.mark.parametrize(("scheme", "switch"), [("smtp+tls", "EMAIL_USE_TLS"), ("smtp+ssl", "EMAIL_USE_SSL")])
def test_the_mail_address_gives_the_login_and_the_encryption(monkeypatch, scheme, switch):
    monkeypatch.setenv("EMAIL_URL", f"{scheme}://user:a%40b@localhost:587")
    found = environment.mail_settings()
    assert (found[switch], found["EMAIL_HOST_PASSWORD"], found["EMAIL_PORT"]) == (True, "a@b", 587)


def test_the_manual_lists_every_setting():
    code = "".join(path.read_text() for path in (ROOT / "config").glob("*.py"))
    used = set(re.findall(r'"(KONTANT_[A-Z_]+|[A-Z]+_URL)"', code)) - {"KONTANT_DEMO"}
    assert used == set(re.findall(r"^\| `([A-Z_]+)` \|", (ROOT / "docs/operations.md").read_text(), re.M))
