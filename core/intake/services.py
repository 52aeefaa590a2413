"""Importing a file: all of it or none, and on record."""

import dataclasses
import datetime
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.db import connection, transaction

from core.audit.log import record
from core.collecting import collecting_seldom
from core.errors import InputError, Problem
from core.intake import previews, slips
from core.intake.columns import Column
from core.intake.headers import Chosen, likeliest_table
from core.intake.models import Import
from core.intake.packed import PackedRows
from core.intake.registry import Format, Importer, has_columns, importer_of, recognise
from core.intake.rows import read_rows, without_duplicates
from core.intake.runs import Row, Run
from core.intake.sources import Source
from core.intake.text import refusal
from core.messages import msg

_IMPORT_LOCK = 0x696E74616B65  # any number that nothing else locks on


def import_file(
    kind: str,
    file: Source | Path | str,
    *,
    date: datetime.date | None = None,
    publish: bool = False,
    dry_run: bool = False,
    actor: Any = None,
    chosen: Chosen | None = None,
    create_series: bool = False,
) -> Import:
    """Import a file and return the record of it, which a dry run does not save.

    InputError lists every fault.
    """
    importer = importer_of(kind)
    source = file if isinstance(file, Source) else Source.from_path(file)
    run = Run(source, date=date, publish=publish, dry_run=dry_run, actor=actor, chosen=chosen or {})
    run.create_series = create_series
    return store(importer, read(importer, run), run)


@collecting_seldom()
def read(importer: Importer, run: Run) -> list[Row]:
    """Read and check the file's rows.

    This is the slow half of an import: it stores nothing and holds no lock.
    """
    if run.date and not importer.takes_date:
        run.notice(msg("The date is not used for {kind}.", kind=importer.kind))
    if run.publish and not importer.can_publish:
        run.notice(msg("There is nothing to publish for {kind}.", kind=importer.kind))
    if run.create_series and not importer.can_create_series:
        run.notice(msg("No series are registered from {kind}.", kind=importer.kind))
    rows = []
    try:
        found = importer.reconcile(_rows(importer, run), run)
        rows = without_duplicates(PackedRows.of(found) if importer.packs_rows else found, importer.key, run)
        if rows:
            run.first_rows = previews.first_rows(importer.columns or importer.figures, rows, run)
            importer.check(rows, run)
            slips.check([*importer.columns, *importer.figures], importer.history, rows, run)
    except InputError as error:
        run.refuse(error)
    run.stop_if_refused()
    if not rows and not run.may_be_empty:
        raise refusal(msg("The file has no rows to import."), "no_rows")
    if rows:
        run.staged = importer.stage(rows, run)
    return rows


@collecting_seldom()
def store(importer: Importer, rows: list[Row], run: Run) -> Import:
    try:
        return _store(importer, rows, run)
    finally:
        if run.staged:
            transaction.on_commit(run.staged.discard)  # which takes a while, and needs no lock
            run.staged = None


def _store(importer: Importer, rows: list[Row], run: Run) -> Import:
    with transaction.atomic():
        if connection.vendor == "postgresql" and not run.dry_run:
            # Two imports at once would each find a row new. SQLite has one writer at a time.
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_IMPORT_LOCK])
        if rows:
            importer.store(rows, run)
        run.stop_if_refused()
        done = Import.of(importer.kind, run)
        if run.dry_run:
            transaction.set_rollback(True)
            return done
        done.save()
        details = {
            name: getattr(done, name)
            for name in ("kind", "file_name", "digest", "new", "changed", "unchanged")
        }
        record("file.imported", actor=run.actor, subject=done, **details)
    return done


def format_of(importer: Importer, source: Source) -> Format | None:
    """Return the foreign layout that the file has, or None if it is to be read by its columns."""
    if importer.columns and has_columns(importer.columns)(source):
        return None
    return next((layout for layout in importer.formats if layout.recognises(source)), None)


def columns_of(importer: Importer, date: datetime.date | None) -> list[Column]:
    """Return the importer's columns. If a date is given, the date column is optional."""
    return [
        dataclasses.replace(column, optional=True) if date and column.name == importer.date_column else column
        for column in importer.columns
    ]


def _rows(importer: Importer, run: Run) -> Iterable[Row]:
    layout = None if run.chosen else format_of(importer, run.source)
    if layout is None:
        _check_kind(importer, run)
    if importer.date == "required" and not run.date:
        message = msg("The file does not say which date it is for. Give the date (--date).")
        raise refusal(message, "date_required")
    if layout:
        run.notice(msg("Read as: {format}.", format=layout.title))
        yield from layout.read(run)
        return
    filled = importer.date_column if run.date else None
    overruled = False
    for row in read_rows(columns_of(importer, run.date), run):
        if filled and row.values.get(filled) is None:
            row.values[filled] = run.date
        elif filled and row.values[filled] != run.date:
            overruled = True
        yield row
    if overruled:
        run.notice(msg("The file has dates of its own, and they are used rather than the one given."))


def _is_nearer(columns: list[Column], other: Importer, source: Source) -> bool:
    """Return whether the header has several of these columns, and more than it has of the other kind's."""
    own, others = (likeliest_table(source, wanted) for wanted in (columns, other.columns))
    if own and others and own.unheaded and len(own.positions) >= len(others.positions):
        return True  # The column that has lost its header may be the one that tells the two kinds apart.
    is_others_own = others is not None and not others.missing
    return own is not None and len(own.positions) > (len(others.positions) if others and is_others_own else 1)


def _check_kind(importer: Importer, run: Run) -> None:
    """Say so when the file is plainly of another kind, rather than list the columns it lacks."""
    columns = columns_of(importer, run.date)
    if columns and (run.chosen or has_columns(columns)(run.source)):
        return
    if len(others := recognise(run.source)) == 1 and not _is_nearer(columns, others[0], run.source):
        message = msg("The file looks like {other}, not {kind}.", other=others[0].kind, kind=importer.kind)
        raise InputError(Problem(message, code="wrong_kind"))
    if not columns:
        formats = [layout.title for layout in importer.formats]
        raise refusal(msg("The file is not in a known format: {formats}.", formats=formats), "unknown_format")
