"""Storing a set of tables as a draft edition."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import connection, transaction

from core.accounts.models import User
from core.audit.log import OPERATOR, Actor, record
from core.errors import InputError, Problem
from core.messages import Message, msg
from tables.engine.building import build
from tables.engine.calendar import Period
from tables.engine.edition import content_digest
from tables.engine.inputs import Inputs
from tables.engine.notes import build_notes
from tables.engine.table import Table
from tables.models import Edition, EditionContent, Origin, Status

# Any number that nothing else in the database uses as an advisory lock.
_EDITIONS_LOCK = 0x4B56_5441


@dataclass(frozen=True, kw_only=True)
class Draft:
    """An edition that is worked out but not yet stored."""

    valid_from: date
    extraordinary: bool
    tables: Sequence[Table]
    euro_rate: Decimal | None = None
    inputs: Inputs | None = None
    notes: Sequence[Message] = ()
    made_up: bool = False

    @cached_property
    def stored_tables(self) -> list[dict[str, Any]]:
        return [table.to_json() for table in self.tables]

    @cached_property
    def digest(self) -> str:
        return content_digest(
            self.valid_from, self.extraordinary, self.made_up, self.euro_rate, self.stored_tables
        )


def draft_from(period: Period, inputs: Inputs, notes: Sequence[Message] = (), made_up: bool = False) -> Draft:
    built = build(inputs)
    if not built.tables and notes:
        causes = [msg("No table can be built for {month:month}.", month=period.month), *notes]
        raise InputError(*(Problem(cause, code="no_data") for cause in causes))
    if not built.tables:
        message = msg(
            "No table can be built for {month:month}. Import quotes or rates for {days:date}, or averages "
            "for the month.",
            month=period.month,
            days=period.days,
        )
        raise InputError(Problem(message, code="no_data"))
    return Draft(
        valid_from=period.valid_from,
        extraordinary=period.extraordinary,
        tables=built.tables,
        euro_rate=built.euro_rate,
        inputs=inputs,
        notes=[*notes, *build_notes(inputs, built)],
        # Whatever is built in the demo rests on its made-up quotes and rates.
        made_up=made_up or settings.DEMO,
    )


@contextmanager
def editions_locked() -> Iterator[None]:
    """Open a transaction in which nobody else stores or publishes an edition."""
    with transaction.atomic():
        # On SQLite every transaction takes the one write lock as it begins.
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_EDITIONS_LOCK])
        yield


def store(draft: Draft, *, actor: Actor) -> Edition:
    """Store the draft in place of an unpublished one of its day and origin.

    Where that one, or the day's published edition, is already the same, return it instead.
    """
    origin = Origin.BUILT if draft.inputs else Origin.IMPORTED
    inputs = draft.inputs.to_json() if draft.inputs else None
    notes = [note.to_json() for note in draft.notes]
    with editions_locked():
        same_day = Edition.objects.filter(valid_from=draft.valid_from)
        published = same_day.current().filter(digest=draft.digest).first()
        if earlier := same_day.pending().filter(origin=origin).first():
            content = earlier.content
            if (earlier.digest, content.inputs, content.notes) == (draft.digest, inputs, notes):
                return published or earlier
            earlier.status = Status.DISCARDED
            earlier.save(update_fields=["status"])
            record("edition.replaced", actor=actor, subject=earlier)
        if published:
            return published
        edition = Edition.objects.create(
            valid_from=draft.valid_from,
            extraordinary=draft.extraordinary,
            origin=origin,
            made_up=draft.made_up,
            euro_rate=draft.euro_rate,
            digest=draft.digest,
            table_names=[[table["table"], table["currency"]] for table in draft.stored_tables],
            built_by=actor if isinstance(actor, User) else None,
            built_by_name=actor_name(actor),
        )
        EditionContent.objects.create(edition=edition, tables=draft.stored_tables, inputs=inputs, notes=notes)
        action = "edition.built" if draft.inputs else "edition.imported"
        record(action, actor=actor, subject=edition, digest=edition.digest)
    return edition


def actor_name(actor: Actor) -> str:
    return actor.get_username() if isinstance(actor, User) else actor or OPERATOR
