"""The monthly run: drafting the ordinary edition, and testing for an extraordinary one."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.urls import reverse

from core.audit.log import SCHEDULE
from core.jobs.context import JobContext
from core.jobs.models import Job
from core.jobs.registry import Params, Run, handler, schedule
from core.messages import Message, msg
from tables.engine.calendar import Period, months

BUILD = "tables.build"
TEST = "tables.test_for_extraordinary"


def build_params(period: Period, **options: Any) -> Params:
    """The options are `force` and `scheduled`."""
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
    # Every process loads this module to learn the schedules; only a build needs NumPy and the rest.
    from tables import announcing, builds, drafts, publishing

    params = job.params
    draft = builds.prepare(_period(params), force=params.get("force", False), progress=job.progress)

    def store() -> dict[str, Any]:
        edition = drafts.store(draft, actor=SCHEDULE if params.get("scheduled") else job.user)
        if params.get("scheduled") and edition.is_pending:
            announcing.announce_on_commit(edition)
        return {"edition": edition.pk, "summary": publishing.standing(edition).to_json()}

    return job.commit(store)


@handler(TEST, title=_test_title, link=_link, summary=_summary)
def build_if_triggered(job: JobContext) -> object:
    from tables import builds

    found = builds.trigger(_period(job.params))
    return build(job) if found.fired else {"summary": builds.no_call(found).to_json()}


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
