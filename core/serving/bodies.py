"""A request whose body stops short is refused. The server and Django would both take it as it came."""

from collections.abc import Callable
from typing import IO

from django.core.exceptions import BadRequest
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from gunicorn.http.errors import ParseException

from core.serving.middleware import Responder


class CutOffBodyError(BadRequest):
    """The connection ended before all of the body had arrived."""


class WholeBody:
    """A stream that raises where it would otherwise end early. `length` is None for a body in chunks."""

    def __init__(self, stream: IO[bytes], length: int | None) -> None:
        self._stream, self._left = stream, length

    def read(self, size: int | None = -1, /) -> bytes:
        if size is None or size < 0:
            return b"".join(iter(lambda: self.read(1 << 20), b""))
        data = self._checked(self._stream.read, size)
        # Callers take a short read for the end, so it is only returned once it is known to be that.
        while len(data) < size and (more := self._checked(self._stream.read, size - len(data))):
            data += more
        return data

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._checked(self._stream.readline, -1 if size is None else size)

    def close(self) -> None:
        self._stream.close()

    def _checked(self, read: Callable[[int], bytes], size: int) -> bytes:
        try:
            data = read(size)
        except (OSError, ParseException) as error:  # how gunicorn tells of a chunk that is cut off
            raise CutOffBodyError("The request's body was cut off") from error
        if self._left is not None:
            self._left -= len(data)
            if size and not data and self._left > 0:
                raise CutOffBodyError("The request's body is shorter than its Content-Length")
        return data


def refuse_cut_off_bodies(get_response: Responder) -> Responder:
    """Make reading a cut-off body raise an error, so that a form, an upload or the API stores nothing."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        if length.isdecimal() and len(length) < 20:
            request._stream = WholeBody(request._stream, int(length))  # type: ignore[assignment]
        return get_response(request)

    return respond
