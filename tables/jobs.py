"""The monthly run: drafting the ordinary edition, and testing for an extraordinary one."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.urls import reverse

from core.audit.log import SCHEDULE
from core.errors import InputError
from core.jobs.context import JobContext
from core.jobs.models import Job
from core.jobs.registry import Params, Run, handler, schedule
from core.messages import Message, msg
from tables.engine.calendar import Period, months

BUILD = "tables.build"
TEST = "tables.test_for_extraordinary"


def build_params(period: Period, **options: Any) -> Params:
    """Return the parameters of a job that builds the period's edition.

    The options are `force` and `scheduled`.
    """
    return {"month": f"{period.month:%Y-%m}", "extraordinary": period.extraordinary, **options}


def _period(params: Params) -> Period:
    return Period(date.fromisoformat(f"{params['month']}-01"), params.get("extraordinary", False))


def _build_title(params: Params) -> Message:
    return msg("Build the edition of {day:date}", day=_period(params).valid_from)


def _test_title(params: Params) -> Message:
    return msg("Test for an extraordinary edition in {month:month}", month=_period(params).month)


def _link(job: Job) -> str:
    edition = job.result.get("edition")
    return reverse("admin:tables_edition_change", args=[edition]) if edition else ""


def _summary(result: dict[str, Any]) -> Message:
    return Message.from_json(result["summary"])


@handler(BUILD, title=_build_title, link=_link, summary=_summary)
def build(job: JobContext) -> object:
    return _build(job, _period(job.params))


def _build(job: JobContext, period: Period) -> object:
    # Every process loads this module to learn the schedules; only a build needs NumPy and the rest.
    from tables import announcing, builds, drafts, editions, publishing

    params = job.params
    try:
        draft = builds.prepare(period, force=params.get("force", False), progress=job.progress)
    except InputError as error:
        lacks_data = error.problems[0].code in ("no_data", "untestable")
        if not (params.get("scheduled") and lacks_data and editions.are_imported()):
            raise
        return {"summary": msg("Nothing is built, as the official tables are used here.").to_json()}

    def store() -> dict[str, Any]:
        edition = drafts.store(draft, actor=SCHEDULE if params.get("scheduled") else job.user)
        if params.get("scheduled") and edition.is_pending:
            announcing.announce_on_commit(edition)
        return {"edition": edition.pk, "summary": publishing.standing(edition).to_json()}

    return job.commit(store)


@handler(TEST, title=_test_title, link=_link, summary=_summary)
def build_if_triggered(job: JobContext) -> object:
    try:
        return _build(job, Period(_period(job.params).month, extraordinary=True))
    except InputError as error:
        if error.problems[0].code != "not_triggered":
            raise
        return {"summary": error.problems[0].message.to_json()}


def _runs(first: date, last: date, extraordinary: bool) -> Iterator[Run]:
    for month in months(first, last):
        period = Period(month, extraordinary)
        yield Run(key=f"{month:%Y-%m}", day=period.issue_day, params=build_params(period, scheduled=True))


@schedule(BUILD)
def second_working_days(first: date, last: date) -> Iterator[Run]:
    return _runs(first, last, extraordinary=False)


@schedule(TEST)
def sixteenths(first: date, last: date) -> Iterator[Run]:
    return _runs(first, last, extraordinary=True)
