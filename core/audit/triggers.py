"""Database triggers that refuse changes to finished rows, on SQLite and PostgreSQL.

They are declared beside the model and installed at the end of every `migrate`, rather than by one
migration: SQLite alters a table by making it anew, which would silently lose its triggers.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db import connections, models, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

PREFIX = "refuse_"


class _Event(NamedTuple):
    name: str
    sql: str
    refused_when: str


@dataclass(frozen=True)
class _Guard:
    model: type[models.Model]
    message: str
    when: str
    inserts: bool
    except_fields: Sequence[str]
    except_update: Callable[[str], str] | None

    @property
    def table(self) -> str:
        return self.model._meta.db_table

    @property
    def quoted_message(self) -> str:
        return "'" + self.message.replace("'", "''") + "'"

    def holds_for(self, row: str) -> str:
        return f"({self.when.format(row=row)})"

    def events(self, vendor: str) -> Iterator[_Event]:
        old, new = self.holds_for("OLD"), self.holds_for("NEW")
        update = "UPDATE"
        if self.except_fields:
            fields = self.model._meta.concrete_fields
            update += " OF " + ", ".join(
                f'"{field.column}"' for field in fields if field.name not in self.except_fields
            )
        refused = f"{old} OR {new}" if self.inserts else old
        if self.except_update:
            refused = f"({refused}) AND NOT COALESCE({self.except_update(vendor)}, FALSE)"
        yield _Event("update", update, refused)
        yield _Event("delete", "DELETE", old)
        if self.inserts:
            yield _Event("insert", "INSERT", new)


_GUARDS: dict[str, _Guard] = {}


def refuse_changes(
    model: type[models.Model],
    message: str,
    *,
    when: str = "TRUE",
    inserts: bool = False,
    except_fields: Sequence[str] = (),
    except_update: Callable[[str], str] | None = None,
) -> None:
    """Have the database answer a change or deletion of the model's rows with IntegrityError.

    `when` is an SQL condition that picks the protected rows, with `{row}` for the row. With
    `inserts`, no row may be added to them or moved in among them either, which suits the parts of
    a finished whole. An UPDATE that names only `except_fields` is let through. So is one that meets
    the SQL condition on OLD and NEW which `except_update` gives for the database's vendor.
    """
    guard = _Guard(model, message, when, inserts, except_fields, except_update)
    if _GUARDS.setdefault(guard.table, guard) is not guard:
        raise ValueError(f"{guard.table} is already guarded.")


def unchanged_but_for(model: type[models.Model], fields: Sequence[str], vendor: str) -> str:
    """Return the SQL condition that an UPDATE leaves every other field of the row as it was."""
    same = "IS" if vendor == "sqlite" else "IS NOT DISTINCT FROM"
    columns = (field.column for field in model._meta.concrete_fields if field.name not in fields)
    return " AND ".join(f'NEW."{column}" {same} OLD."{column}"' for column in columns)


def _sqlite_statements(guard: _Guard) -> Iterator[str]:
    key = guard.model._meta.pk.column
    # INSERT OR REPLACE removes the old row without firing its DELETE trigger.
    replaces = (
        f'EXISTS (SELECT 1 FROM "{guard.table}" AS kept '
        f'WHERE kept."{key}" = NEW."{key}" AND {guard.holds_for("kept")})'
    )
    for name, event, condition in (*guard.events("sqlite"), _Event("replace", "INSERT", replaces)):
        yield (
            f'CREATE TRIGGER "{PREFIX}{name}_{guard.table}" BEFORE {event} ON "{guard.table}" '
            f"WHEN {condition} BEGIN SELECT RAISE(ABORT, {guard.quoted_message}); END"
        )


def _postgresql_statements(guard: _Guard) -> Iterator[str]:
    any_kept = f'EXISTS (SELECT 1 FROM "{guard.table}" AS kept WHERE {guard.holds_for("kept")})'
    for name, event, condition in (*guard.events("postgresql"), _Event("truncate", "TRUNCATE", any_kept)):
        trigger = f'"{PREFIX}{name}_{guard.table}"'
        yield (
            f"CREATE FUNCTION {trigger}() RETURNS trigger LANGUAGE plpgsql AS $body$ BEGIN "
            f"IF ({condition}) THEN RAISE integrity_constraint_violation "
            f"USING MESSAGE = {guard.quoted_message}; END IF; "
            f"RETURN {'OLD' if name == 'delete' else 'NEW'}; END $body$"
        )
        yield (
            f'CREATE TRIGGER {trigger} BEFORE {event} ON "{guard.table}" '
            f"FOR EACH {'STATEMENT' if name == 'truncate' else 'ROW'} EXECUTE FUNCTION {trigger}()"
        )


def remove(connection: BaseDatabaseWrapper) -> None:
    if connection.vendor == "sqlite":
        listing = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        drop = 'DROP TRIGGER "{}"'
    else:
        listing = (
            "SELECT proname FROM pg_proc WHERE prorettype = 'trigger'::regtype "
            "AND pronamespace = current_schema()::regnamespace"
        )
        drop = 'DROP FUNCTION "{}"() CASCADE'
    with connection.cursor() as cursor:
        cursor.execute(listing)
        for (name,) in cursor.fetchall():
            if name.startswith(PREFIX):
                cursor.execute(drop.format(name))


def install(connection: BaseDatabaseWrapper) -> None:
    statements = _sqlite_statements if connection.vendor == "sqlite" else _postgresql_statements
    tables = connection.introspection.table_names()
    with transaction.atomic(using=connection.alias), connection.cursor() as cursor:
        remove(connection)
        for guard in _GUARDS.values():
            if guard.table in tables:
                for statement in statements(guard):
                    cursor.execute(statement)


def before_migrating(*, using: str, plan: Sequence[object], **_: Any) -> None:
    """Remove the triggers, as a migration may rewrite protected rows or a table that a trigger reads."""
    if plan:
        remove(connections[using])


def after_migrating(*, using: str, **_: Any) -> None:
    install(connections[using])
