"""Idempotency-Key: a retry gets the first answer, and stores nothing more."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from http import HTTPStatus

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from api.models import StoredAnswer
from api.protocol.problems import Refusal
from api.protocol.views import ApiView
from core.errors import InputError, Problem
from core.messages import msg

HEADER = "Idempotency-Key"
REPLAYED = "Idempotent-Replayed"
KEY_PATTERN = r"^[!-~]{1,255}$"
KEPT_FOR = timedelta(days=30)


def _erased_key(key: str) -> str:
    """Return the hash that replaces an erased key. It has a space, so no client can send it as a key."""
    return f"erased {salted_hmac(__name__, key, algorithm='sha256').hexdigest()}"


def forget(answer: StoredAnswer) -> None:
    """Erase the answer and its key, which may be a reference. A late retry must still store nothing."""
    answer.key = _erased_key(answer.key)
    answer.request_digest = answer.location = answer.body = ""
    answer.save()


def once(view: ApiView, content: bytes, store: Callable[[], Response]) -> Response:
    """Run `store`, unless the institution has already sent this key with this content.

    The key is claimed in the transaction that stores the result. A twin request therefore waits on
    the unique constraint and then finds the answer, and a failure or crash leaves the key unused.
    """
    key = view.request.headers.get(HEADER)
    if key is None:
        with transaction.atomic():
            return store()
    if not re.fullmatch(KEY_PATTERN, key):
        raise InputError(Problem(msg("Use 1 to 255 visible ASCII characters, such as a UUID."), field=HEADER))
    digest = hashlib.sha256(view.request.get_full_path().encode() + b"\n" + content).hexdigest()
    StoredAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    with transaction.atomic():
        answer, is_first = StoredAnswer.objects.get_or_create(
            institution_id=view.key.institution_id, key=key, defaults={"request_digest": digest}
        )
        if is_first:
            if StoredAnswer.objects.filter(
                institution=view.key.institution_id, key=_erased_key(key)
            ).exists():
                detail = msg("What was stored under this Idempotency-Key has since been erased.")
                raise Refusal(HTTPStatus(422), "idempotency_key_reused", detail)
            response = store()
            answer.status = response.status_code
            answer.location = response.get("Location", "")
            answer.body = JSONRenderer().render(response.data).decode()
            answer.save()
            return response
    if answer.request_digest != digest:
        detail = msg("This Idempotency-Key has been used for another request.")
        raise Refusal(HTTPStatus(422), "idempotency_key_reused", detail)
    headers = {"Location": answer.location, REPLAYED: "true"}
    return Response(json.loads(answer.body), answer.status, headers=headers)
