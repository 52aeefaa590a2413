"""Making, changing, revoking and recognising keys."""

import re
from typing import Any

from django.db import transaction
from django.utils import timezone
from rest_framework_api_key.crypto import KeyGenerator

from api.models import ApiKey
from core.audit.log import Actor, record
from core.validation import check_model

_GENERATOR = KeyGenerator()
_SHAPE = re.compile(r"([A-Za-z0-9]{8})\.[A-Za-z0-9]{32}")
TERMS = ("name", "scopes", "requests_per_minute", "last_valid_day")


@transaction.atomic
def issue(key: ApiKey, *, actor: Actor) -> str:
    """Store a new key and return its secret, which cannot be had again."""
    secret, key.prefix, key.hashed_key = _GENERATOR.generate()
    check_model(key)
    key.save()
    record("api_key.created", actor=actor, subject=key, **_terms(key))
    return secret


@transaction.atomic
def change_terms(key: ApiKey, *, actor: Actor) -> None:
    # Naming the fields keeps a form opened earlier from undoing a revocation.
    key.save(update_fields=TERMS)
    record("api_key.changed", actor=actor, subject=key, **_terms(key))


@transaction.atomic
def revoke(key: ApiKey, *, actor: Actor) -> None:
    if ApiKey.objects.filter(pk=key.pk, revoked_at=None).update(revoked_at=timezone.now()):
        record("api_key.revoked", actor=actor, subject=key)


def recognise(secret: str) -> ApiKey | None:
    """Return the key that has this secret, whether or not it is still valid."""
    shape = _SHAPE.fullmatch(secret)
    if shape is None:
        return None
    try:
        key = ApiKey.objects.select_related("institution").get(prefix=shape[1])
    except ApiKey.DoesNotExist:
        return None
    return key if _GENERATOR.verify(secret, key.hashed_key) else None


def _terms(key: ApiKey) -> dict[str, Any]:
    return {name: getattr(key, name) for name in TERMS}
