"""Whether the database can be used, said so that an operator knows what to do."""

import dataclasses
import functools

from django.core.management import CommandError
from django.db import Error, NotSupportedError, OperationalError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


@dataclasses.dataclass(frozen=True)
class Fault:
    code: str
    advice: str


@functools.cache
def _migrations() -> tuple[set[tuple[str, str]], set[tuple[str, str]]]:
    """Return the migrations that this version needs, and those that it has squashed into them."""
    loader = MigrationLoader(None)
    replaced = {name for squashed in loader.replacements.values() for name in squashed.replaces}
    return set(loader.graph.nodes), replaced


def find_fault() -> Fault | None:
    try:
        applied = set(MigrationRecorder(connection).applied_migrations())
        connection.check_database_version_supported()  # Django does so at the first connection alone.
    except NotSupportedError as error:
        return Fault("unsupported", f"The database is too old: {_reason(error)} {_which()}")
    except Error as error:
        return Fault("unreachable", f"The database cannot be reached: {_reason(error)} {_which()}")
    known, replaced = _migrations()
    if missing := known - applied:
        state = "is from an older version" if missing != known else "is not set up"
        return Fault("unmigrated", f"The database {state}. Run `kontantvurdering migrate`. {_which()}")
    apps = {app for app, _ in known}
    if any(app in apps for app, _ in applied - known - replaced):
        advice = "The database has been migrated by a newer version. Install that, or restore a backup."
        return Fault("newer", f"{advice} {_which()}")
    return None


def require_usable() -> None:
    """Raise CommandError unless the database can be used.

    It is for a server that is about to start, and leaves no connection open for its processes to inherit.
    """
    fault = find_fault()
    connection.close()
    if fault:
        raise CommandError(fault.advice)


def explain(error: Error) -> str | None:
    """Return advice for a database error that the installation causes, or None if the program causes it."""
    connection.close()
    if fault := find_fault():
        return fault.advice
    if isinstance(error, OperationalError):
        return f"The database could not finish the work: {_reason(error)} {_which()}"
    return None


def _reason(error: Error) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".") + "."


def _which() -> str:
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"It is the file {name}."
    return f"It is {name!r} in DATABASE_URL."
