"""ETag and 304."""

import hashlib
from collections.abc import Callable

from django.http.response import HttpResponseBase, HttpResponseNotModified
from django.utils.http import parse_etags
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework.request import Request

CONDITIONAL = [
    OpenApiParameter(
        "If-None-Match", location=OpenApiParameter.HEADER, description="The ETag of the copy that you have."
    ),
    OpenApiParameter("ETag", location=OpenApiParameter.HEADER, response=[200, 304], required=True),
]
NOT_MODIFIED = {304: OpenApiResponse(description="Your copy is up to date.")}


def unless_unchanged(
    request: Request, state: object, answer: Callable[[], HttpResponseBase]
) -> HttpResponseBase:
    """Answer 304 if the caller's ETag fits `state`, which must hold all that the answer depends on.

    The tag is weak, as a workbook's bytes differ from one writing to the next.
    """
    tag = f'"{hashlib.sha256(repr(state).encode()).hexdigest()[:32]}"'
    held = {held.removeprefix("W/") for held in parse_etags(request.headers.get("If-None-Match", ""))}
    response = HttpResponseNotModified() if held & {tag, "*"} else answer()
    response["ETag"] = f"W/{tag}"
    return response
