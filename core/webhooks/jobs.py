"""Each attempt at a delivery is a job, and the sweep queues the next when its time has come."""

import logging
import random
import time
from datetime import timedelta
from http import HTTPStatus
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.utils import timezone

from core.jobs.context import JobContext
from core.jobs.models import State
from core.jobs.registry import handler, on_sweep
from core.messages import Message, msg
from core.webhooks import services
from core.webhooks.models import Attempt, Delivery, Endpoint

if TYPE_CHECKING:
    from core.webhooks.sending import Outcome

logger = logging.getLogger(__name__)

# After each failed attempt but the last: a little over three days in all.
WAITS = (
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (5, 30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
)


def _summary(result: dict[str, bool]) -> Message:
    if result["delivered"]:
        return msg("The message was delivered.")
    return msg("The message was not delivered. A superuser can see why under Webhooks.")


@handler(services.DELIVER, title=msg("Send a webhook message"), summary=_summary)
def _attempt(job: JobContext) -> dict[str, bool]:
    from core.webhooks.sending import Outcome, send

    delivery = Delivery.objects.select_related("endpoint__institution").get(pk=job.params["delivery"])
    endpoint, attempt, started = (
        delivery.endpoint,
        Attempt(delivery=delivery, at=timezone.now()),
        time.monotonic(),
    )
    if endpoint.is_open:
        outcome = send(endpoint.url, delivery.message_id, delivery.body, endpoint.signing_secrets)
    else:
        outcome = Outcome(msg("Not sent, since the webhook or its institution is deactivated."))
    attempt.milliseconds = round(1000 * (time.monotonic() - started))
    attempt.status, attempt.stored_outcome = outcome.status, outcome.message.to_json()

    def store() -> dict[str, bool]:
        attempt.save()
        # A new address, given while the old one was answering, is not gone.
        if (
            outcome.status == HTTPStatus.GONE
            and Endpoint.objects.filter(pk=endpoint.pk, url=endpoint.url).exists()
        ):
            endpoint.refresh_from_db()
            endpoint.is_active = False
            services.save_endpoint(endpoint, actor="410 Gone")
        # If it has been sent again by hand meanwhile, the newer job decides.
        Delivery.objects.filter(pk=delivery.pk, job=job.id).update(**_next(delivery, outcome))
        return {"delivered": outcome.is_delivered}

    return job.commit(store)


def _next(delivery: Delivery, outcome: "Outcome") -> dict[str, Any]:
    if outcome.is_delivered:
        return {"state": Delivery.State.DELIVERED}
    if delivery.tries > len(WAITS) or not delivery.endpoint.is_open:
        logger.warning("Webhook %d: delivery %d was given up", delivery.endpoint_id, delivery.pk)
        return {"state": Delivery.State.GIVEN_UP}
    # A little at random, so that messages that failed together do not all come again together.
    wait = WAITS[delivery.tries - 1] * random.uniform(1, 1.1)
    asked = min(timedelta(seconds=outcome.retry_after_seconds), WAITS[-1])
    return {"due_at": timezone.now() + max(wait, asked)}


@on_sweep
def queue_due() -> None:
    due = Delivery.objects.filter(state=Delivery.State.PENDING, due_at__lte=timezone.now())
    idle = due.exclude(job__state__in=[State.QUEUED, State.RUNNING])
    for seen in list(idle.order_by("pk").values("pk", "job")):
        with transaction.atomic():
            # Of two sweeps, the second finds another job on the row.
            delivery = due.select_for_update().filter(**seen).first()
            if delivery and delivery.tries > len(WAITS):
                # Its last job broke down before it could say so.
                due.filter(**seen).update(state=Delivery.State.GIVEN_UP)
            elif delivery:
                services.queue_attempt(delivery)
