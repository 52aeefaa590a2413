"""Finding the edition for a day, and loading its tables."""

from datetime import date
from functools import lru_cache

from django.db import connection

from core.errors import InputError, Problem
from core.messages import Message, msg
from tables.engine.calendar import out_of_date
from tables.engine.edition import EditionTables, content_digest
from tables.engine.inputs import Inputs
from tables.engine.table import Table
from tables.models import Edition, EditionContent, Origin, Status

# Every valuation asks this, and the ORM takes ten times longer to write it than the database to answer.
_IN_FORCE = """
    SELECT id, digest FROM tables_edition WHERE status = %s AND valid_from <= %s
    ORDER BY valid_from DESC, published_at DESC LIMIT 1
"""


class DamagedEdition(RuntimeError):
    """The stored cells do not match their digest, so no price may be read from them."""


def in_force(day: date) -> EditionTables:
    """Return the tables in force on a day. Once they are cached, this takes one query."""
    with connection.cursor() as cursor:
        cursor.execute(_IN_FORCE, [Status.PUBLISHED.value, day.isoformat()])
        found = cursor.fetchone()
    if found is None:
        raise InputError(_none_in_force(day))
    return _load(*found)


def current_on(day: date) -> Edition | None:
    """Return the row of the edition in force on a day, if there is one."""
    return Edition.objects.published().current().filter(valid_from__lte=day).first()


def are_imported() -> bool:
    """Return whether the newest published edition is an imported one."""
    return Edition.objects.current().values_list("origin", flat=True).first() == Origin.IMPORTED


def edition_on(day: date) -> Edition:
    """Return the edition in force on a day. Raise InputError if there is none."""
    edition = current_on(day)
    if edition is None:
        raise InputError(_none_in_force(day))
    return edition


def snapshot(edition_id: int) -> EditionTables:
    """Return the tables of a published edition, superseded or not."""
    published = Edition.objects.filter(status=Status.PUBLISHED, pk=edition_id)
    digest = published.values_list("digest", flat=True).first()
    if digest is None:
        message = msg("There is no published edition with the number {id}.", id=edition_id)
        raise InputError(Problem(message, code="no_edition", field="edition"))
    return _load(edition_id, digest)


def tables_of(edition: Edition) -> EditionTables:
    """Return the tables of any edition, also a draft."""
    return _load(edition.pk, edition.digest)


def load_uncached(edition: Edition) -> EditionTables:
    """Read the tables from the database, and not from the cache."""
    return _load.__wrapped__(edition.pk, edition.digest)


def inputs_of(edition: Edition) -> Inputs | None:
    stored = EditionContent.objects.values_list("inputs", flat=True).get(pk=edition.pk)
    return Inputs.from_json(stored) if stored else None


def notes_of(edition: Edition) -> list[Message]:
    """Return the notes that were stored when the edition was built or imported."""
    stored = EditionContent.objects.values_list("notes", flat=True).get(pk=edition.pk)
    return [Message.from_json(note) for note in stored]


def staleness(edition: EditionTables | Edition, day: date) -> Message | None:
    """Return a warning if a later ordinary edition should have replaced this one by the day."""
    return out_of_date(edition.valid_from, day)


def _none_in_force(day: date) -> Problem:
    first = Edition.objects.current().order_by("valid_from").values_list("valid_from", flat=True).first()
    if first is None:
        message = msg("No edition of the tables is in force on {day:date}: none is published yet.", day=day)
    else:
        message = msg(
            "No edition of the tables is in force on {day:date}: the first is from {first:date}.",
            day=day,
            first=first,
        )
    return Problem(message, code="no_edition", field="date")


@lru_cache(maxsize=512)
def _load(edition_id: int, digest: str) -> EditionTables:
    # The digest is in the key because a restored database can give an id to another edition.
    content = EditionContent.objects.select_related("edition").defer("inputs", "notes").get(pk=edition_id)
    row = content.edition
    if digest != content_digest(
        row.valid_from, row.extraordinary, row.made_up, row.euro_rate, content.tables
    ):
        raise DamagedEdition(f"The contents of edition {edition_id} do not match its digest.")
    tables = map(Table.from_json, content.tables)
    return EditionTables(
        id=row.pk,
        valid_from=row.valid_from,
        extraordinary=row.extraordinary,
        digest=digest,
        made_up=row.made_up,
        euro_rate=row.euro_rate,
        tables={(table.name, table.currency): table for table in tables},
    )
