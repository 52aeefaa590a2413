"""Imports a file that arrived by itself. It never publishes, and administrators see any failure."""

from datetime import date

from django.utils import timezone

from core.errors import InputError, Problem
from core.intake import services
from core.intake.models import Import
from core.intake.registry import importer_of, importers, recognise
from core.intake.runs import Run
from core.intake.sources import Source
from core.intake.text import quoted, refusal
from core.jobs.context import JobContext
from core.jobs.services import enqueue
from core.messages import msg

# In place of a kind: quotes, from a list that may register its series.
PRICE_LIST = "price_list"
REFUSED = "feeds.refused"

_SHOWN_PROBLEMS = 10


def kinds() -> list[str]:
    return [*importers(), PRICE_LIST]


def kind_of(source: Source) -> str:
    """Recognise the kind of data. Nobody sees a preview, so a file that fits several kinds is refused."""
    if len(fitting := recognise(source)) == 1:
        return fitting[0].kind
    message = msg("The kind of data cannot be told from the file. Name one of: {kinds}.", kinds=kinds())
    raise refusal(message, "unknown_kind")


def deliver(job: JobContext, kind: str, source: Source, sender: str, day: date | None = None) -> None:
    """Import the file as the job's result. A day is passed on only to a kind that takes one."""
    if kind and kind not in kinds():
        message = msg(
            "“{kind}” is not a kind of data. The kinds are: {kinds}.", kind=quoted(kind), kinds=kinds()
        )
        raise refusal(message, "unknown_kind")
    try:
        importer = importer_of("quotes" if kind == PRICE_LIST else kind or kind_of(source))
        run = Run(
            source, day if importer.takes_date else None, actor=sender, create_series=kind == PRICE_LIST
        )
        rows = services.read(importer, run)
        job.commit(lambda: _result(services.store(importer, rows, run)))
    except InputError as error:
        raise InputError(*_first_problems(error)) from None


def _result(done: Import) -> dict[str, object]:
    return {"import": done.pk, "summary": done.summary.to_json()}


def _first_problems(error: InputError) -> list[Problem]:
    first, more = list(error.problems[:_SHOWN_PROBLEMS]), len(error.problems) - _SHOWN_PROBLEMS
    return [*first, Problem(msg("More faults: {count:number}.", count=more))] if more > 0 else first


def report_refusal(sender: str, kind: str, error: InputError) -> None:
    """Put a refusal that only its sender has seen on the front page, once an hour for each kind."""
    now = timezone.now()
    params = {"sender": sender, "problems": [problem.to_json() for problem in _first_problems(error)]}
    enqueue(REFUSED, params, key=f"{now:%Y-%m-%dT%H} {kind} {sender}", scheduled_for=now)
