"""Bringing the indices up to date: first their values, and then a chunk for each day's model figures."""

from datetime import date
from typing import Any

from django.urls import reverse

from core.jobs.context import JobContext
from core.jobs.registry import handler
from core.messages import msg
from portfolios.indices import building, figures
from portfolios.indices.changes import JOB, request_update
from portfolios.indices.models import Change, IndexDay


def _figures_chunk(job: JobContext) -> None:
    job.commit(figures.work_out(date.fromisoformat(job.params["date"])))


def _finish(job: JobContext) -> None:
    def ask_again_if_behind() -> None:
        if Change.objects.exists():
            request_update()

    job.commit(ask_again_if_behind)


@handler(
    JOB,
    title=msg("Bring the bond indices up to date"),
    link=lambda _job: reverse("indices:page"),
    chunk=_figures_chunk,
    finish=_finish,
)
def update(job: JobContext) -> None:
    changes = dict(Change.objects.values_list("pk", "since"))
    built = building.build(min(changes.values()), job.progress) if changes else None
    wanting = IndexDay.objects.filter(wants_figures=True)
    days = set(wanting.filter(covered_pct=None).values_list("date", flat=True))
    if built:
        days |= set(wanting.filter(date__gte=built.since).values_list("date", flat=True))
        if built.last_day and built.last_day >= figures.first_curve_day():
            days.add(built.last_day)

    def store() -> dict[str, Any]:
        # Of two jobs that saw the same change only the first stores, so older values never replace newer.
        own = Change.objects.filter(pk__in=list(changes))
        if built and len(own.select_for_update().order_by("pk")) == len(changes):
            own.delete()
            built.store(days)
        return {}

    job.fan_out([{"date": day.isoformat()} for day in sorted(days, reverse=True)], shared=store)
