"""What every request gets first: an id, a line in the log, and its true sender."""

import contextlib
import ipaddress
import logging
import re
import secrets
import time
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

from core.logs import correlated, route_of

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
            # Probes and static files have no route, and are logged only when they go wrong.
            if request.resolver_match or response.status_code >= 400:
                route = route_of(request)
                elapsed_ms = 1000 * (time.monotonic() - started)
                logger.info("%s %s %d %.0f ms", request.method, route, response.status_code, elapsed_ms)
        response["X-Request-ID"] = request_id
        if request.method == "HEAD" and isinstance(response, HttpResponse):
            response.content = b""  # Gunicorn would drop it too, but logs a warning each time.
        return response

    return respond


def see_past_proxies(get_response: Responder) -> Responder:
    """Make REMOTE_ADDR the client's, so that limits by address do not lump all users together."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        # Each proxy appends its own peer, so the list is believed from the right, hop by hop.
        hops = request.headers.get("X-Forwarded-For", "").split(",")
        with contextlib.suppress(ValueError):
            sender = ipaddress.ip_address(request.META.get("REMOTE_ADDR", ""))
            while hops and any(sender in network for network in settings.TRUSTED_PROXIES):
                sender = ipaddress.ip_address(hops.pop().strip())
                request.META["REMOTE_ADDR"] = str(sender)
        return get_response(request)

    return respond
