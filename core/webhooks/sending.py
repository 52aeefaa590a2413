"""One signed request. It goes to an address that was checked, and no redirect or proxy leads it elsewhere."""

import socket
import ssl
import time
from contextlib import closing
from functools import partial
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import NamedTuple

from django.utils import timezone
from standardwebhooks import Webhook

from core.errors import InputError
from core.feeds.fetching import TimedResponse, seconds_left
from core.messages import Message, msg
from core.webhooks.addresses import Target, checked_target

TIMEOUT_SECONDS = 15


class Outcome(NamedTuple):
    """The result of one attempt to send a message. `status` is None if no answer came."""

    message: Message
    status: int | None = None
    retry_after_seconds: int = 0

    @property
    def is_delivered(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


def send(url: str, message_id: str, body: str, secrets: list[str]) -> Outcome:
    now = timezone.now()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Kontantvurdering",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(secret).sign(message_id, now, body) for secret in secrets),
    }
    try:
        return _post(checked_target(url), body, headers)
    except InputError as error:
        return Outcome(error.problems[0].message)
    except TimeoutError:
        return Outcome(msg("No answer came within {seconds:number} seconds.", seconds=TIMEOUT_SECONDS))
    except (OSError, HTTPException) as error:
        # Not the error's own text, which may quote the receiver.
        cause = (
            getattr(error, "verify_message", None) or getattr(error, "strerror", None) or type(error).__name__
        )
        return Outcome(msg("The connection to the server failed ({cause}).", cause=cause))


def _post(target: Target, body: str, headers: dict[str, str]) -> Outcome:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    tls = ssl.create_default_context() if target.is_https else None
    connection = (
        HTTPSConnection(target.host, target.port, context=tls)
        if tls
        else HTTPConnection(target.host, target.port)
    )
    with closing(connection):
        # Given a socket, the connection does not look the name up again, which might give another address.
        connection.sock = _connect(target, deadline)
        connection.sock.settimeout(seconds_left(deadline))
        if tls:
            connection.sock = tls.wrap_socket(connection.sock, server_hostname=target.host)
        connection.response_class = partial(TimedResponse, deadline=deadline)  # type: ignore[assignment]
        connection.request("POST", target.path, body.encode(), headers)
        with connection.getresponse() as response:
            status, wait = response.status, response.headers.get("Retry-After", "")
    if 300 <= status < 400:
        return Outcome(
            msg("The receiver answered {status}, a redirect, which is not followed.", status=status), status
        )
    seconds = int(wait) if wait.isdecimal() and len(wait) < 10 else 0
    return Outcome(msg("The receiver answered {status}.", status=status), status, seconds)


def _connect(target: Target, deadline: float) -> socket.socket:
    """Connect to the first of the host's addresses that answers."""
    *others, last = map(str, target.ips)
    for ip in others:
        try:
            return socket.create_connection((ip, target.port), seconds_left(deadline) / 2)
        except OSError:
            continue
    return socket.create_connection((last, target.port), seconds_left(deadline))
