"""Danmarks Statistik's construction cost index for dwellings (tables BYG42 and BYG43)."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from bonds.importers.nationalbank import OBSERVATIONS, tell_of_missing
from bonds.rate_names import CONSTRUCTION_COST
from bonds.services import rates
from core.intake.columns import Column
from core.intake.registry import Format, has_columns
from core.intake.rows import read_rows
from core.intake.runs import Row, Run
from core.messages import msg

# The tables also hold the index's parts and its changes. This is the whole, by its code or its words.
_WHOLE = {
    "HINDEKS": r"0?1\b.*|.*(?:for boliger|residential buildings)",
    "DINDEKS": r"10000\b.*|.*(?:i alt|total)",
    "ART": r"1002\b.*|i alt|total",
    "TAL": r"100\b.*|indeks|index",
}
_COLUMNS = (*OBSERVATIONS, *(Column(name, optional=name != "HINDEKS") for name in _WHOLE))
_LARGEST_QUARTERLY_MOVE = Decimal("0.07")
_QUARTER_DAYS = 92


def _read(run: Run) -> Iterator[Row]:
    missing = parts = 0
    for row in read_rows(_COLUMNS, run):
        cells = row.values
        if any(
            cells.get(name) and not re.fullmatch(form, cells[name], re.I) for name, form in _WHOLE.items()
        ):
            parts += 1
        elif cells["INDHOLD"] == "":
            missing += 1
        else:
            values = {"date": cells["TID"].day, "series": CONSTRUCTION_COST, "value": cells["INDHOLD"]}
            yield row._replace(values=values)
    tell_of_missing(missing, run)
    if parts:
        run.notice(
            msg("Rows with parts of the index or its changes are left out: {count:number}.", count=parts)
        )


def tell_of_another_base(rows: Sequence[Row], run: Run) -> None:
    """Warn if new and stored values do not join up, as the two source tables have different base years."""
    new = {row.values["date"]: row.values["value"] for row in rows}
    for (earlier, before), (day, after) in pairwise(sorted((rates.history(CONSTRUCTION_COST) | new).items())):
        is_joint = (earlier in new) != (day in new) and (day - earlier).days <= _QUARTER_DAYS
        if is_joint and abs(after - before) > before * _LARGEST_QUARTERLY_MOVE:
            message = msg(
                "The construction cost index would jump from {before:number} to {after:number} on "
                "{day:date}. If the file has another base year, import the whole series from 2003.",
                before=before,
                after=after,
                day=day,
            )
            run.notice(message)


COST_INDEX = Format(msg("Danmarks Statistik's construction cost index"), has_columns(_COLUMNS), _read)
