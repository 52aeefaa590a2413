"""Ends a connection in good order when its request is answered before a large body has been read.

Gunicorn announces keep-alive and then drops such a connection, and with it the client's next request.
"""

import contextlib
import time
from collections.abc import Callable
from typing import Any

from gunicorn.http.errors import ParseException

# Gunicorn reads past a shorter body by itself.
SKIPPED_BYTES = 64 * 1024
LINGER_SECONDS = 5
_CLOSING = "kontantvurdering.closing"

Application = Callable[[dict[str, Any], Any], Any]


def announcing_close(application: Application) -> Application:
    """Wrap the application so that its answer closes the connection if a large body may be unread.

    A body in chunks has no known length, but it has been read if the request succeeds.
    """

    def serve(environ: dict[str, Any], start_response: Any) -> Any:
        def start(status: str, *rest: Any) -> Any:
            is_large = int(environ.get("CONTENT_LENGTH") or 0) >= SKIPPED_BYTES
            if is_large or ("HTTP_TRANSFER_ENCODING" in environ and not status.startswith("2")):
                environ[_CLOSING] = True
                # Gunicorn ignores a Connection header from the application, so its response is told.
                start_response.__self__.force_close()
            return start_response(status, *rest)

        return application(environ, start)

    return serve


def let_the_sender_finish(worker: Any, request: Any, environ: dict[str, Any], response: Any) -> None:
    """Read and drop the rest of the body, for up to `LINGER_SECONDS`, before the connection is closed.

    Many clients read the answer only when all is sent, and would otherwise see a broken pipe.
    """
    if not environ.get(_CLOSING):
        return
    deadline = time.monotonic() + LINGER_SECONDS
    with contextlib.suppress(OSError, ParseException):
        while (seconds_left := deadline - time.monotonic()) > 0:
            environ["gunicorn.socket"].settimeout(seconds_left)
            if not request.body.read(SKIPPED_BYTES):
                return
