"""Loading and changing the values that administrators enter."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db import connection, transaction

from core.audit.log import Actor, record
from core.parameters.dated import DatedValue, ParameterValues
from core.parameters.models import EnteredValue
from core.parameters.registry import PARAMETERS

# Every valuation asks this, and the ORM would take longer to write it than the database to answer.
_ALL = "SELECT name, valid_from, value, source FROM parameters_enteredvalue"


def load() -> ParameterValues:
    """Load a snapshot of every parameter, in one query."""
    entered = defaultdict(list)
    with connection.cursor() as cursor:
        cursor.execute(_ALL)
        for name, valid_from, value, source in cursor.fetchall():
            entered[name].append(DatedValue(valid_from, _unpadded(Decimal(str(value))), source))
    return ParameterValues({name: tuple(values) for name, values in entered.items()})


@transaction.atomic
def save(row: EnteredValue, *, actor: Actor) -> None:
    """Store a new or changed value, and log it."""
    PARAMETERS[row.name].check(row.value)
    before = EnteredValue.objects.select_for_update().filter(pk=row.pk).first()
    row.save()
    if before is None:
        record("parameter.added", actor=actor, subject=row, **_facts(row))
    else:
        record("parameter.changed", actor=actor, subject=row, **_facts(row), before=_facts(before))


@transaction.atomic
def remove(row: EnteredValue, *, actor: Actor) -> None:
    record("parameter.removed", actor=actor, subject=row, **_facts(row))
    row.delete()


def _facts(row: EnteredValue) -> dict[str, Any]:
    return {
        "parameter": row.name,
        "valid_from": row.valid_from,
        "value": _unpadded(row.value),
        "source": row.source,
    }


def _unpadded(value: Decimal) -> Decimal:
    """Drop the column's trailing zeros, so that an entered 80 reads like a shipped 80."""
    return Decimal(f"{value.normalize():f}")
