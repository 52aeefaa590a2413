"""A batch as a job. The steps are imported when they run, as every command loads this module."""

from typing import Any

from django.urls import reverse

from core.jobs.context import JobContext
from core.jobs.models import Job
from core.jobs.registry import handler
from core.messages import Message, msg
from core.webhooks.models import Event
from core.webhooks.services import announce
from valuation.batches.models import Part

VALUE_FILE = "batches.value"
EXPLAIN = "batches.explain"
MAKE_WORKBOOK = "batches.workbook"


def _value_part(job: JobContext) -> None:
    from valuation.batches import running

    running.value_part(job)


def _finish(job: JobContext) -> object:
    from valuation.batches import running

    return running.finish(job)


def _link(job: Job) -> str:
    return job.batch.get_absolute_url() if hasattr(job, "batch") else ""


def _summary(result: dict[str, Any]) -> Message:
    return msg(
        "Sheets: {sheets:number}. With warnings: {warned:number}. Faulty: {faulty:number}.",
        sheets=result["sheets"],
        warned=result["warned"],
        faulty=result["faulty"],
    )


def _announce(job: Job) -> None:
    # The file's name and the job's error are left out, as they may name a property or a person.
    counts = {name: job.result[name] if job.succeeded else None for name in ("sheets", "warned", "faulty")}
    announce(Event.BATCH_FINISHED, {"id": job.pk, "state": job.state, **counts}, to=job.institution_id)


@handler(
    VALUE_FILE,
    title=lambda params: msg("Value the sheets in {file}", file=params["file_name"]),
    chunk=_value_part,
    finish=_finish,
    link=_link,
    summary=_summary,
    ended=_announce,
)
def _split(job: JobContext) -> None:
    from valuation.batches import running

    running.split(job)


def _explain_part(job: JobContext) -> None:
    from valuation.batches import running

    running.explain_part(job)


@handler(
    EXPLAIN,
    title=msg("Write out the explanations of a file's sheets"),
    chunk=_explain_part,
    finish=lambda _job: None,
    link=lambda job: reverse("batches:batch", args=[job.params["batch"]]),
)
def _explain(job: JobContext) -> None:
    waiting = Part.objects.filter(batch=job.params["batch"], unexplained__gt=0)
    job.fan_out({"part": pk} for pk in waiting.values_list("pk", flat=True))


@handler(
    MAKE_WORKBOOK,
    title=msg("Make the workbook of a file's results"),
    link=lambda job: reverse("batches:results", args=[job.params["batch"], "xlsx"]),
)
def _make_workbook(job: JobContext) -> None:
    from valuation.batches import running

    running.make_workbook(job)
