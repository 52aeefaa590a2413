"""The nightly erasure, and the compacting after an erasure. The work is imported when it is run."""

from collections.abc import Iterator
from datetime import date, time

from django.db import transaction
from django.utils import timezone

from core.audit.log import SCHEDULE
from core.jobs.context import JobContext
from core.jobs.models import Job
from core.jobs.registry import Run, handler, schedule
from core.jobs.services import enqueue
from core.messages import msg
from valuation.cases.erasure.compacting import compact
from valuation.cases.models import Policy

COMPACT, RETAIN = "cases.compact", "cases.retention"


@handler(COMPACT, title=msg("Clear erased text from the database's files"))
def _compact(job: JobContext) -> None:
    transaction.on_commit(compact)


@schedule(RETAIN)
def nights(first: date, last: date) -> Iterator[Run]:
    """Yield one run, on the day `last`, for each institution that has a retention period.

    A night that was missed needs no run of its own. A new period waits for the night after it was set.
    """
    for policy in Policy.objects.exclude(retention_months=None):
        run = Run(f"{policy.institution_id} {last}", last, time(3), {"institution": policy.institution_id})
        if policy.changed_at < run.due_at:
            yield run


@handler(
    RETAIN,
    title=msg("Erase what is past an institution's retention period"),
    summary=lambda counts: msg("Cases erased: {count:number}.", count=counts.get("cases", 0)),
)
def _retain(job: JobContext) -> dict[str, int]:
    from valuation.cases.erasure.services import erase_before
    from valuation.cases.policies import first_day_kept

    policy = Policy.objects.get(institution=job.params["institution"])
    if (day := first_day_kept(policy)) is None:
        return {}
    counts = erase_before(policy.institution, day, actor=SCHEDULE, drafts=True)
    # An attempt that died may have erased something, and not come this far.
    if counts or Job.objects.filter(pk=job.id, attempts__gt=1).exists():
        enqueue(COMPACT, scheduled_for=timezone.now())
    return dict(counts)
