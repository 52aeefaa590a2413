"""Reading a request's JSON."""

from typing import Any

from rest_framework.exceptions import UnsupportedMediaType
from rest_framework.request import Request

from core.intake.jsonfiles import read_json


def json_body(request: Request) -> Any:
    """Strictly, and with exact numbers, which the framework's own parser would make floats."""
    media_type = request.content_type.partition(";")[0].strip().lower()
    if media_type != "application/json":
        raise UnsupportedMediaType(media_type)
    return read_json(request.body)
