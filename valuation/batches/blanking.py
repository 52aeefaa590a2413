"""What is left of a batch's sheets and jobs once their names are erased."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from django.utils import translation

from core.errors import InputError, Problem
from core.jobs.models import Job, State
from core.jobs.registry import HANDLERS
from core.messages import msg
from valuation.batches.explaining import explained
from valuation.batches.models import Batch, Part, pack, unpack
from valuation.batches.output import Summary
from valuation.cases.erasure.blanking import blanked
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS

Result = dict[str, Any]

_ERASED = msg("The details have been erased.")
_FIELDS = SHEET_FIELDS | LINE_FIELDS
_ERROR = {"worksheet": None, "row": None, "line": None, "field": None, "code": "erased"}


def nameless(job: Job) -> str:
    """Return the name that a file gets when its own name is erased."""
    return f"#{job.pk}"


def erase_job(job: Job) -> None:
    """Erase the file's name from the job and its title, and erase its errors, which may quote the file."""
    params, problems = job.params | {"file_name": nameless(job)}, [Problem(_ERASED, "erased").to_json()]
    title = HANDLERS[job.name].title_for(params).to_json()
    Job.objects.filter(pk=job.pk).update(params=params, stored_title=title)
    for jobs in (Job.objects.filter(pk=job.pk), job.chunks.all()):
        jobs.filter(state=State.FAILED).update(stored_problems=problems)


def _without_quotes(result: Result, about_the_file: int) -> Result:
    """Erase the texts that may quote cells: the errors, or the first `about_the_file` warnings."""
    if "errors" in result:
        erased = {"worksheet": None, "detail": str(_ERASED)}
        errors = [
            error | erased | {"field": error["field"] if error["field"] in _FIELDS else None}
            for error in result["errors"]
        ]
        return result | {"errors": errors}
    result["warnings"][:about_the_file] = [str(_ERASED)] * about_the_file
    for warning in result.get("warning_details", [])[:about_the_file]:
        warning["detail"] = str(_ERASED)
    return result


def _without_names(result: Result) -> Result:
    return blanked(result) | ({"extra": dict.fromkeys(result["extra"], "")} if "extra" in result else {})


def erase_sheets(batch: Batch, part: Part, own: Collection[int], quoting: Collection[int] = ()) -> None:
    """Erase the names from the sheets in `own`, and only the remarks on the file from those in `quoting`.

    Both hold positions in the part, counted from 0. An erased sheet cannot be valued again, so any results
    that are not yet written out are written now.
    """
    entries, summaries, results = (
        unpack(field or b"") for field in (part.entries, part.summaries, part.results)
    )
    with suppress(InputError):  # valued by an earlier release: the summary's figures are then all that stays
        results = explained(batch, part)
    with translation.override(batch.language):
        for at in {*own, *quoting}:
            summary = Summary(*summaries[at])
            lost = {"reference": summary.reference, "cash_value": None, "errors": [_ERROR]}
            result = _without_quotes(results[at] or lost, len((entries[at] or {}).get("warnings", ())))
            if at in own:
                result = _without_names(result)
                summary = summary._replace(reference="", extra=[(header, "") for header, _ in summary.extra])
            summaries[at] = summary._replace(
                warnings=" ".join(result.get("warnings", ())),
                reservations=" ".join(result.get("reservations", ())),
                errors=summary.errors and str(_ERASED),
            )
            results[at] = result
            entries[at] = None if at in own else _without_remarks(entries[at])
    part.entries, part.summaries, part.results = pack(entries), pack(summaries), pack(results)
    part.unexplained = results.count(None)
    part.save()


def _without_remarks(entry: dict[str, Any]) -> dict[str, Any]:
    """Remove the remarks on the file, but keep the cells, so that a later erasure can find the sheet."""
    return entry | {"warnings": [], "problems": [], "worksheet": None}
