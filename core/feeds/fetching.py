"""Fetching a file from an address that the operator has set, within limits of time and size."""

import time
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from core.errors import InputError
from core.intake import limits
from core.intake.otherformats import is_web_page
from core.intake.text import refusal
from core.messages import msg

_PIECE_BYTES = 64 * 1024
_SNIFFED_BYTES = 4096


class _SameHostRedirects(HTTPRedirectHandler):
    """The operator chose the host, and a server may not choose another or drop the encryption."""

    def redirect_request(self, req: Request, fp: Any, code: int, text: str, headers: Any, url: str) -> Any:
        old, new = urlsplit(req.full_url), urlsplit(url)
        if (old.scheme, old.netloc) != (new.scheme, new.netloc) and (new.scheme, new.netloc) != (
            "https",
            old.hostname,
        ):
            fp.close()
            message = msg(
                "The server sends us on to another host, {host}. Set that address instead.", host=new.hostname
            )
            raise refusal(message, "redirected")
        return super().redirect_request(req, fp, code, text, headers, url)


def fetch(url: str, seconds: float, max_bytes: int = limits.MAX_FILE_BYTES) -> bytes:
    """The whole body. No message repeats the address, which may hold a key."""
    deadline = time.monotonic() + seconds
    request = Request(url, headers={"User-Agent": "Kontantvurdering"})
    try:
        with build_opener(_SameHostRedirects).open(request, timeout=seconds) as response:
            body = _body(response, deadline, max_bytes)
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


def _body(response: HTTPResponse, deadline: float, max_bytes: int) -> bytes:
    if response.status != HTTPStatus.OK:
        raise _bad_status(response.status)
    limits.check_size(response.length or 0, max_bytes)
    body = bytearray()
    while piece := response.read1(_PIECE_BYTES):
        body += piece
        limits.check_size(len(body), max_bytes)
        if time.monotonic() > deadline:
            raise TimeoutError
    # What is left of the announced length. A file that is cut off may still end in a number.
    if response.length:
        raise refusal(msg("The server stopped before the end of the file."), "cut_off")
    return bytes(body)


def _bad_status(status: int) -> InputError:
    return refusal(
        msg("The server answered with the status {status}, and no data.", status=status), "bad_status"
    )
