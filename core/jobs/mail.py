"""Tells the administrators of scheduled runs that failed."""

import logging

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.mail import send_mail
from django.db.models.functions import Now
from django.template.loader import render_to_string
from django.utils import translation

from core.accounts.models import MAY_LOG_IN
from core.accounts.roles import ADMINISTRATORS, has_role
from core.jobs.models import Job
from core.jobs.services import failed_scheduled_runs
from core.messages import msg

logger = logging.getLogger(__name__)


def administrator_addresses() -> list[str]:
    users = get_user_model().objects.filter(MAY_LOG_IN).exclude(email="")
    return sorted({user.email for user in users if has_role(user, *ADMINISTRATORS)})


def mail_failures() -> None:
    """Send one mail for each failure. If the mail server refuses, the next call tries again."""
    if not settings.MAIL_ENABLED:
        return
    unmailed = list(failed_scheduled_runs().filter(mailed_at=None))
    if not unmailed or not (recipients := administrator_addresses()):
        return
    for job in unmailed:
        row = Job.objects.filter(pk=job.pk)
        if not row.filter(mailed_at=None).update(mailed_at=Now()):
            continue
        try:
            _send(job, recipients)
        except OSError as error:
            row.update(mailed_at=None)
            logger.warning("The mail about job %s was not sent (%s)", job, type(error).__name__)
            return


def _send(job: Job, recipients: list[str]) -> None:
    with translation.override(settings.LANGUAGE_CODE):
        subject = str(msg("A scheduled run failed: {title}", title=job.title))
        body = render_to_string("jobs/failure_mail.txt", {"job": job, "site": settings.SITE_URL})
    send_mail(" ".join(subject.split()), body, None, recipients)
