"""The full results of a part's sheets, which are written out after the figures are ready.

Wording a sheet's explanation takes several times as long as valuing it. A sheet whose result follows from
its entry and what the batch has pinned is therefore valued again for it, by a later job or when someone asks.
"""

from typing import Any

from django.utils import translation

from core.errors import InputError, Problem
from core.messages import msg
from valuation.batches.models import Batch, Part, unpack
from valuation.batches.output import Summary, outcome_to_json
from valuation.batches.packing import entry_from_json
from valuation.batches.valuing import Outcome, value_entries
from valuation.services import uses_market_data


def can_wait(outcome: Outcome) -> bool:
    """Return whether the explanation can be written later, as valuing again will give the same result."""
    return outcome.result is not None and not uses_market_data(outcome.result.sheet)


def explained(batch: Batch, part: Part, wanted: slice = slice(None)) -> list[dict[str, Any]]:
    """Return the full results of a valued part's `wanted` sheets, and write out any that are missing."""
    found = unpack(part.results or b"")[wanted]
    if not (lacking := [at for at, result in enumerate(found) if result is None]):
        return list(found)
    entries, summaries = unpack(part.entries)[wanted], unpack(part.summaries or b"")[wanted]
    outcomes = value_entries((entry_from_json(entries[at]) for at in lacking), batch.job.params["pinned"])
    with translation.override(batch.language):
        for at, outcome in zip(lacking, outcomes, strict=True):
            found[at] = outcome_to_json(outcome)
            if found[at]["cash_value"] != Summary(*summaries[at]).cash_value:
                reason = msg("The program has been changed since the file was valued. Upload the file again.")
                raise InputError(Problem(reason, code="outdated"))
    return list(found)
