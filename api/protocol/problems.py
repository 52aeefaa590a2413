"""The one shape of every error: problem details as in RFC 9457."""

from collections.abc import Iterable, Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import BadRequest, PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.http import Http404, JsonResponse
from rest_framework import exceptions

from core.errors import InputError, Problem
from core.messages import Message, msg
from core.serving.bodies import CutOffBodyError

MEDIA_TYPE = "application/problem+json"


class Refusal(Exception):
    """An answer other than success, with a code for programs and a sentence for people."""

    def __init__(
        self, status: HTTPStatus, code: str, detail: Message | str, headers: dict[str, str] | None = None
    ) -> None:
        super().__init__(code)
        self.status, self.code, self.detail, self.headers = status, code, detail, headers or {}

    def response(self, problems: Iterable[Problem] = ()) -> JsonResponse:
        body = {
            "type": "about:blank",
            "title": self.status.phrase,
            "status": self.status.value,
            "code": self.code,
            "detail": str(self.detail),
            "errors": [describe(problem) for problem in problems],
        }
        return JsonResponse(body, status=self.status, content_type=MEDIA_TYPE, headers=self.headers)


def not_found(detail: Message | None = None, code: str = "not_found") -> Refusal:
    return Refusal(HTTPStatus.NOT_FOUND, code, detail or msg("There is nothing at this address."))


def describe(problem: Problem) -> dict[str, Any]:
    return {
        "code": problem.code,
        "detail": str(problem.message),
        "row": problem.row,
        "line": problem.line,
        "field": problem.field,
    }


def _field_problems(error: exceptions.ValidationError) -> Iterator[Problem]:
    by_field: Any = error.detail if isinstance(error.detail, dict) else {None: error.detail}
    for field, details in by_field.items():
        for detail in details:
            yield Problem(msg("{text}", text=str(detail)), code=detail.code, field=field)


def response_for(error: Exception) -> JsonResponse | None:
    """Return the answer to a fault of the caller's, or None where the fault is ours."""
    if isinstance(error, exceptions.ValidationError):
        error = InputError(*_field_problems(error))
    match error:
        case Refusal():
            return error.response()
        case CutOffBodyError():
            detail = msg("The request's body was cut off. Nothing is stored, so send it again.")
            return Refusal(HTTPStatus.BAD_REQUEST, "incomplete_body", detail).response()
        case InputError():
            return Refusal(HTTPStatus.BAD_REQUEST, "invalid_input", str(error)).response(error.problems)
        case exceptions.APIException():
            return Refusal(HTTPStatus(error.status_code), error.default_code, str(error.detail)).response()
        case Http404():
            return not_found().response()
        case PermissionDenied():
            return response_for(exceptions.PermissionDenied())
        case RequestDataTooBig():
            return Refusal(HTTPStatus(413), "too_large", msg("The request is too large.")).response()
        case BadRequest() | SuspiciousOperation():
            return response_for(exceptions.ParseError())
    return None
