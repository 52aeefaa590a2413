"""Announcing events, and keeping endpoints. What is announced must name no property or person."""

import base64
import json
import secrets
from datetime import timedelta
from typing import Any, Literal

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.utils import timezone

from core.audit.log import Actor, record
from core.jobs.services import enqueue
from core.webhooks.models import Delivery, Endpoint, Event

DELIVER = "webhooks.deliver"
SECRET_OVERLAP = timedelta(hours=24)


def announce(event: Event, data: dict[str, Any], *, to: int | Literal["all"] | None) -> None:
    """Queue the event for the institution with the id `to`, or for all.

    Call it inside the act's transaction, so that both are stored or neither.
    """
    endpoints = Endpoint.objects.filter(is_active=True, institution__is_active=True)
    if to != "all":
        endpoints = endpoints.filter(institution=to)
    for endpoint in endpoints:
        if event in endpoint.events:
            deliver(endpoint, event, data)


@transaction.atomic
def deliver(endpoint: Endpoint, event: Event, data: dict[str, Any]) -> None:
    now = timezone.now()
    body = json.dumps({"type": event, "timestamp": now, "data": data}, cls=DjangoJSONEncoder)
    message_id = f"msg_{secrets.token_hex(16)}"
    queue_attempt(endpoint.deliveries.create(message_id=message_id, event=event, body=body, created_at=now))


def queue_attempt(delivery: Delivery) -> None:
    """Queue a job that sends the delivery.

    The caller's transaction must have locked or created the delivery.
    """
    # A system job, so it names no institution or address: all administrators see it.
    delivery.job = enqueue(DELIVER, {"delivery": delivery.pk})
    delivery.tries += 1
    delivery.save()


@transaction.atomic
def redeliver(delivery: Delivery, *, actor: Actor) -> None:
    """Send it now, whatever its state, with a whole new round of attempts."""
    delivery = Delivery.objects.select_for_update().get(pk=delivery.pk)
    delivery.state, delivery.tries, delivery.due_at = Delivery.State.PENDING, 0, timezone.now()
    queue_attempt(delivery)
    record("webhook.redelivered", actor=actor, subject=delivery.endpoint, message=delivery.message_id)


@transaction.atomic
def save_endpoint(endpoint: Endpoint, *, actor: Actor) -> None:
    """Save the endpoint and log the change. A new endpoint gets its secret here."""
    action = "webhook.changed" if endpoint.pk else "webhook.created"
    if endpoint.pk:
        endpoint.save(update_fields=["url", "events", "is_active"])
    else:
        endpoint.secret = _new_secret()
        endpoint.save()
    record(action, actor=actor, subject=endpoint, events=endpoint.events, active=endpoint.is_active)


@transaction.atomic
def replace_secret(endpoint: Endpoint, *, actor: Actor) -> None:
    endpoint.former_secret, endpoint.secret = endpoint.secret, _new_secret()
    endpoint.former_secret_ends = timezone.now() + SECRET_OVERLAP
    endpoint.save(update_fields=["secret", "former_secret", "former_secret_ends"])
    record("webhook.secret_replaced", actor=actor, subject=endpoint)


def _new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
