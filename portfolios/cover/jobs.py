"""A loan book's run as a job."""

from typing import Any

from core.jobs.models import Job
from core.jobs.registry import handler
from core.lazy import imported_on_call
from core.messages import Message, msg

RUN_BOOK = "cover.run"


def _link(job: Job) -> str:
    return job.cover_run.get_absolute_url() if hasattr(job, "cover_run") else ""


def _summary(result: dict[str, Any]) -> Message:
    return msg(
        "Loans counted: {counted:number}. Left out: {left_out:number}.",
        counted=result["loans_counted"],
        left_out=result["loans_left_out"],
    )


handler(
    RUN_BOOK,
    title=lambda params: msg("Test the cover of the loan book of {day:date}", day=params["date"]),
    chunk=imported_on_call("portfolios.cover.running.price_some"),
    finish=imported_on_call("portfolios.cover.running.finish"),
    link=_link,
    summary=_summary,
)(imported_on_call("portfolios.cover.running.measure"))
