"""Mail to the administrators when the schedule has drafted an edition, with what it lacked."""

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import translation

from core.jobs.mail import administrator_addresses
from core.messages import msg
from tables.models import Edition
from tables.review import review


def announce_on_commit(edition: Edition) -> None:
    def announce() -> None:
        with translation.override(settings.LANGUAGE_CODE):
            warnings = review(edition).warnings
            subject = msg(
                "{title} awaits review (warnings: {count})", title=edition.title, count=len(warnings)
            )
            context = {"edition": edition, "warnings": warnings, "site": settings.SITE_URL}
            body = render_to_string("tables/draft_mail.txt", context)
            send_mail(str(subject), body, None, administrator_addresses())

    if settings.MAIL_ENABLED:
        # The draft is on the front page in any case, so a mail that fails is only logged.
        transaction.on_commit(announce, robust=True)
