"""Finds and checks the key in the Authorization header."""

from http import HTTPStatus

from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from api.keys import services
from api.models import ApiKey
from api.protocol.problems import Refusal
from core.messages import Message, msg

SCHEME = "Api-Key"


def _refusal(code: str, detail: Message) -> Refusal:
    return Refusal(HTTPStatus.UNAUTHORIZED, code, detail, {"WWW-Authenticate": SCHEME})


class KeyAuthentication(BaseAuthentication):
    """Checks the API key and puts it in `request.auth`. A browser's session is not accepted here."""

    def authenticate(self, request: Request) -> tuple[None, ApiKey]:
        scheme, _, secret = request.META.get("HTTP_AUTHORIZATION", "").strip().partition(" ")
        if scheme.lower() != SCHEME.lower():
            raise _refusal("key_missing", msg("Send your key in the header “Authorization: Api-Key KEY”."))
        key = services.recognise(secret.strip())
        if key is None:
            raise _refusal("key_unknown", msg("The key is not known."))
        if key.revoked_at:
            raise _refusal("key_revoked", msg("The key has been revoked."))
        if not key.institution.is_active:
            raise _refusal("institution_deactivated", msg("The key's institution has been deactivated."))
        if key.has_expired:
            raise _refusal(
                "key_expired", msg("The key's last valid day was {day:date}.", day=key.last_valid_day)
            )
        return None, key
