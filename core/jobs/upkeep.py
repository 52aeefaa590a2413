"""The periodic work, started by Celery beat or by the server's own runner."""

from core.jobs import dispatch, leases, mail, schedules
from core.jobs.registry import SWEEPS


def sweep() -> None:
    """Queue again what was stored but never sent, was forgotten by Redis, or lost its worker."""
    leases.reclaim_lapsed()
    dispatch.resend_waiting()
    for queue_due in SWEEPS.values():
        queue_due()


def keep_schedules() -> None:
    schedules.enqueue_due()
    mail.mail_failures()
