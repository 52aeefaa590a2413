"""Fetching a file from an address that the operator has set, within limits of time and size."""

import io
import socket
import time
from functools import partial
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPResponse
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPHandler, HTTPRedirectHandler, HTTPSHandler, Request, build_opener

from core.errors import InputError
from core.intake import limits
from core.intake.otherformats import is_web_page
from core.intake.text import refusal
from core.messages import msg

_PIECE_BYTES = 64 * 1024
_SNIFFED_BYTES = 4096


class _SameHostRedirects(HTTPRedirectHandler):
    """Follows a redirect only if it stays on the same host and does not drop the encryption."""

    def redirect_request(self, req: Request, fp: Any, code: int, text: str, headers: Any, url: str) -> Any:
        fp.close()  # or the redirect's own body would be read, whatever its size
        old, new = urlsplit(req.full_url), urlsplit(url)
        is_same_origin = new.scheme == old.scheme and new.netloc == old.netloc
        is_move_to_https = new.scheme == "https" and new.netloc == old.hostname
        if not (is_same_origin or is_move_to_https):
            message = msg(
                "The server sends us on to another host, {host}. Set that address instead.", host=new.hostname
            )
            raise refusal(message, "redirected")
        return super().redirect_request(req, fp, code, text, headers, url)


class _TimedReader(io.RawIOBase):
    """Reads with a deadline. A socket's own time-out restarts with each byte, so a slow server evades it."""

    def __init__(self, sock: socket.socket, deadline: float) -> None:
        self.sock, self.deadline, self.stream = sock, deadline, sock.makefile("rb", buffering=0)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int | None:
        self.sock.settimeout(seconds_left(self.deadline))
        return self.stream.readinto(buffer)

    def close(self) -> None:
        self.stream.close()
        super().close()


class TimedResponse(HTTPResponse):
    """A response that must be read before `deadline`, a value of `time.monotonic()`."""

    def __init__(self, sock: socket.socket, *args: Any, deadline: float, **options: Any) -> None:
        super().__init__(sock, *args, **options)
        untimed, self.fp = self.fp, io.BufferedReader(_TimedReader(sock, deadline))
        untimed.close()


class _TimedHandler(HTTPHandler, HTTPSHandler):
    """One deadline holds for the headers and the body of every redirect and of the file."""

    def __init__(self, deadline: float) -> None:
        super().__init__()
        self.deadline = deadline

    def do_open(self, http_class: Any, req: Request, **options: Any) -> HTTPResponse:
        def connection(host: str, **given: Any) -> HTTPConnection:
            made = http_class(host, **given | {"timeout": seconds_left(self.deadline)})
            made.response_class = partial(TimedResponse, deadline=self.deadline)
            return made

        return super().do_open(connection, req, **options)


def seconds_left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds


def fetch(url: str, seconds: float, max_bytes: int = limits.MAX_FILE_BYTES) -> bytes:
    """Return the whole body. No error message repeats the address, which may hold a key."""
    opener = build_opener(_SameHostRedirects, _TimedHandler(time.monotonic() + seconds))
    request = Request(url, headers={"User-Agent": "Kontantvurdering"})
    try:
        with opener.open(request) as response:
            body = _body(response, max_bytes)
    except HTTPError as error:
        error.close()
        raise _bad_status(error.code) from None
    except (OSError, HTTPException) as error:
        cause = error.reason if isinstance(error, URLError) else error
        if isinstance(cause, TimeoutError):
            message = msg(
                "The server did not send the file within {seconds:number} seconds.", seconds=seconds
            )
            raise refusal(message, "timed_out") from None
        detail = getattr(cause, "strerror", None) or type(cause).__name__
        raise refusal(
            msg("The connection to the server failed ({cause}).", cause=detail), "unreachable"
        ) from None
    if is_web_page(body[:_SNIFFED_BYTES].decode("utf-8-sig", "ignore")):
        message = msg("The server sent a web page in place of the data. It may be an error or a login page.")
        raise refusal(message, "web_page")
    return body


def _body(response: HTTPResponse, max_bytes: int) -> bytes:
    if response.status != HTTPStatus.OK:
        raise _bad_status(response.status)
    limits.check_size(response.length or 0, max_bytes)
    body = bytearray()
    while piece := response.read1(_PIECE_BYTES):
        body += piece
        limits.check_size(len(body), max_bytes)
    # What is left of the announced length. A file that is cut off may still end in a number.
    if response.length:
        raise refusal(msg("The server stopped before the end of the file."), "cut_off")
    return bytes(body)


def _bad_status(status: int) -> InputError:
    return refusal(
        msg("The server answered with the status {status}, and no data.", status=status), "bad_status"
    )
