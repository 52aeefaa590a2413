"""Reading the JSON that `export_tables` and the API write."""

from collections.abc import Iterator, Sequence

from core.intake.columns import Column
from core.intake.runs import Row, Run
from core.intake.sources import Source


def recognises(source: Source) -> bool:
    document = source.json() if source.format == "json" else None
    return isinstance(document, dict) and isinstance(document.get("cells"), list)


def read(columns: Sequence[Column], run: Run) -> Iterator[Row]:
    """Yield a row for each cell, numbered from 1. A field that a cell lacks is taken from the edition."""
    document = run.source.json()
    for number, cell in enumerate(document["cells"], 1):
        given = document | (cell if isinstance(cell, dict) else {})
        row, faults = Row(number, {}), len(run.problems)
        for column in columns:
            value = given.get(column.name)
            if value is None and (column.optional or column.blank):
                row.values[column.name] = None
            else:
                text = None if value is None else str(value)
                row.values[column.name] = run.parse(column.parse, text, row, column.name)
        if len(run.problems) == faults:
            yield row
