"""Storing millions of rows while holding the write lock for seconds.

The rows go into a temporary table, which only this connection sees, and are compared with the stored
records there. Neither step takes a lock. What is left for the import's transaction is to copy the rows that
are new or changed, which the database does by itself.
"""

import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain, groupby, islice, repeat
from typing import Any

from django.db import Error, connection, models

from core.errors import InputError
from core.intake.models import Import
from core.intake.packed import Block, PackedRows, values_in
from core.intake.runs import MAX_EXAMPLES, Run
from core.intake.upserts import fitter, upsert

# SQLite's usual 2 MB do not hold the ends of the indexes that a history of prices is added to.
_SQLITE_CACHE_KB = 32_000
_BLOCKS_A_CALL = 32  # Django holds on to all the parameters of a call


class Staged:
    """Rows that wait to be stored as `upsert` would store them, by the same database connection.

    Their values are the model's fields, and `key` must be one of its unique constraints. A field that a
    row does not mention keeps its stored value, and is null in a new record.
    """

    def __init__(self, model: type[models.Model], rows: PackedRows, run: Run, *, key: Sequence[str]) -> None:
        self._model, self._rows, self._run, self._key = model, rows, run, key
        fields = {field.attname: field for field in model._meta.concrete_fields}
        self._shapes = list(dict.fromkeys(tuple(block.columns) for block in rows.blocks))
        self._fields = {name: fields[name] for shape in self._shapes for name in shape}
        quote = connection.ops.quote_name
        self._columns = {name: quote(str(field.column)) for name, field in self._fields.items()}
        self._listed = ", ".join(self._columns.values())
        self._target = quote(model._meta.db_table)
        self._given, self._touched = (f"{name}_{uuid.uuid4().hex}" for name in ("given", "touched"))
        self._texts: dict[str, dict[Any, str | None]] = {name: {None: None} for name in self._fields}
        self._load()
        run.stop_if_refused()
        self._compare()

    def store(self) -> dict[str, list[Any]]:
        """Write the rows in the caller's transaction, and count them. A dry run only counts.

        Gives, for each part of the key, its sorted values in the rows that were new or changed.
        """
        if self._last_import != _last_import():
            self._compare()
        # The first rows of each sort are counted the usual way, which also words them for the preview.
        shown = [self._rows[place] for place in sorted(self._first_new + self._first_changed)]
        upsert(self._model, shown, replace(self._run, dry_run=True), key=self._key)
        changes = self._run.changes
        changes.new += self._new - len(self._first_new)
        changes.changed += self._changed - len(self._first_changed)
        changes.unchanged += len(self._rows) - self._new - self._changed
        if not self._run.dry_run:
            self._write()
        return self._keys

    def discard(self) -> None:
        """Drop the temporary tables. If that cannot be done, they go when the connection is closed."""
        with suppress(Error):
            if connection.vendor == "sqlite":
                _run("PRAGMA temp.secure_delete = OFF")  # Market data need not be overwritten with zeros.
            for table in (self._given, self._touched):
                _run(f"DROP TABLE IF EXISTS {table}")

    def _load(self) -> None:
        _run(
            f"CREATE TEMPORARY TABLE {self._given} AS "
            f"SELECT 0 AS place, 0 AS shape, {self._listed} FROM {self._target} WHERE 1 = 0"
        )
        marks = f"({', '.join(['%s'] * (2 + len(self._fields)))})"
        with connection.cursor() as cursor:
            # A statement takes a whole block, since outside a transaction each statement is one.
            for size, blocks in groupby(self._parameters(), len):
                rows = ", ".join([marks] * (size // marks.count("%s")))
                while some := list(islice(blocks, _BLOCKS_A_CALL)):
                    cursor.executemany(f"INSERT INTO {self._given} VALUES {rows}", some)
        if connection.vendor == "postgresql":
            _run(f"ANALYZE {self._given}")

    def _parameters(self) -> Iterator[list[Any]]:
        start = 0
        for block in self._rows.blocks:
            places = range(start, start := start + len(block.numbers))
            shape = self._shapes.index(tuple(block.columns))
            columns = [self._as_stored(block, name) for name in self._fields]
            yield list(chain.from_iterable(zip(places, repeat(shape), *columns)))

    def _as_stored(self, block: Block, name: str) -> Sequence[str | None]:
        """Return the column's values as text, which both databases turn into the field's type."""
        field, column = self._fields[name], block.columns.get(name)
        if isinstance(column, str) and _fit_as_they_are(column, field):
            cells = column.split()
            return [None if text == "None" else text for text in cells] if "None" in column else cells
        values, fit = block.values(name), fitter(field)
        # Dates and ISINs come again in block after block, so their texts are kept.
        texts: dict[Any, str | None] = {None: None} if isinstance(column, str) else self._texts[name]
        for value in set(values).difference(texts):
            try:
                texts[value] = str(fit(value) if fit else value)
            except InputError as error:
                for row in (row for row in block.rows() if row.values[name] == value):
                    self._run.refuse(error, row, name)
        return list(map(texts.get, values))

    def _compare(self) -> None:
        self._last_import = _last_import()
        is_not = "IS NOT" if connection.vendor == "sqlite" else "IS DISTINCT FROM"
        values = {column: self._value_to_store(name) for name, column in self._columns.items()}
        keys = [self._columns[name] for name in self._key]
        is_new = f"stored.{keys[0]} IS NULL"
        _run(f"DROP TABLE IF EXISTS {self._touched}")
        _run(
            f"CREATE TEMPORARY TABLE {self._touched} AS SELECT given.place AS place, {is_new} AS is_new, "
            + ", ".join(f"{value} AS {column}" for column, value in values.items())
            + f" FROM {self._given} given LEFT JOIN {self._target} stored ON "
            + " AND ".join(f"stored.{column} = given.{column}" for column in keys)
            + f" WHERE {is_new} OR "
            + " OR ".join(f"({value}) {is_not} stored.{column}" for column, value in values.items())
        )
        self._new, self._first_new = self._count("is_new")
        all_are_new = self._new == len(self._rows)
        self._changed, self._first_changed = (0, []) if all_are_new else self._count("NOT is_new")
        self._keys = {name: self._distinct(name) for name in self._key}

    def _value_to_store(self, name: str) -> str:
        column = self._columns[name]
        lacking = ", ".join(str(number) for number, shape in enumerate(self._shapes) if name not in shape)
        if not lacking:
            return f"given.{column}"
        return f"CASE WHEN given.shape IN ({lacking}) THEN stored.{column} ELSE given.{column} END"

    def _count(self, condition: str) -> tuple[int, list[int]]:
        """Return the number of rows that meet the SQL condition, and the places of the first ones."""
        rows = f"FROM {self._touched} WHERE {condition}"
        [count] = _run(f"SELECT COUNT(*) {rows}")
        return count, _run(f"SELECT place {rows} ORDER BY place LIMIT {MAX_EXAMPLES}") if count else []

    def _distinct(self, name: str) -> list[Any]:
        if self._new + self._changed == len(self._rows):
            return sorted(set(values_in(self._rows, name)))
        found = _run(f"SELECT DISTINCT {self._columns[name]} FROM {self._touched}")
        return sorted(map(self._fields[name].to_python, found))

    def _write(self) -> None:
        keys = ", ".join(self._columns[name] for name in self._key)
        others = [column for name, column in self._columns.items() if name not in self._key]
        copy = f"INSERT INTO {self._target} ({self._listed}) SELECT {self._listed} FROM {self._touched}"
        with _large_cache():
            if self._new:
                _run(f"{copy} WHERE is_new")
            if self._changed:
                updates = ", ".join(f"{column} = excluded.{column}" for column in others)
                _run(f"{copy} WHERE NOT is_new ON CONFLICT ({keys}) DO UPDATE SET {updates}")


def _fit_as_they_are(decimals: str, field: Any) -> bool:
    """Return whether every number in the text fits the field's digits, before and after the point."""
    if not isinstance(field, models.DecimalField):
        return False
    whole, places = field.max_digits - field.decimal_places, field.decimal_places
    number = rf"(?:-?[0-9]{{1,{whole}}}+(?:\.[0-9]{{0,{places}}}+)?+|None)"
    return bool(re.fullmatch(f"{number}(?: {number})*+", decimals))


def _last_import() -> int | None:
    """Return the id of the latest import.

    Only imports add or correct market data, so a comparison holds until the next one.
    """
    return Import.objects.values_list("pk", flat=True).first()


def _run(statement: str) -> list[Any]:
    """Run the statement, and give the first column of its result."""
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return [row[0] for row in cursor.fetchall()] if cursor.description else []


@contextmanager
def _large_cache() -> Iterator[None]:
    if connection.vendor != "sqlite":
        yield
        return
    [usual] = _run("PRAGMA cache_size")
    _run(f"PRAGMA cache_size = -{_SQLITE_CACHE_KB}")
    try:
        yield
    finally:
        _run(f"PRAGMA cache_size = {usual}")
