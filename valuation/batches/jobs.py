"""A batch as a job. The steps are imported when they run, as every command loads this module."""

from typing import Any

from core.jobs.context import JobContext
from core.jobs.models import Job
from core.jobs.registry import handler
from core.messages import Message, msg

VALUE_FILE = "batches.value"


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


@handler(
    VALUE_FILE,
    title=lambda params: msg("Value the sheets in {file}", file=params["file_name"]),
    chunk=_value_part,
    finish=_finish,
    link=_link,
    summary=_summary,
)
def _split(job: JobContext) -> None:
    from valuation.batches import running

    running.split(job)
