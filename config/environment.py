"""Reads an installation's settings from the environment, and refuses those that cannot be right."""

import math
import os
import re
from datetime import datetime, time
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

import environ

LOOPBACK_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
MAKE_A_KEY = 'Make one with: python3 -c "import secrets; print(secrets.token_urlsafe(50))"'

# The least that each may be. A worker waits a second at a time for its next job.
_REDIS_SECONDS = {"socket_timeout": 2, "socket_connect_timeout": 0.1, "health_check_interval": 0}
_REDIS_SWITCHES = ("socket_keepalive", "retry_on_timeout")
_REDIS_TLS = (
    *("ssl_cert_reqs", "ssl_check_hostname", "ssl_ca_certs", "ssl_ca_path", "ssl_ca_data"),
    *("ssl_certfile", "ssl_keyfile", "ssl_password", "ssl_ciphers"),
)
_SEVERAL_HOSTS = re.compile(
    r"(?P<start>postgres(?:ql)?://(?:[^/?]*@)?)(?P<hosts>[^/?@]*,[^/?@]*)(?P<end>/.*)?"
)


class SettingError(Exception):
    """Not Django's ImproperlyConfigured, which its command line swallows to offer help."""


def text(name: str, default: str = "") -> str:
    # Not django-environ's reader, which takes a value that starts with $ for another variable.
    return os.environ.get(name, "").strip() or default


def choice(name: str, default: str, *options: str) -> str:
    value = text(name, default).lower()
    if value not in options:
        raise SettingError(f"{name} must be one of: {', '.join(options)}.")
    return value


def flag(name: str) -> bool:
    yes = ("1", "true", "yes", "on")
    return choice(name, "0", *yes, "0", "false", "no", "off") in yes


def seconds(name: str, default: float) -> float:
    try:
        value = float(text(name, str(default)))
    except ValueError:
        value = math.nan
    if not 1 <= value <= 86400:
        raise SettingError(f"{name} must be a number of seconds from 1 to 86400.")
    return value


def public_hosts() -> list[str]:
    """The names under which others reach the server. Having one is what makes it production."""
    hosts = [host.strip().lower() for host in text("KONTANT_ALLOWED_HOSTS").split(",") if host.strip()]
    for host in hosts:
        if "*" in host or "/" in host or ":" in host.rpartition("]")[2]:
            raise SettingError(
                f"KONTANT_ALLOWED_HOSTS holds {host!r}. Give plain host names, with commas between: "
                "no scheme, port or wildcard."
            )
    return [host for host in hosts if host not in LOOPBACK_HOSTS]


def networks(name: str, default: str = "") -> list[IPv4Network | IPv6Network]:
    listed = text(name, default)
    try:
        return [ip_network(part.strip()) for part in listed.split(",")] if listed else []
    except ValueError as error:
        raise SettingError(f"{name} must list IP addresses or networks: {error}.") from None


def trusted_proxies() -> list[IPv4Network | IPv6Network]:
    return networks("KONTANT_TRUSTED_PROXIES", "127.0.0.1,::1")


def production_secret_key() -> str:
    """A key generated in the data folder would differ from machine to machine."""
    key = text("KONTANT_SECRET_KEY")
    if not key:
        raise SettingError(
            f"KONTANT_SECRET_KEY must be set when KONTANT_ALLOWED_HOSTS names a public host. {MAKE_A_KEY}"
        )
    if len(key) < 50 or len(set(key)) < 5:
        raise SettingError(f"KONTANT_SECRET_KEY must be at least 50 random characters. {MAKE_A_KEY}")
    return key


def _checked_url(name: str, url: str, example: str, *schemes: str) -> str:
    try:
        parts = urlsplit(url)
        readable = parts.scheme in schemes and parts.port != 0
    except ValueError:
        readable = False
    if not readable:
        # The value is not repeated, since it may hold a password.
        raise SettingError(f"{name} is not an address like {example} (percent-encode the password).")
    return url


def _redis_address() -> tuple[SplitResult, dict[str, str]]:
    """REDIS_URL's parts, and its options by name."""
    url = _checked_url("REDIS_URL", text("REDIS_URL"), "redis://:password@host:6379/0", "redis", "rediss")
    parts = urlsplit(url.replace(";", "%3B"))  # Celery takes a semicolon for the start of another address.
    options = dict(parse_qsl(parts.query))
    known = ("db", *_REDIS_SECONDS, *_REDIS_SWITCHES, *_REDIS_TLS)
    if unknown := [name for name in options if name not in known]:
        raise SettingError(f"REDIS_URL has the option {unknown[0]!r}. It takes: {', '.join(known)}.")
    return parts, options


