"""What other apps call: queue a job, list jobs, try one again."""

from datetime import datetime
from typing import TYPE_CHECKING

from django.db.models import Q, QuerySet
from django.db.models.functions import Now

from core.accounts.roles import ADMINISTRATORS, Role, has_role
from core.jobs import dispatch, leases
from core.jobs.models import Job, State
from core.jobs.registry import HANDLERS, Params

if TYPE_CHECKING:
    from core.accounts.models import Institution, User


def enqueue(
    name: str,
    params: Params | None = None,
    *,
    key: str = "",
    user: "User | None" = None,
    institution: "Institution | None" = None,
    scheduled_for: datetime | None = None,
    send: bool = True,
) -> Job:
    """Store a job in the caller's transaction; workers hear of it when that commits.

    A `key` is unique within the name for ever: if it is taken, that job is returned as it stands.
    A job without an institution is a system job, which administrators see.
    """
    params = params or {}
    fields = {
        "params": params,
        "stored_title": HANDLERS[name].title_for(params).to_json(),
        "user": user,
        "institution": institution,
        "scheduled_for": scheduled_for,
    }
    if key:
        job, created = Job.objects.get_or_create(name=name, key=key, defaults=fields)
    else:
        job, created = Job.objects.create(name=name, **fields), True
    if created and send:
        dispatch.send_on_commit([job.pk])
    return job


def jobs_visible_to(user: "User") -> QuerySet[Job]:
    """Return the jobs of the user's institution and, for an administrator, the system's."""
    visible = Q(pk__in=[])
    if user.institution_id and has_role(user, Role.OFFICER):
        visible |= Q(institution=user.institution_id)
    if has_role(user, *ADMINISTRATORS):
        visible |= Q(institution=None)
    return Job.objects.filter(visible, parent=None).order_by("-pk")


def failed_scheduled_runs() -> QuerySet[Job]:
    """Return scheduled runs that failed or lacked data, and that no one has dismissed."""
    return Job.objects.filter(state=State.FAILED, scheduled_for__isnull=False, dismissed_at=None).order_by(
        "-scheduled_for", "-pk"
    )


def retry(job: Job) -> bool:
    """Queue a failed job again. False if it had not failed, or someone else was quicker."""
    return leases.reopen(job)


def dismiss(job: Job) -> bool:
    """Take a failed run off the administrator's front page. False if it was not there."""
    return bool(failed_scheduled_runs().filter(pk=job.pk).update(dismissed_at=Now()))
