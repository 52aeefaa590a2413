"""The checks on a `bonds` row that names another reference rate for a floater."""

from collections.abc import Mapping
from typing import Any

from bonds.conventions.fixing import Source
from bonds.models import Fixing
from core.intake.runs import Row, Run
from core.messages import msg


def check_successor(values: Mapping[str, Any], before: Mapping[str, Any], row: Row, run: Run) -> None:
    """Refuse a row whose successor rate is not valid.

    `values` are the series' fields as they will be, and `before` as they are stored.
    """
    reference, successor, first_day = map(values.get, ("reference", "successor", "successor_from"))
    if bool(successor) != bool(first_day) or (values.get("successor_spread") and not successor):
        lacking = "successor_from" if successor else "successor"
        run.refuse(msg("A successor needs both its name and its first day."), row, lacking)
    elif successor and reference in (None, "", successor):
        run.refuse(msg("A successor takes over from another reference rate, which stays."), row, "successor")
    for name in ("reference", "successor"):
        if not before.get(name) or values.get(name) == before[name]:
            continue
        fixed = Fixing.objects.filter(isin=values["isin"], source=Source.COMPUTED)
        if name == "successor" and before.get("successor_from"):
            fixed = fixed.filter(valid_from__gt=before["successor_from"])
        if fixed.exists():
            message = msg(
                "Replacing {old} changes the coupons that were fixed by it. To leave them as they were, "
                "keep it and give a successor with its first day, or import them as published coupons.",
                old=before[name],
            )
            run.remark(message, row, name)
