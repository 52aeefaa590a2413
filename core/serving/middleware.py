"""Gives each request an id, and a line in the log."""

import logging
import re
import secrets
import time
from collections.abc import Callable

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from core.logs import correlated

logger = logging.getLogger("request")

Responder = Callable[[HttpRequest], HttpResponseBase]

_USABLE_ID = re.compile(r"[A-Za-z0-9_.-]{8,64}")


def identify_and_log(get_response: Responder) -> Responder:
    def respond(request: HttpRequest) -> HttpResponseBase:
        # A proxy's or a client's own id is kept, so that one id finds the request in all logs.
        given = request.headers.get("X-Request-ID", "")
        request_id = given if _USABLE_ID.fullmatch(given) else secrets.token_hex(8)
        started = time.monotonic()
        with correlated(request_id):
            response = get_response(request)
            # The route and not the address, which may hold a search or a password-reset token.
            # Probes and static files have no route, and are logged only when they go wrong.
            match = request.resolver_match
            if match or response.status_code >= 400:
                route = f"/{match.route}" if match else "(no route)"
                elapsed_ms = 1000 * (time.monotonic() - started)
                logger.info("%s %s %d %.0f ms", request.method, route, response.status_code, elapsed_ms)
        response["X-Request-ID"] = request_id
        return response

    return respond
