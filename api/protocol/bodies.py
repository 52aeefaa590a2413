"""Reading a request's JSON or file."""

import contextlib
import io
import tempfile
from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.core.handlers.wsgi import WSGIRequest
from rest_framework.exceptions import UnsupportedMediaType
from rest_framework.request import Request

from api.protocol.problems import Refusal
from core.errors import InputError, Problem
from core.intake import limits
from core.intake.jsonfiles import read_json
from core.intake.sources import Source
from core.messages import msg
from core.serving.bodies import WholeBody

_FORM_OVERHEAD_BYTES = 64 * 1024
_PIECE_BYTES = 64 * 1024


def _media_type(request: Request) -> str:
    return request.content_type.partition(";")[0].strip().lower()


def _unmeasured(request: Request) -> WholeBody | None:
    """Return the body, if it comes in chunks with no length, as many clients send it.

    Django then sees none.
    """
    if request.META.get("CONTENT_LENGTH") or "Transfer-Encoding" not in request.headers:
        return None
    if not request.META.get("wsgi.input_terminated"):
        raise Refusal(HTTPStatus.LENGTH_REQUIRED, "length_required", msg("Send a Content-Length header."))
    return WholeBody(request.META["wsgi.input"], None)


def json_body(request: Request) -> Any:
    """Read the body as strict JSON with exact numbers. The framework's own parser would give floats."""
    if _media_type(request) != "application/json":
        raise UnsupportedMediaType(_media_type(request))
    if (stream := _unmeasured(request)) is None:
        return read_json(request.body)
    body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
    if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        raise RequestDataTooBig
    return read_json(body)


def _check_size(body_bytes: int) -> None:
    try:
        limits.check_size(body_bytes - _FORM_OVERHEAD_BYTES)
    except InputError as error:
        raise Refusal(HTTPStatus(413), "too_large", str(error)) from error


def file_body(request: Request, name: str = "sheets") -> Source:
    """Return the form field `file` or, if the request is no form, its whole body under this name."""
    return file_bodies(request, name)["file"]


def file_bodies(request: Request, name: str, optional: Sequence[str] = ()) -> dict[str, Source]:
    """Return the files by form field: `file`, as in `file_body`, and any `optional` ones that were sent."""
    if (stream := _unmeasured(request)) is None:
        return _measured_files(request, name, optional)
    with tempfile.TemporaryFile() as copy:
        while piece := stream.read(_PIECE_BYTES):
            copy.write(piece)
            _check_size(copy.tell())
        measured = WSGIRequest(request.META | {"CONTENT_LENGTH": str(copy.tell()), "wsgi.input": copy})
        copy.seek(0)
        with contextlib.closing(measured):
            return _measured_files(Request(measured, request.parsers), name, optional)


def _measured_files(request: Request, name: str, optional: Sequence[str]) -> dict[str, Source]:
    length = request.META.get("CONTENT_LENGTH") or ""
    _check_size(int(length) if str(length).isdecimal() else 0)
    if _media_type(request) != "multipart/form-data":
        return {"file": Source.from_stream(name, request.stream or io.BytesIO())}
    files = {field: request.FILES.getlist(field) for field in ("file", *optional) if field in request.FILES}
    if "file" not in files or len(request.data) != len(files) or max(map(len, files.values())) > 1:
        message = msg("The form must hold one file, in the field “file”, and no more.")
        if optional:
            message = msg(
                "The form must hold one file in “file”, and may hold one in: {fields}.", fields=optional
            )
        raise InputError(Problem(message, field="file"))
    return {field: Source.from_stream(file.name, file) for field, [file] in files.items()}
