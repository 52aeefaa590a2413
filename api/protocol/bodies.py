"""Reading a request's JSON or file."""

import io
from http import HTTPStatus
from typing import Any

from rest_framework.exceptions import UnsupportedMediaType
from rest_framework.request import Request

from api.protocol.problems import Refusal
from core.errors import InputError, Problem
from core.intake import limits
from core.intake.jsonfiles import read_json
from core.intake.sources import Source
from core.messages import msg

_FORM_OVERHEAD_BYTES = 64 * 1024


def _media_type(request: Request) -> str:
    return request.content_type.partition(";")[0].strip().lower()


def json_body(request: Request) -> Any:
    """Strictly, and with exact numbers, which the framework's own parser would make floats."""
    if _media_type(request) != "application/json":
        raise UnsupportedMediaType(_media_type(request))
    return read_json(request.body)


def file_body(request: Request) -> Source:
    """The form field `file` or, if the request is no form, its whole body."""
    length = request.META.get("CONTENT_LENGTH") or ""
    try:
        limits.check_size(int(length) - _FORM_OVERHEAD_BYTES if str(length).isdecimal() else 0)
    except InputError as error:
        raise Refusal(HTTPStatus(413), "too_large", str(error)) from error
    if _media_type(request) != "multipart/form-data":
        return Source.from_stream("sheets", request.stream or io.BytesIO())
    files = request.FILES.getlist("file")
    if len(files) != 1 or len(request.data) != 1:
        raise InputError(
            Problem(msg("The form must hold one file, in the field “file”, and no more."), field="file")
        )
    return Source.from_stream(files[0].name, files[0])