def redis_url() -> str:
    """The address in the form that Celery and the Redis client read alike: with no options but for TLS."""
    if not text("REDIS_URL"):
        return ""
    redis_options()
    parts, options = _redis_address()
    number = options.get("db", parts.path.strip("/"))
    if not re.fullmatch("[0-9]*", number):
        raise SettingError("REDIS_URL must end in the number of a database, as in redis://host:6379/0.")
    tls = {name: value for name, value in options.items() if name in _REDIS_TLS}
    if tls or parts.scheme == "rediss":
        # It is this option, not the scheme, that makes our Celery transport encrypt.
        tls["ssl_cert_reqs"] = tls.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
        if tls["ssl_cert_reqs"] not in ("required", "optional", "none"):
            raise SettingError("In REDIS_URL, ssl_cert_reqs must be required, optional or none.")
    query = f"?{urlencode(tls)}" if tls else ""
    return f"{'rediss' if tls else 'redis'}://{parts.netloc}{number and '/'}{number}{query}"


def redis_options() -> dict[str, float | bool]:
    """The other options of REDIS_URL, which Celery takes apart from the address."""
    given = _redis_address()[1] if text("REDIS_URL") else {}
    options: dict[str, float | bool] = {}
    for name, value in given.items():
        if name in _REDIS_SWITCHES:
            options[name] = value.lower() in ("1", "true", "yes", "on")
        elif name in _REDIS_SECONDS:
            if not re.fullmatch(r"[0-9]{1,5}(\.[0-9]+)?", value) or float(value) < _REDIS_SECONDS[name]:
                raise SettingError(f"In REDIS_URL, {name} must be {_REDIS_SECONDS[name]} seconds or more.")
            options[name] = float(value)
    return options


def inbox_dir() -> Path | None:
    folder = text("KONTANT_INBOX")
    if folder and not Path(folder).is_absolute():
        raise SettingError("KONTANT_INBOX must be the whole path of a folder, such as /var/spool/kontant.")
    return Path(folder) if folder else None


def fetch_addresses() -> list[tuple[str, str]]:
    """Pairs of a kind of data and the address that it is fetched from."""
    pairs = []
    for entry in text("KONTANT_FETCH").split():
        kind, _, url = entry.partition("=")
        example = "rates=https://host/rates.xml, with a space before the next"
        parts = urlsplit(_checked_url("KONTANT_FETCH", url, example, "https", "http"))
        if not (kind.isidentifier() and parts.hostname and url.isascii()) or parts.username:
            raise SettingError(
                f"KONTANT_FETCH must list kinds and addresses like {example}. An address holds no user "
                "name, and other letters than ASCII are percent-encoded."
            )
        pairs.append((kind, url))
    return pairs


def times_of_day(name: str, default: str) -> list[time]:
    try:
        return sorted(
            datetime.strptime(part.strip(), "%H:%M").time() for part in text(name, default).split(",")
        )
    except ValueError:
        raise SettingError(f"{name} must list times of day like 05:30,17:30.") from None


def mail_settings() -> dict[str, Any]:
    """Django's EMAIL_ settings, or none where mail is not set up."""
    if not (url := text("EMAIL_URL")):
        return {}
    example = "smtp+tls://user:password@host:587"
    schemes = ("smtp", "smtp+tls", "smtp+ssl", "consolemail", "filemail")
    return dict(environ.Env.email_url_config(_checked_url("EMAIL_URL", url, example, *schemes)))


def _database_at(url: str) -> dict[str, Any]:
    example = "postgres://user:password@host:5432/database"
    urls = [url]
    if several := _SEVERAL_HOSTS.fullmatch(url):
        urls = [several["start"] + host + (several["end"] or "") for host in several["hosts"].split(",")]
    urls = [_checked_url("DATABASE_URL", one, example, "postgres", "postgresql", "sqlite") for one in urls]
    hosts = [dict(environ.Env.db_url_config(one)) for one in urls]
    database = hosts[0]
    if not database.get("NAME"):
        raise SettingError(f"DATABASE_URL must end in the database's name, as in {example}.")
    if several:
        # One at a time, since django-environ would give the ports of "one,two:5433" to the wrong hosts.
        database |= {part: ",".join(str(host[part]) for host in hosts) for part in ("HOST", "PORT")}
        database["OPTIONS"] = {"target_session_attrs": "read-write"} | database.get("OPTIONS", {})
    return database


def database_settings(url: str, data_dir: Path) -> dict[str, Any]:
    database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": data_dir / "db.sqlite3"}
    if url:
        database = _database_at(url)
    if database["ENGINE"].endswith("sqlite3"):
        # A transaction that began as a reader cannot wait to become a writer: it fails at once
        # with "database is locked". So each takes the write lock at its start and queues for it,
        # while the write-ahead log lets readers carry on.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 120, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        options = {"connect_timeout": 5, "keepalives_idle": 30, "application_name": "kontantvurdering"}
    database["OPTIONS"] = options | database.get("OPTIONS", {})
    # The health check replaces a connection that died with a restart of the database.
    return {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True} | database
