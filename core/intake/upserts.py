"""Storing rows in a model in bulk, so that importing a file again changes nothing."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal, InvalidOperation
from typing import Any

from django.db import models
from django.db.backends.base.operations import BaseDatabaseOperations

from core.errors import InputError
from core.intake.columns import parse_text
from core.intake.runs import Row, Run, shown
from core.intake.text import refusal
from core.messages import msg

_BATCH = 5_000
_MAX_LISTED_VALUES = 500


def upsert(
    model: type[models.Model],
    rows: Sequence[Row],
    run: Run,
    *,
    key: Sequence[str],
    among: models.QuerySet[Any] | None = None,
    describe: Callable[[dict[str, Any]], Sequence[object]] | None = None,
    words: Mapping[str, Callable[[Any], Any]] | None = None,
) -> list[Row]:
    """Add or update a record for each row, and return the rows that were new or changed.

    A row's values are the model's fields. A field that it does not mention keeps its stored value.
    `among` narrows the stored records that are compared. A dry run only counts.
    `describe` names a record in the preview, where its key would not be understood.
    `words` does the same for the values of the fields that it names.
    """
    if not rows:
        return []
    meta, manager = model._meta, model._default_manager
    fields = {field.attname: field for field in meta.concrete_fields}
    mentioned = list(dict.fromkeys(name for row in rows for name in row.values))
    _fit_to_fields(rows, [fields[name] for name in mentioned], run)
    run.stop_if_refused()

    candidates = manager.filter(**_span(rows, key)) if among is None else among
    stored = {
        tuple(record[name] for name in key): record
        for record in candidates.order_by().values(*fields).iterator(_BATCH)
    }

    def worded(name: str, value: Any) -> Any:
        return words[name](value) if words and name in words else value

    new, changed, touched = [], [], []
    for row in rows:
        identity = tuple(map(row.values.__getitem__, key))
        title = describe(row.values) if describe else identity
        if (record := stored.get(identity)) is None:
            run.changes.add_new(title, {n: worded(n, v) for n, v in row.values.items() if n not in key})
            new.append(row.values)
        elif differences := {n: (record[n], v) for n, v in row.values.items() if record[n] != v}:
            run.changes.add_changed(
                title, {n: (worded(n, a), worded(n, b)) for n, (a, b) in differences.items()}
            )
            changed.append(record | row.values)
        else:
            run.changes.unchanged += 1
            continue
        touched.append(row)

    if not run.dry_run:
        # An insert that collides on the primary key is far quicker than bulk_update's CASE.
        updating: dict[str, Any] = {
            "update_conflicts": True,
            "unique_fields": [meta.pk.name],
            "update_fields": [fields[name].name for name in mentioned if name not in key],
        }
        for records, options in ((new, {}), (changed, updating)):
            for start in range(0, len(records), _BATCH):
                manager.bulk_create([model(**v) for v in records[start : start + _BATCH]], **options)
    return touched


def _span(rows: Sequence[Row], key: Sequence[str]) -> dict[str, Any]:
    """Return query filters that match the rows' keys, and few of the other stored records."""
    filters: dict[str, Any] = {}
    for name in key:
        values = {row.values[name] for row in rows}
        if None in values:
            continue
        if len(values) <= _MAX_LISTED_VALUES:
            filters[f"{name}__in"] = values
        elif all(isinstance(value, datetime.date) for value in values):
            filters[f"{name}__range"] = min(values), max(values)
    return filters


def _fit_to_fields(rows: Sequence[Row], fields: list[Any], run: Run) -> None:
    """Make each value what the database would give back, or refuse it. SQLite checks nothing."""
    for field in fields:
        name, fit = field.attname, fitter(field)
        nothing = "" if field.empty_strings_allowed and not field.null and fit else None
        for row in rows:
            if (value := row.values.get(name)) is None:
                if name in row.values and not field.null:
                    row.values[name] = field.get_default() if field.has_default() else nothing
            elif fit:
                try:
                    row.values[name] = fit(value)
                except InputError as error:
                    run.refuse(error, row, name)


def fitter(field: Any) -> Callable[[Any], Any] | None:
    """Return a function that gives a value as the field would store it, or None if no change is needed."""

    def too_large(value: Any) -> InputError:
        return refusal(msg("{value} is too large or too small to store.", value=shown(value)), "too_large")

    if isinstance(field, models.DecimalField):
        step = Decimal(1).scaleb(-field.decimal_places)
        context = Context(prec=field.max_digits, rounding=ROUND_HALF_UP)

        def fit_decimal(value: Any) -> Decimal:
            try:
                return context.quantize(value if type(value) is Decimal else Decimal(value), step)
            except InvalidOperation:
                raise too_large(value) from None

        return fit_decimal
    if isinstance(field, models.IntegerField):
        low, high = BaseDatabaseOperations.integer_field_ranges[field.get_internal_type()]

        def fit_integer(value: int) -> int:
            if not low <= value <= high:
                raise too_large(value)
            return value

        return fit_integer
    if isinstance(field, models.FloatField):
        return float
    if isinstance(field, models.CharField | models.TextField):
        limit = field.max_length
        return lambda text: text if not limit or len(text) <= limit else parse_text(text, limit)
    return None
